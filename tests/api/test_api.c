#include <math.h>
#include <stdlib.h>
#include <terralut/terralut.h>

#include "support/suite.h"

enum { WIDTH = 4, HEIGHT = 3, PIXELS = WIDTH * HEIGHT };

/* Rises 10 m in each 10 m cell towards the east, so it faces west at 45 degrees. */
static tl_scene *open_ramp(void)
{
    const char *path =
        scratch_file("ramp.asc", "ncols 4\nnrows 3\nxllcorner 0\nyllcorner 0\ncellsize 10\n"
                                 "0 10 20 30\n0 10 20 30\n0 10 20 30\n");
    tl_error error;
    tl_scene *scene = tl_scene_open(
        path, (const char *[]){ "albedo=0.5", "cell-size=10", "at=0,0", NULL }, &error);
    assert_ok(scene, error);
    return scene;
}

START_TEST(a_slope_is_lit_by_the_cosine_on_every_machine)
{
    tl_error error;
    tl_scene *scene = open_ramp();
    ck_assert_int_eq(tl_scene_width(scene), WIDTH);
    ck_assert_int_eq(tl_scene_height(scene), HEIGHT);
    tl_renderer *renderer = tl_renderer_new(scene, "illumination", (tl_machine)_i, 1, &error);
    assert_ok(renderer, error);
    tl_scene_close(scene);

    float values[3 * PIXELS];
    uint32_t pixels[HEIGHT][WIDTH + 1] = { { 0 } };
    assert_ok(tl_set_sun(renderer, -90, 15, &error), error);
    assert_ok(tl_render_values(renderer, values, 3 * PIXELS, &error), error);
    assert_ok(tl_render(renderer, pixels[0], WIDTH + 1, &error), error);
    ck_assert_float_eq_tol(values[5], 0.5F * cosf((float)M_PI / 6), 0.002F);
    ck_assert_uint_eq(pixels[2][1], 0xffb0b0b0U); /* 0.433 in sRGB */
    ck_assert_uint_eq(pixels[1][WIDTH], 0);
    tl_renderer_free(renderer);
}
END_TEST

START_TEST(a_saved_scene_follows_the_clock)
{
    tl_error error;
    tl_scene *scene = open_ramp();
    ck_assert(!tl_scene_save(scene, scratch_path("ramp.asc"), &error));
    assert_ok(tl_scene_save(scene, scratch_path("scene.tif"), &error), error);
    tl_scene_close(scene);
    assert_ok(scene = tl_scene_open(scratch_path("scene.tif"), NULL, &error), error);
    tl_renderer *renderer = tl_renderer_new(scene, "shade", TL_WIDE, 0, &error);
    float values[PIXELS];
    /* 2026-03-20T15:07Z: three hours after the equinox's noon on the equator, square to the slope.
     */
    assert_ok(tl_set_time(renderer, 1774019220, &error), error);
    ck_assert_int_eq(tl_channels(renderer, &error), 1);
    assert_ok(tl_render_values(renderer, values, PIXELS, &error), error);
    ck_assert_float_eq_tol(values[5], 1, 0.001F);
    tl_renderer_free(renderer);
    tl_scene_close(scene);
}
END_TEST

START_TEST(mistakes_get_a_message)
{
    tl_error error;
    ck_assert_ptr_null(tl_scene_open("absent.tif", NULL, &error));
    assert_contains(error.message, "absent.tif");
    ck_assert_ptr_null(tl_scene_open(NULL, (const char *[]){ "albdo=1", NULL }, &error));
    assert_contains(error.message, "Did you mean albedo?");
    tl_scene *scene = open_ramp();
    ck_assert_ptr_null(tl_renderer_new(scene, "shdae", TL_WIDE, 0, &error));
    assert_contains(error.message, "Did you mean shade?");
    ck_assert_ptr_null(tl_renderer_new(scene, NULL, (tl_machine)3, 0, NULL));

    tl_renderer *renderer = tl_renderer_new(scene, "aspect", TL_WIDE, 0, &error);
    float values[PIXELS];
    uint32_t pixels[PIXELS];
    ck_assert(!tl_set_sun(renderer, 0, 91, NULL) && !tl_set_sun(renderer, NAN, 0, NULL));
    ck_assert(!tl_set_visibility(renderer, 0, NULL) && !tl_set_time(renderer, NAN, NULL));
    ck_assert(!tl_set_parameter(renderer, "horizon=-1", NULL) &&
              !tl_render(renderer, pixels, WIDTH - 1, NULL));
    ck_assert(!tl_render_values(renderer, values, PIXELS, &error));
    assert_contains(error.message, "room for 36 floats");
    assert_ok(tl_render(renderer, pixels, WIDTH, &error), error);
    tl_renderer_free(renderer);
    tl_scene_close(scene);
}
END_TEST

#define assert_refuses_null(call)                                                                  \
    do {                                                                                           \
        error.message[0] = '\0';                                                                   \
        ck_assert(!(call));                                                                        \
        assert_contains(error.message, "is NULL");                                                 \
    } while (0)

START_TEST(a_null_handle_or_buffer_is_an_error)
{
    tl_error error;
    float values[PIXELS];
    uint32_t pixels[PIXELS];
    tl_scene *scene = open_ramp();
    tl_renderer *renderer = tl_renderer_new(scene, "shade", TL_WIDE, 0, &error);
    ck_assert_int_eq(tl_scene_width(NULL) + tl_scene_height(NULL), 0);
    assert_refuses_null(tl_scene_save(NULL, "a.tif", &error));
    assert_refuses_null(tl_scene_save(scene, NULL, &error));
    assert_refuses_null(tl_renderer_new(NULL, NULL, TL_WIDE, 0, &error));
    assert_refuses_null(tl_set_sun(NULL, 0, 10, &error));
    assert_refuses_null(tl_set_time(NULL, 0, &error));
    assert_refuses_null(tl_set_visibility(NULL, 10, &error));
    assert_refuses_null(tl_set_parameter(NULL, "a=1", &error));
    assert_refuses_null(tl_set_parameter(renderer, NULL, &error));
    assert_refuses_null(tl_set_quality(NULL, TL_DRAFT, &error));
    assert_refuses_null(tl_set_sensor(NULL, NULL, &error));
    assert_refuses_null(tl_set_frame(NULL, 1, &error));
    assert_refuses_null(tl_channels(NULL, &error));
    assert_refuses_null(tl_render(NULL, pixels, WIDTH, &error));
    assert_refuses_null(tl_render(renderer, NULL, WIDTH, &error));
    assert_refuses_null(tl_render_values(NULL, values, PIXELS, &error));
    assert_refuses_null(tl_render_values(renderer, NULL, PIXELS, &error));
    ck_assert(!tl_render(NULL, NULL, 0, NULL));
    tl_renderer_free(renderer);
    tl_scene_close(scene);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_null_handle_or_buffer_is_an_error);
    tcase_add_loop_test(tests, a_slope_is_lit_by_the_cosine_on_every_machine, TL_WIDE,
                        TL_REFERENCE + 1);
    tcase_add_test(tests, a_saved_scene_follows_the_clock);
    tcase_add_test(tests, mistakes_get_a_message);
}
