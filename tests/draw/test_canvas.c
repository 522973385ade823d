#include "draw/chart.h"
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
    canvas_disc(canvas, (struct point){ 25.3, 30.6 }, 20, WHITE);
    canvas_line(canvas, (struct point){ 70, 10 }, (struct point){ 110, 40 }, 3, WHITE);
    ck_assert_double_eq_tol(ink_in(canvas, 0, 60), M_PI * 20 * 20, 3);
    ck_assert_double_eq_tol(ink_in(canvas, 60, 120), 50 * 3 + M_PI * 1.5 * 1.5, 2);
    canvas_free(canvas);
}
END_TEST

START_TEST(drawing_is_clipped)
{
    struct canvas *canvas = blank(BLACK);
    const uint32_t image[4] = { WHITE, WHITE, WHITE, WHITE };
    canvas_box(canvas, (struct box){ -5, -5, 10, 10 }, 0, WHITE);
    canvas_image(canvas, (struct box){ 119, 59, 2, 2 }, image, 2, 2);
    canvas_line(canvas, (struct point){ -1e9, 30.5 }, (struct point){ 1e9, 30.5 }, 1, WHITE);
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
    const struct text_style style = { .font.size = 20, .colour = WHITE, .align = ALIGN_RIGHT };
    const char *text = "Z\u00fcrich\xff";
    const int left = 100 - (int)canvas_text_width(canvas, style.font, text);
    canvas_label(canvas, (struct point){ 100, 40 }, style, "%s", text);
    ck_assert_double_eq(ink_in(canvas, 0, left - 1) + ink_in(canvas, 101, 120), 0);
    ck_assert_double_gt(ink_in(canvas, left, left + 10), 20);
    ck_assert_double_gt(ink_in(canvas, 90, 100), 20);
    ck_assert_double_eq(canvas_text_width(canvas, style.font, "\u00fc"),
                        canvas_text_width(canvas, style.font, "u"));
    canvas_free(canvas);
}
END_TEST

START_TEST(rings_and_round_boxes_cover_their_area_at_any_scale)
{
    struct canvas *canvas = blank(BLACK);
    canvas->scale = _i;
    canvas_ring(canvas, (struct point){ 14.3, 14.6 }, 11, 2, WHITE);
    canvas_box(canvas, (struct box){ 32, 3, 25, 20 }, 6, WHITE);
    ck_assert_double_eq_tol(ink_in(canvas, 0, 30 * _i), 2 * M_PI * 11 * 2 * _i * _i, 1);
    ck_assert_double_eq_tol(ink_in(canvas, 30 * _i, 120), (25 * 20 - (4 - M_PI) * 36) * _i * _i, 1);
    canvas_free(canvas);
}
END_TEST

/* Half of white's light is 1/sqrt(2) of its code, where light goes as the code's square. */
START_TEST(a_shrunk_image_keeps_its_light)
{
    struct canvas *canvas = blank(BLACK);
    const uint32_t image[4] = { WHITE, BLACK, BLACK, WHITE };
    canvas_image(canvas, (struct box){ 0, 0, 1, 1 }, image, 2, 2);
    ck_assert_uint_eq(canvas->pixels[0], 0xffb4b4b4);
    canvas_free(canvas);
}
END_TEST

START_TEST(pairs_of_letters_are_kerned)
{
    struct canvas *canvas = blank(BLACK);
    const struct font font = { .size = 40 };
    ck_assert_double_lt(canvas_text_width(canvas, font, "To"),
                        canvas_text_width(canvas, font, "T") +
                            canvas_text_width(canvas, font, "o") - 1);
    canvas_free(canvas);
}
END_TEST

START_TEST(long_text_fills_its_box_and_stays_inside)
{
    struct canvas *canvas = blank(BLACK);
    const struct text_style style = { .font.size = 12, .colour = WHITE };
    canvas_text(canvas, (struct box){ 10, 0, 60, 60 }, style, "ÄÖÜÄÖÜÄÖÜÄÖÜÄÖÜÄÖÜ");
    ck_assert_double_gt(ink_in(canvas, 55, 70), 1);
    ck_assert_double_eq(ink_in(canvas, 0, 9) + ink_in(canvas, 71, 120), 0);
    canvas_free(canvas);
}
END_TEST

START_TEST(a_paragraph_breaks_at_blanks_and_loses_no_word)
{
    struct canvas *broken = blank(BLACK), *lines = blank(BLACK);
    const struct text_style style = { .font.size = 12, .colour = WHITE };
    const struct box box = { 0, 0, canvas_text_width(lines, style.font, "north east sou"), 60 };
    canvas_paragraph(broken, box, style, 20, "north east south west\nup");
    canvas_text(lines, box_row(box, 0, 20), style, "north east");
    canvas_text(lines, box_row(box, 20, 20), style, "south west");
    canvas_text(lines, box_row(box, 40, 20), style, "up");
    ck_assert_double_gt(ink_in(lines, 0, 120), 100);
    ck_assert_mem_eq(broken->pixels, lines->pixels, area(120, 60) * sizeof(uint32_t));
    canvas_free(broken);
    canvas_free(lines);
}
END_TEST

/* From -0.05 to 0.3 over 35 pixels. In doubles, 0.3 / 0.1 is just under 3. */
START_TEST(an_axis_has_a_line_at_each_step)
{
    struct canvas *canvas = blank(BLACK);
    chart_y_axis(canvas, &(struct chart){ { 50, 10.5, 60, 35 }, 0, 1, -0.05, 0.3 }, 0.1, "");
    for (int y = 0; y < 60; y++)
        ck_assert_int_eq(canvas->pixels[cell_index(80, y, 120)] != BLACK,
                         y >= 10 && y <= 40 && y % 10 == 0);
    canvas_free(canvas);
}
END_TEST

/* At 6 m to a pixel the round length is 1 km. */
START_TEST(a_scale_bar_has_its_length_on_the_ground)
{
    struct error error;
    struct canvas *canvas = canvas_new(300, 20, BLACK, &error);
    assert_ok(canvas, error);
    chart_scale_bar(canvas, (struct point){ 0, 10 }, 6);
    int length = 0;
    while (canvas->pixels[cell_index(length, 10, 300)] != BLACK)
        length++;
    ck_assert_int_eq(length, 167);
    canvas_free(canvas);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, shapes_cover_their_area);
    tcase_add_test(tests, drawing_is_clipped);
    tcase_add_test(tests, a_clear_background_does_not_darken_a_colour);
    tcase_add_test(tests, text_lies_where_it_is_aligned);
    tcase_add_loop_test(tests, rings_and_round_boxes_cover_their_area_at_any_scale, 1, 3);
    tcase_add_test(tests, a_shrunk_image_keeps_its_light);
    tcase_add_test(tests, pairs_of_letters_are_kerned);
    tcase_add_test(tests, long_text_fills_its_box_and_stays_inside);
    tcase_add_test(tests, a_paragraph_breaks_at_blanks_and_loses_no_word);
    tcase_add_test(tests, an_axis_has_a_line_at_each_step);
    tcase_add_test(tests, a_scale_bar_has_its_length_on_the_ground);
}
