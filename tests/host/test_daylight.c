/* The daylight program: what anyone knows about days, and the machines against the reference. */
#include <stdio.h>

#include "host/inspect.h"
#include "support/dtms.h"
#include "support/rig.h"
#include "support/suite.h"

enum { WIDTH = 96, HEIGHT = 54, RED = 0, GREEN, BLUE };

#define EASTWARD "--camera 300,-3000,1900 --heading 90 --pitch 4 --fov 60 --size 96x54"

/* A plain at 500 m, with a ridge 2000 m high that runs north and south at x = 7000. */
static double ridge(double x, double y)
{
    return 500 + (2000 + 150 * sin(y / 400)) * exp(-pow((x - 7000) / 900, 2));
}

static struct scene *ridge_scene(const char *flags)
{
    dtm_save("ridge.tif",
             (struct dtm_file){ WIDTH, HEIGHT, { 0, 100, 0, 0, 0, -100 }, .crs = PLAIN_CRS },
             ridge);
    return opened("ridge.tif --horizons 8 %s", flags);
}

static struct rig exact_rig(const char *flags)
{
    return rig_new(ridge_scene(flags), "daylight", machine_default(MACHINE_REFERENCE));
}

static double value(const struct rig *rig, int channel, int x, int y)
{
    return rig->values[channel * rig->count + cell_index(x, y, WIDTH)];
}

static double redness(const struct rig *rig, int x, int y)
{
    return value(rig, RED, x, y) / value(rig, BLUE, x, y);
}

static double mean_green_code(const struct rig *rig)
{
    double sum = 0;
    for (size_t i = 0; i < rig->count; i++)
        sum += rig->pixels[i] >> 8 & 255;
    return sum / (double)rig->count;
}

START_TEST(the_sun_dims_and_reddens_as_it_sinks)
{
    struct rig rig = exact_rig("--albedo 0.3");
    double brighter = INFINITY, bluer = 0.85;
    for (int elevation_deg = 48; elevation_deg >= 3; elevation_deg /= 2) {
        rig_draw(&rig, (struct aspect){ 270, elevation_deg, 100 });
        ck_assert_double_lt(value(&rig, GREEN, 66, 27), brighter);
        ck_assert_double_gt(redness(&rig, 66, 27), bluer);
        brighter = value(&rig, GREEN, 66, 27);
        bluer = redness(&rig, 66, 27);
    }
    ck_assert_double_gt(bluer, 2);
    rig_free(&rig);
}
END_TEST

/* On a clear noon the ground gets about nine tenths of the light above the air. */
START_TEST(values_are_radiance)
{
    struct rig rig = exact_rig("--albedo 0.3");
    rig_draw(&rig, (struct aspect){ 180, 60, 300 });
    ck_assert_double_eq_tol(value(&rig, GREEN, 10, 27) / (0.3 * sin(radians(60))), 0.95, 0.07);
    rig_free(&rig);
}
END_TEST

/* A sun 30 degrees up in the east throws the ridge's shadow to about x = 3500. */
START_TEST(a_cast_shadow_is_dark_and_blue_but_not_black)
{
    struct rig rig = exact_rig("--albedo 0.3");
    rig_draw(&rig, (struct aspect){ 90, 30, 100 });
    const double share = value(&rig, GREEN, 44, 27) / value(&rig, GREEN, 20, 27);
    ck_assert_msg(share > 0.1 && share < 0.35, "shadow is %g of sunlight", share);
    ck_assert_double_lt(redness(&rig, 44, 27), 0.7 * redness(&rig, 20, 27));
    rig_free(&rig);
}
END_TEST

START_TEST(haze_lies_in_the_low_ground)
{
    struct rig rig = exact_rig("--albedo 0");
    rig_draw(&rig, (struct aspect){ 180, 50, 8 });
    ck_assert_double_gt(value(&rig, GREEN, 10, 27), 2.5 * value(&rig, GREEN, 70, 27));
    rig_free(&rig);
}
END_TEST

