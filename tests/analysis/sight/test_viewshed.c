/* Viewsheds against geometry, and against a brute-force march. */
#include <json.h>
#include <stdlib.h>
#include <string.h>

#include "raster/gdal/gdal.h"
#include "support/dtms.h"
#include "support/sight_march.h"
#include "support/suite.h"

enum { SEEN = 1, NEEDED, CONTRAST };

static double value_at(const char *name, int band, int column, int row)
{
    struct error error;
    float value = 0;
    GDALDatasetH dataset = raster_open(scratch_path(name), &error);
    assert_ok(dataset && raster_read(dataset, band, (struct rect){ column, row, 1, 1 }, 1, &value,
                                     1, &error),
              error);
    raster_close(dataset);
    return value;
}

static float *whole_band(const char *name, int band, int width, int height)
{
    struct error error;
    float *values = calloc(area(width, height), sizeof *values);
    GDALDatasetH dataset = raster_open(scratch_path(name), &error);
    assert_ok(dataset && raster_read(dataset, band, (struct rect){ 0, 0, width, height }, 1, values,
                                     (size_t)width, &error),
              error);
    raster_close(dataset);
    return values;
}

static double sea(double x, double y)
{
    (void)x, (void)y;
    return 0;
}

/* 20 m high at x = 305, with a void at 105, -105. */
static double wall(double x, double y)
{
    return x == 105 && y == -105 ? NAN : x == 305 ? 20 : 0;
}

static double crags(double x, double y)
{
    return 60 * sin(x / 170) * cos(y / 130 + x / 400) + 14 * sin(x / 23 + y / 31) +
           (double)(scramble((uint64_t)(x * 4096 - y)) % 100) / 50 + hypot(x - 800, y + 700) / 8;
}

static void save_wall(void)
{
    dtm_save("wall.tif", (struct dtm_file){ 80, 41, .crs = PLAIN_CRS }, wall);
}

/* Past a horizon at sqrt(2 R h), the sea hides (d - horizon)^2 / 2R, with R = radius / (1 - k). */
START_TEST(the_sea_hides_what_its_curve_says)
{
    dtm_save("metres.tif",
             (struct dtm_file){ 301, 301, { -30100, 200, 0, 30100, 0, -200 }, PLAIN_CRS }, sea);
    dtm_save("degrees.tif",
             (struct dtm_file){ 301, 301, { -0.4515, 0.003, 0, 46.301, 0, -0.002 }, "EPSG:4326" },
             sea);
    static const double COEFFICIENTS[] = { 0.13, 0, 0.25 };
    const double k = COEFFICIENTS[_i], radius_m = 6371008.8 / (1 - k),
                 horizon_m = sqrt(2 * radius_m * 10);
    assert_runs("for d in metres degrees; do terralut viewshed $d.tif --observer 46N,0E --above 10 "
                "--visibility 20 %s%.*g -o $d-seen.tif || exit 1; done",
                _i ? "--refraction " : "--threads ", 2, _i ? k : 2);
    /* At 46 N, a degree is 77,463 m eastward and 111,150 m northward. */
    const double distances_m[] = { 30000, 0.45 * 77463, 0.3 * 111150 };
    const double needed_m[] = { value_at("metres-seen.tif", NEEDED, 60, 30),
                                value_at("degrees-seen.tif", NEEDED, 0, 150),
                                value_at("degrees-seen.tif", NEEDED, 150, 0) };
    for (int i = 0; i < 3; i++)
        ck_assert_double_eq_tol(needed_m[i] / (pow(distances_m[i] - horizon_m, 2) / (2 * radius_m)),
                                1, 0.005);
    ck_assert(value_at("metres-seen.tif", SEEN, 150 + (int)(horizon_m / 200) - 1, 150) == 1);
    ck_assert(value_at("metres-seen.tif", SEEN, 150 + (int)(horizon_m / 200) + 2, 150) == 0);
    ck_assert_double_eq_tol(value_at("metres-seen.tif", CONTRAST, 150, 100), sqrt(0.02), 1e-3);
    ck_assert(value_at("metres-seen.tif", CONTRAST, 0, 0) == 0);
}
END_TEST

START_TEST(rough_ground_agrees_with_a_march)
{
    enum { WIDTH = 170, HEIGHT = 140 };
    static const double EYES[][3] = {
        { 80, 70, 2 }, { 31.3, 99.6, 12 }, { 0, 0, 2 }, { 168.5, 20.5, 200 }
    };
    const double *eye = EYES[_i];
    dtm_save("a.tif", (struct dtm_file){ WIDTH, HEIGHT, .crs = PLAIN_CRS }, crags);
    assert_runs("terralut viewshed a.tif --observer %g,%g --above %g --target-above 1.5 -o b.tif",
                10 * eye[0] + 5, -10 * eye[1] - 5, eye[2]);
    float *height_m = whole_band("a.tif", 1, WIDTH, HEIGHT),
          *seen = whole_band("b.tif", SEEN, WIDTH, HEIGHT);
    float *needed_m = whole_band("b.tif", NEEDED, WIDTH, HEIGHT);
    const struct march_ground ground = { WIDTH, HEIGHT, height_m, 10 };
    double both = 0, either = 0, worst = 0;
    for (int i = 0; i < WIDTH * HEIGHT; i++) {
        const double truth_m =
            march_needed_m(&ground, eye[0], eye[1], eye[2], i % WIDTH, i / WIDTH);
        both += seen[i] == 1 && truth_m <= 1.5;
        either += seen[i] == 1 || truth_m <= 1.5;
        worst = worse(worst, fabs(needed_m[i] - truth_m) / (truth_m + 20));
        ck_assert(seen[i] == (needed_m[i] <= 1.5));
    }
    ck_assert_msg(either > 50 && both / either >= 0.99, "%g of %g", both, either);
    ck_assert_double_lt(worst, 0.15);
    free(height_m);
    free(seen);
    free(needed_m);
}
END_TEST

