#include "draw/canvas.h"
#include "support/suite.h"

static const uint32_t BLACK = 0xff000000, WHITE = 0xffffffff;

static struct canvas *blank(uint32_t background)
{
    struct error error;
    struct canvas *canvas = canvas_new(120, 60, background, &error);
    assert_ok(canvas, error);
    return canvas;
}

/* In pixels, of white on black. */
static double ink_in(const struct canvas *canvas, int left, int right)
{
    double sum = 0;
    for (int y = 0; y < canvas->height; y++)
        for (int x = left; x < right; x++)
            sum += (canvas->pixels[cell_index(x, y, canvas->width)] & 0xff) / 255.0;
    return sum;
}

START_TEST(shapes_cover_their_area)
{
    struct canvas *canvas = blank(BLACK);
    canvas_disc(canvas, (struct canvas_point){ 25.3, 30.6 }, 20, WHITE);
    canvas_line(canvas, (struct canvas_point){ 70, 10 }, (struct canvas_point){ 110, 40 }, 3,
                WHITE);
    ck_assert_double_eq_tol(ink_in(canvas, 0, 60), M_PI * 20 * 20, 3);
    ck_assert_double_eq_tol(ink_in(canvas, 60, 120), 50 * 3 + M_PI * 1.5 * 1.5, 2);
    canvas_free(canvas);
}
END_TEST

START_TEST(drawing_is_clipped)
{
    struct canvas *canvas = blank(BLACK);
    const uint32_t image[4] = { WHITE, WHITE, WHITE, WHITE };
    canvas_fill(canvas, (struct rect){ -5, -5, 10, 10 }, WHITE);
    canvas_blit(canvas, (struct rect){ 119, 59, 2, 2 }, image);
    canvas_line(canvas, (struct canvas_point){ -1e9, 30.5 }, (struct canvas_point){ 1e9, 30.5 }, 1,
                WHITE);
    ck_assert_double_eq_tol(ink_in(canvas, 0, 120), 25 + 1 + 120, 0.01);
    canvas_free(canvas);
}
END_TEST

START_TEST(a_clear_background_does_not_darken_a_colour)
{
    struct canvas *canvas = blank(0);
    canvas_cover(canvas, 0, 0, 0xffff8000, 0.2);
    ck_assert_uint_eq(canvas->pixels[0], 0x33ff8000);
    canvas_free(canvas);
}
END_TEST

START_TEST(text_lies_where_it_is_aligned)
{
    struct canvas *canvas = blank(BLACK);
    const struct text_style style = { .size_px = 20, .colour = WHITE, .align = ALIGN_RIGHT };
    const char *text = "Z\u00fcrich\xff";
    const int left = 100 - (int)canvas_text_width(canvas, style, text);
    canvas_text(canvas, (struct canvas_point){ 100, 40 }, style, text);
    ck_assert_double_eq(ink_in(canvas, 0, left - 1) + ink_in(canvas, 101, 120), 0);
    ck_assert_double_gt(ink_in(canvas, left, left + 10), 20);
    ck_assert_double_gt(ink_in(canvas, 90, 100), 20);
    ck_assert_double_eq(canvas_text_width(canvas, style, "\u00fc"),
                        canvas_text_width(canvas, style, "u"));
    canvas_free(canvas);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, shapes_cover_their_area);
    tcase_add_test(tests, drawing_is_clipped);
    tcase_add_test(tests, a_clear_background_does_not_darken_a_colour);
    tcase_add_test(tests, text_lies_where_it_is_aligned);
}