START_TEST(the_sky_is_blue_overhead_and_glows_around_the_sun)
{
    struct rig rig =
        exact_rig("--camera 300,-3000,1900 --heading 270 --pitch 16 --fov 70 --size 96x54");
    rig_draw(&rig, (struct aspect){ 180, 50, 60 });
    ck_assert_double_lt(redness(&rig, 48, 0), 0.45);
    ck_assert_double_gt(redness(&rig, 48, 42), 1.3 * redness(&rig, 48, 0));
    ck_assert_double_gt(value(&rig, GREEN, 48, 42), 1.5 * value(&rig, GREEN, 48, 0));
    rig_draw(&rig, (struct aspect){ 250, 16, 60 });
    ck_assert_double_gt(value(&rig, GREEN, 28, 20), 2 * value(&rig, GREEN, 90, 20));
    rig_draw(&rig, (struct aspect){ 270, -4, 60 });
    ck_assert_double_gt(redness(&rig, 48, 46), 1.5);
    ck_assert_double_lt(redness(&rig, 48, 0), 0.8);
    rig_free(&rig);
}
END_TEST

START_TEST(the_suns_disc_stands_where_the_sun_is)
{
    struct rig rig =
        exact_rig("--camera 300,-3000,1900 --heading 270 --pitch 20 --fov 8 --size 96x54");
    rig_draw(&rig, (struct aspect){ 270, 21, 60 });
    /* One degree is 12 pixels. */
    ck_assert_double_gt(value(&rig, GREEN, 48, 15), 3 * value(&rig, GREEN, 48, 27));
    ck_assert_double_gt(value(&rig, GREEN, 48, 15), 3 * value(&rig, GREEN, 60, 15));
    rig_free(&rig);
}
END_TEST

static int largest_step_down_a_column(const struct rig *rig)
{
    int largest = 0;
    for (int y = 1; y < HEIGHT; y++)
        largest = max_int(largest, pixel_gap(rig->pixels[cell_index(48, y, WIDTH)],
                                             rig->pixels[cell_index(48, y - 1, WIDTH)]));
    return largest;
}

START_TEST(a_far_ridge_fades_into_the_sky)
{
    struct rig rig = exact_rig(EASTWARD " --albedo 0.05 --supersample 1");
    rig_draw(&rig, (struct aspect){ 180, 30, 200 });
    ck_assert_int_gt(largest_step_down_a_column(&rig), 40);
    rig_draw(&rig, (struct aspect){ 180, 30, 0.7 });
    ck_assert_int_le(largest_step_down_a_column(&rig), 2);
    rig_free(&rig);
}
END_TEST

START_TEST(exposure_follows_the_light_but_night_stays_dark)
{
    struct rig rig = exact_rig(_i ? EASTWARD " --albedo landcover" : "--albedo landcover");
    const double expected[][3] = {
        { 60, 90, 180 }, { 3, 60, 170 }, { -4, 30, 120 }, { -25, 1, 30 }
    };
    for (size_t i = 0; i < COUNT_OF(expected); i++) {
        rig_draw(&rig, (struct aspect){ 200, expected[i][0], 60 });
        const double mean = mean_green_code(&rig);
        ck_assert_msg(mean > expected[i][1] && mean < expected[i][2], "%g with the sun at %g", mean,
                      expected[i][0]);
    }
    rig_free(&rig);
}
END_TEST

START_TEST(the_exposure_parameter_changes_pixels_and_not_values)
{
    struct rig rig = exact_rig("--albedo 0.2");
    rig_draw(&rig, ASPECT_DEFAULT);
    const double code = mean_green_code(&rig), radiance = value(&rig, GREEN, 9, 9);
    rig_set(&rig, "exposure=1");
    rig_draw(&rig, ASPECT_DEFAULT);
    ck_assert_double_gt(mean_green_code(&rig), code + 20);
    ck_assert_double_eq(value(&rig, GREEN, 9, 9), radiance);
    rig_free(&rig);
}
END_TEST

static const char *const VIEWS[] = {
    "",
    EASTWARD,
    "--camera 7000,-2000 --heading 270 --pitch 0 --fov 150 --size 96x54",
    "--camera 4800,-2700,30000 --pitch -90 --fov 25 --size 96x54",
    "--camera 100,-2000 --above 2 --heading 80 --pitch 10 --fov 20 --size 96x54",
};

