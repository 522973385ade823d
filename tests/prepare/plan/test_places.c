/* Where a scene lies, and what happens near its edges. */
#include <string.h>

#include "base/maths.h"
#include "support/dtms.h"
#include "support/suite.h"

static double hills(double x, double y)
{
    return 1000 + 300 * sin(x / 17) * cos(y / 13);
}

static const struct dtm_file GLOBES[] = {
    { 361, 181, { -0.5, 1, 0, 90.5, 0, -1 }, .crs = "EPSG:4326" },
    { 360, 180, { 0, 1, 0, 90, 0, -1 }, .crs = "EPSG:4326" },
    { 100,
      100,
      { -6.4e6, 128e3, 0, 6.4e6, 0, -128e3 },
      .crs = "+proj=ortho +lat_0=40 +ellps=WGS84" },
};

START_TEST(a_whole_globe_has_an_automatic_view)
{
    dtm_save("a.tif", GLOBES[_i], hills);
    assert_runs("terralut render a.tif --view auto --size 64x36 --program shade -o a.png");
}
END_TEST

START_TEST(a_crop_gives_its_own_place)
{
    static const char *const COMMANDS[] = { "sun a.tif --time 2026-12-21", "info a.tif",
                                            "info s.tif",
                                            "render a.tif --program shade -o a.png --truth t.csv" };
    dtm_save("a.tif",
             (struct dtm_file){ 64, 64, { 9.5, 0.01, 0, 47.1, 0, -0.01 }, .crs = "EPSG:4326" },
             hills);
    assert_runs("terralut prepare a.tif --horizons 4 -o s.tif");
    const char *out = run("terralut %s --extent 9.6,46.5,9.65,46.55; cat t.csv", COMMANDS[_i])->out;
    assert_contains(out, "46.5250");
    assert_contains(out, "9.6250");
}
END_TEST

START_TEST(a_camera_near_the_edge_is_told_how_far_the_terrain_reaches)
{
    dtm_save("a.tif", (struct dtm_file){ .crs = PLAIN_CRS }, hills);
    const char *command = "terralut render a.tif --program shade --size 32x18 -o a.png --camera";
    assert_contains(run("%s 160,-290", command)->err, "reaches only 30 m to the south");
    assert_contains(run("%s 20,-160", command)->err, "reaches only 20 m to the west");
    ck_assert_ptr_null(strstr(run("%s 160,-160", command)->err, "reaches only"));
}
END_TEST

/* Along a strip it is cut into many sweeps. A ramp's skyline is its slope in the ray's direction.
 */
static double ramp(double x, double y)
{
    return 100 + 0.2 * (x - y);
}

START_TEST(a_strip_has_the_horizons_of_its_slope)
{
    const bool tall = _i % 2;
    const double azimuth_deg = (const double[]){ 97, 110, 135, 160, 173 }[_i / 2];
    dtm_save("a.tif",
             (struct dtm_file){
                 tall ? 4 : 3000, tall ? 3000 : 4, { 0, 0.1, 0, 0, 0, -0.1 }, .crs = PLAIN_CRS },
             ramp);
    struct scene *scene = opened("a.tif");
    const double rise = 0.2 * (sin(radians(azimuth_deg)) - cos(radians(azimuth_deg)));
    for (int along = 0; along < 2990; along += 97)
        ck_assert_double_eq_tol(
            aimed_horizon_deg(scene, azimuth_deg, tall ? 1 : along, tall ? along : 1),
            degrees(atan(rise)), 0.2);
}
END_TEST

START_TEST(compare_takes_no_more_pixels_than_its_memory_holds)
{
    dtm_save("a.tif", (struct dtm_file){ 1100, 1000, .crs = PLAIN_CRS }, hills);
    assert_contains(run("terralut compare a.tif --program shade --memory 200")->err,
                    "one row and column in 2");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_whole_globe_has_an_automatic_view, 0, COUNT_OF(GLOBES));
    tcase_add_loop_test(tests, a_crop_gives_its_own_place, 0, 4);
    tcase_add_test(tests, compare_takes_no_more_pixels_than_its_memory_holds);
    tcase_add_test(tests, a_camera_near_the_edge_is_told_how_far_the_terrain_reaches);
    tcase_add_loop_test(tests, a_strip_has_the_horizons_of_its_slope, 0, 10);
}