/* From 2 m, a wall of 20 m at 250 m hides 38 m at 500 m. */
START_TEST(a_wall_blocks_a_line)
{
    save_wall();
    const char *const LINE =
        "terralut viewshed wall.tif --refraction 1 --observer 55,-205 --target 555,-205";
    json_object *root = json_tokener_parse(run("%s --target-above 10 --json -o a.png", LINE)->out);
    ck_assert(!json_object_get_boolean(json_object_object_get(root, "visible")));
    ck_assert_double_eq_tol(json_object_get_double(json_object_object_get(root, "height_needed_m")),
                            38, 0.01);
    ck_assert_double_eq_tol(json_object_get_double(json_object_object_get(root, "clearance_m")),
                            -14, 0.01);
    ck_assert_double_eq_tol(json_object_get_double(json_object_object_get(root, "azimuth")), 90,
                            0.01);
    json_object *point = json_object_object_get(root, "blocking_point");
    ck_assert_double_eq_tol(json_object_get_double(json_object_object_get(point, "x")), 305, 0.01);
    json_object_put(root);
    assert_contains(run("%s --target-above 40", LINE)->out, "Clearance: 1.0 m, at 305,-205");
    assert_runs(
        "test -s a.png && terralut viewshed wall.tif --refraction 1 --observer 55,-205 -o a.tif");
    ck_assert_double_eq_tol(value_at("a.tif", NEEDED, 55, 20), 38, 0.02);
    ck_assert(value_at("a.tif", NEEDED, 30, 20) == 0 && value_at("a.tif", SEEN, 30, 20) == 1);
    ck_assert(isnan(value_at("a.tif", SEEN, 10, 10)) && value_at("a.tif", SEEN, 15, 0) == 1);
}
END_TEST

START_TEST(a_building_blocks_sight)
{
    dtm_save("a.tif", (struct dtm_file){ 80, 41, .crs = PLAIN_CRS }, sea);
    scratch_file("b.csv",
                 "wkt,height\n\"POLYGON ((300 -150,340 -150,340 -250,300 -250,300 -150))\",20\n");
    assert_runs(
        "terralut viewshed a.tif --buildings b.csv --surround a.tif --observer 55,-205 -o b.tif");
    ck_assert_double_eq_tol(value_at("b.tif", NEEDED, 55, 20), 38, 0.05);
    ck_assert(value_at("b.tif", SEEN, 55, 0) == 1);
}
END_TEST

START_TEST(observers_are_counted_within_their_radius)
{
    save_wall();
    scratch_file("a.csv", "name;x;y;above\nWest;205;-205;\nEast;405;-205;\nMast;455;-205;500\n");
    assert_runs("terralut viewshed wall.tif --observers a.csv --radius 250 -o a.tif && "
                "terralut viewshed wall.tif --observers a.csv --radius 250 -o a.png && "
                "terralut viewshed wall.tif --observer 205,-205 --radius 100 -o b.tif && "
                "terralut viewshed wall.tif --observer 205,-205 --radius 100 -o b.png");
    static const int COUNTS[][2] = { { 5, 1 }, { 25, 2 }, { 30, 3 }, { 35, 2 }, { 69, 1 } };
    for (size_t i = 0; i < COUNT_OF(COUNTS); i++)
        ck_assert_double_eq(value_at("a.tif", SEEN, COUNTS[i][0], 20), COUNTS[i][1]);
    ck_assert(isnan(value_at("a.tif", SEEN, 72, 20)));
    ck_assert(value_at("b.tif", SEEN, 13, 27) == 1 && isnan(value_at("b.tif", SEEN, 12, 28)));
}
END_TEST

START_TEST(misplaced_observers_are_named)
{
    static const char *const CASES[][2] = {
        { "--observer 47N,0E", "--observer 47N,0E lies outside" },
        { "--observer 105,-105", "--observer 105,-105: the terrain has no height" },
        { "--observer 5,-5 --target 900,0", "--target 900,0 lies outside" },
        { "--observers a.csv", "a.csv:3: \"Far\" lies outside" },
    };
    save_wall();
    scratch_file("a.csv", "name,x,y\nNear,5,-5\nFar,5000,-5\n");
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        const struct outcome *outcome = run("terralut viewshed wall.tif %s -o a.tif", CASES[i][0]);
        ck_assert_int_eq(outcome->status, 1);
        assert_contains(outcome->err, CASES[i][1]);
    }
    assert_runs("test ! -e a.tif");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_sea_hides_what_its_curve_says, 0, 3);
    tcase_add_loop_test(tests, rough_ground_agrees_with_a_march, 0, 4);
    tcase_add_test(tests, a_wall_blocks_a_line);
    tcase_add_test(tests, a_building_blocks_sight);
    tcase_add_test(tests, observers_are_counted_within_their_radius);
    tcase_add_test(tests, misplaced_observers_are_named);
}