/* Shadow edges are not left out. */
START_TEST(wide_is_within_a_code_of_the_reference)
{
    char flags[200];
    snprintf(flags, sizeof flags, "--albedo landcover --supersample 1 %s", VIEWS[_i]);
    struct scene *scene = ridge_scene(flags);
    struct rig wide = rig_new(scene, "daylight", machine_default(MACHINE_WIDE));
    struct rig exact = rig_new(scene, "daylight", machine_default(MACHINE_REFERENCE));
    const double elevations_deg[] = { 90, 40, 15, 5, 1, -1, -5, -12 };
    const double visibilities_km[] = { 0.3, 3, 15, 60, 1000 };
    for (int i = 0; i < 40; i++) {
        const struct aspect aspect = { 83 + 61 * i, elevations_deg[i % 8], visibilities_km[i / 8] };
        rig_draw(&wide, aspect);
        rig_draw(&exact, aspect);
        int worst = 0;
        for (size_t pixel = 0; pixel < wide.count; pixel++)
            worst = max_int(worst, pixel_gap(wide.pixels[pixel], exact.pixels[pixel]));
        ck_assert_msg(worst <= 1, "sun %g,%g and %g km: off by %d codes", aspect.sun_azimuth_deg,
                      aspect.sun_elevation_deg, aspect.visibility_km, worst);
    }
    rig_free(&wide);
    rig_free(&exact);
}
END_TEST

START_TEST(classic_is_within_ten_codes_on_average_without_a_multiplier)
{
    struct scene *scene = ridge_scene(_i ? EASTWARD " --albedo landcover" : "--albedo landcover");
    struct rig classic = rig_new(scene, "daylight", machine_default(MACHINE_CLASSIC));
    struct rig exact = rig_new(scene, "daylight", machine_default(MACHINE_REFERENCE));
    rig_draw(&classic, ASPECT_DEFAULT);
    rig_draw(&exact, ASPECT_DEFAULT);
    double gaps = 0;
    for (size_t pixel = 0; pixel < exact.count; pixel++)
        gaps += pixel_gap(classic.pixels[pixel], exact.pixels[pixel]);
    ck_assert_double_lt(gaps / (double)exact.count, 10);
    ck_assert_int_ge(inspect_pass_count(classic.renderer), _i ? 35 : 14);
    for (int pass = 0; pass < inspect_pass_count(classic.renderer); pass++)
        ck_assert_str_ne(inspect_pass(classic.renderer, pass).alu, "*");
    rig_free(&classic);
    rig_free(&exact);
}
END_TEST

START_TEST(the_air_functions_take_varying_arguments_anywhere)
{
    struct rig rig = rig_new(
        ridge_scene(""), "pass display = a(height: air_extinction(550, x / 100, 0, 1200, 0, 0))",
        machine_default(MACHINE_REFERENCE));
    rig_draw(&rig, ASPECT_DEFAULT);
    for (int x = 0; x < WIDTH; x += 7)
        ck_assert_double_eq_tol(rig.values[x], 3.912 / (ridge(100 * x + 50, -50) / 100), 1e-3);
    rig_free(&rig);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_sun_dims_and_reddens_as_it_sinks);
    tcase_add_test(tests, values_are_radiance);
    tcase_add_test(tests, a_cast_shadow_is_dark_and_blue_but_not_black);
    tcase_add_test(tests, haze_lies_in_the_low_ground);
    tcase_add_test(tests, the_sky_is_blue_overhead_and_glows_around_the_sun);
    tcase_add_test(tests, the_suns_disc_stands_where_the_sun_is);
    tcase_add_test(tests, a_far_ridge_fades_into_the_sky);
    tcase_add_loop_test(tests, exposure_follows_the_light_but_night_stays_dark, 0, 2);
    tcase_add_test(tests, the_exposure_parameter_changes_pixels_and_not_values);
    tcase_add_loop_test(tests, wide_is_within_a_code_of_the_reference, 0, COUNT_OF(VIEWS));
    tcase_add_loop_test(tests, classic_is_within_ten_codes_on_average_without_a_multiplier, 0, 2);
    tcase_add_test(tests, the_air_functions_take_varying_arguments_anywhere);
}
