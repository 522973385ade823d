/* The `relief` program, ramps and --cog, from file to file. */
#include "raster/gdal/gdal.h"
#include "support/dtms.h"
#include "support/grounds.h"
#include "support/suite.h"

enum { SIDE = 64 };

/* 200 m high, and as wide, on level ground. */
static double cone_m(double x, double y)
{
    return fmax(0, 200 - 2 * hypot(x - 325, y + 325));
}

static const float *map_of(const char *words, int band)
{
    dtm_save("dem.tif", (struct dtm_file){ SIDE, SIDE, .crs = PLAIN_CRS }, cone_m);
    assert_runs("terralut render dem.tif --program relief %s -o map.tif", words);
    return scratch_band("map.tif", band, SIDE, SIDE);
}

static float beside_summit(const float *map, int east, int north)
{
    return map[(32 - north) * SIDE + 32 + east];
}

START_TEST(light_comes_from_the_north_west_unless_a_sun_is_given)
{
    const float *map = map_of("", 2), *turned = map_of("--sun 135,40", 2);
    ck_assert_float_gt(beside_summit(map, -4, 4), beside_summit(map, 4, 4) + 20);
    ck_assert_float_gt(beside_summit(map, 4, 4), beside_summit(map, 4, -4) + 10);
    ck_assert_double_eq_tol(beside_summit(turned, 4, -4), beside_summit(map, -4, 4), 2);
    /* The shadow lies on the level ground beyond. */
    ck_assert_float_gt(beside_summit(map, -10, 10), beside_summit(map, 10, -10) + 10);
}
END_TEST

static const char *const KNOBS[] = { "spread=0",  "contrast=2", "steepen=1",    "sky=0",
                                     "shadows=0", "softness=1", "tints=desert", "tint=0",
                                     "haze=1",    "warmth=0",   "tint_high=100" };

START_TEST(each_knob_shows)
{
    char words[64];
    snprintf(words, sizeof words, "--set %s", KNOBS[_i]);
    const float *plain = map_of("", 3), *changed = map_of(words, 3);
    double most = 0;
    for (int cell = 0; cell < SIDE * SIDE; cell++)
        most = fmax(most, fabsf(plain[cell] - changed[cell]));
    ck_assert_double_gt(most, 4);
}
END_TEST

START_TEST(a_ramp_file_colours_heights_as_it_says)
{
    dtm_save("dem.tif", (struct dtm_file){ SIDE, SIDE, .crs = PLAIN_CRS }, cone_m);
    scratch_file("ramp.txt", "0 10 0 0\n100 210 0 0\n100% 110 0 0\n");
    scratch_file("tint.lut", "param tints : ramp = grey\npass display[k] = "
                             "a(height: linear(ramp(tints, x, k, low(height), high(height))))");
    assert_runs("terralut render dem.tif --program tint.lut --set tints=ramp.txt -o map.tif");
    const float *red = scratch_band("map.tif", 1, SIDE, SIDE);
    for (int east = 0; east < 12; east++) {
        const double metres = fmax(0, 200 - 20 * east);
        ck_assert_double_eq_tol(beside_summit(red, east, 0),
                                metres < 100 ? 10 + 2 * metres : 310 - metres, 1.01);
    }
}
END_TEST

/* 1 cm of 200 m is far narrower than the samples that find a smooth table. */
START_TEST(a_narrow_class_keeps_its_colour)
{
    dtm_save("dem.tif", (struct dtm_file){ SIDE, SIDE, .crs = PLAIN_CRS }, cone_m);
    scratch_file("ramp.txt", "INTERPOLATION:DISCRETE\n139.99 black\n140.01 red\ninf black\n");
    scratch_file("tint.lut",
                 "param tints : ramp = grey\npass display = a(height: ramp(tints, x, 0, 0, 1))");
    assert_runs(
        "terralut render dem.tif --program tint.lut --set tints=ramp.txt --float -o map.tif");
    const float *red = scratch_band("map.tif", 1, SIDE, SIDE);
    for (int east = 0; east < 12; east++)
        ck_assert_double_eq_tol(beside_summit(red, east, 0), east == 3, 1e-4);
}
END_TEST

START_TEST(a_cog_has_the_same_pixels_and_place_with_overviews)
{
    const char *flags = _i ? "--output-size 600x600 --float" : "--output-size 600x600";
    dtm_save("dem.tif", (struct dtm_file){ SIDE, SIDE, .crs = PLAIN_CRS }, cone_m);
    assert_runs("terralut render dem.tif --program relief %s -o plain.tif && terralut render "
                "dem.tif --program relief %s --cog -o cog.tif && test $(ls -A | grep -c tif) = 3",
                flags, flags);
    ck_assert_mem_eq(scratch_band("plain.tif", 2, 600, 600), scratch_band("cog.tif", 2, 600, 600),
                     sizeof(float) * 600 * 600);
    struct error error;
    GDALDatasetH cog = raster_open(scratch_path("cog.tif"), &error);
    assert_ok(cog, error);
    double transform[6];
    GDALGetGeoTransform(cog, transform);
    ck_assert_double_eq_tol(transform[1], 640.0 / 600, 1e-9);
    ck_assert_str_eq(GDALGetMetadataItem(cog, "LAYOUT", "IMAGE_STRUCTURE"), "COG");
    ck_assert_int_eq(GDALGetOverviewCount(GDALGetRasterBand(cog, 1)), 1);
    raster_close(cog);
    ck_assert_int_eq(run("terralut render dem.tif --cog -o map.png")->status, 2);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, light_comes_from_the_north_west_unless_a_sun_is_given);
    tcase_add_loop_test(tests, each_knob_shows, 0, sizeof KNOBS / sizeof *KNOBS);
    tcase_add_test(tests, a_ramp_file_colours_heights_as_it_says);
    tcase_add_test(tests, a_narrow_class_keeps_its_colour);
    tcase_add_loop_test(tests, a_cog_has_the_same_pixels_and_place_with_overviews, 0, 2);
}
