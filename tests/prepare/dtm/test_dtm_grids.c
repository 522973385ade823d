/* Whatever a DTM's CRS and grid, the ground comes out in true metres and true north. */
#include <string.h>

#include "support/dtms.h"
#include "support/suite.h"

#define SECOND (1.0 / 3600)

/* On WGS 84, one second of longitude at 60 N is 15.50 m. */
static double rising_each_second(double x, double y)
{
    (void)y;
    return (x - 10) / SECOND * 15.50;
}

START_TEST(degrees_at_60_north)
{
    dtm_save("a.tif",
             (struct dtm_file){ .crs = "EPSG:4326",
                                .transform = { 10, SECOND, 0, 60 + 16 * SECOND, 0, -SECOND } },
             rising_each_second);
    ck_assert_double_eq_tol(slope_deg(opened("a.tif"), 16, 16), 45, 0.01);
    ck_assert_double_eq_tol(downhill_deg(opened("a.tif"), 16, 16), 270, 0.01);
}
END_TEST

static double rising_each_degree(double x, double y)
{
    (void)y;
    return x * 55800;
}

START_TEST(cells_in_degrees_narrow_from_row_to_row)
{
    dtm_save("a.tif", (struct dtm_file){ 8, 401, { 0, 0.01, 0, 60.05, 0, -0.1 }, "EPSG:4326" },
             rising_each_degree);
    struct scene *scene = opened("a.tif");
    ck_assert_double_eq_tol(slope_deg(scene, 4, 0), 45, 0.02);
    /* A degree of longitude at 20 N is 104,647 m. */
    ck_assert_double_eq_tol(slope_deg(scene, 4, 400), degrees(atan(55800.0 / 104647)), 0.02);
}
END_TEST

static double half_of_x(double x, double y)
{
    (void)y;
    return x / 2;
}

START_TEST(web_mercator_at_60_north)
{
    dtm_save("a.tif",
             (struct dtm_file){ .crs = "EPSG:3857",
                                .transform = { 0, 100, 0, 8399738 + 1600, 0, -100 } },
             half_of_x);
    ck_assert_double_eq_tol(slope_deg(opened("a.tif"), 16, 16), 45, 0.2);
    ck_assert_double_eq_tol(opened("a.tif --resolution 25")->facts.transform[1], 50, 0.2);
}
END_TEST

static double rising_up_the_grid(double x, double y)
{
    (void)x;
    return fmod(y + 1e7, 1000) / 2;
}

START_TEST(shading_follows_true_north)
{
    /* 18 E 60 N in UTM 33. */
    dtm_save("utm.tif",
             (struct dtm_file){ .crs = "EPSG:32633",
                                .transform = { 667295 - 165, 10, 0, 6655205 + 165, 0, -10 } },
             rising_up_the_grid);
    ck_assert_double_eq_tol(downhill_deg(opened("utm.tif"), 16, 16), 180 + 2.599, 0.01);
    /* On the x axis of a north polar grid, the pole lies to the left and grid north is east. */
    dtm_save("polar.tif", (struct dtm_file){ 32, 32, { 1e6, 10, 0, 660, 0, -10 }, "EPSG:3413" },
             rising_up_the_grid);
    ck_assert_double_eq_tol(downhill_deg(opened("polar.tif"), 16, 16), 270, 0.05);
}
END_TEST

static double tilted(double x, double y)
{
    return 500 + 0.3 * x + 0.4 * y;
}

static const double TURNED_GRIDS[][6] = {
    { -160, 10, 0, -160, 0, 10 },    /* south up */
    { 160, -10, 0, 160, 0, -10 },    /* mirrored */
    { -200, 8.66, 5, 50, 5, -8.66 }, /* rotated by 30 degrees */
    { -160, 0, 10, 160, -10, 0 },    /* transposed */
    { -80, 5, 0, 400, 0, -25 },      /* oblong */
};

START_TEST(any_grid_gives_the_same_ground)
{
    struct dtm_file file = { .crs = PLAIN_CRS };
    memcpy(file.transform, TURNED_GRIDS[_i], sizeof file.transform);
    dtm_save("a.tif", file, tilted);
    struct scene *scenes[] = { opened("a.tif"), opened("a.tif --resolution 4") };
    for (int i = 0; i < 2; i++) {
        const double *t = scenes[i]->facts.transform;
        ck_assert_double_eq_tol(slope_deg(scenes[i], 15, 17), degrees(atan(0.5)), 0.01);
        ck_assert_double_eq_tol(downhill_deg(scenes[i], 15, 17), 180 + degrees(atan(0.75)), 0.02);
        ck_assert_double_eq_tol(
            exact_height_m(scenes[i], 15, 17),
            tilted(t[0] + 15.5 * t[1] + 17.5 * t[2], t[3] + 15.5 * t[4] + 17.5 * t[5]), 0.01);
    }
}
END_TEST

START_TEST(a_northing_first_crs_is_not_transposed)
{
    /* SWEREF 99 TM on its central meridian, 15 E, at 60 N. */
    dtm_save(
        "a.tif",
        (struct dtm_file){ .crs = "EPSG:3006", .transform = { 499840, 10, 0, 6651571, 0, -10 } },
        half_of_x);
    struct scene *scene = opened("a.tif --observer-altitude 1e6");
    ck_assert_double_eq_tol(scene->facts.latitude_deg, 60, 1e-3);
    ck_assert_double_eq_tol(scene->facts.longitude_deg, 15, 1e-3);
    ck_assert_double_eq_tol(downhill_deg(scene, 16, 16), 270, 0.01);
}
END_TEST

START_TEST(pixel_is_point_shifts_nothing)
{
    dtm_save("area.tif", (struct dtm_file){ .crs = PLAIN_CRS }, tilted);
    assert_runs("gdal_translate -q -mo AREA_OR_POINT=Point area.tif point.tif");
    ck_assert_double_eq_tol(opened("point.tif")->facts.transform[0], 0, 1e-6);
    ck_assert_double_eq_tol(exact_height_m(opened("point.tif --extent 100,-200,200,-100"), 0, 0),
                            tilted(105, -105), 1e-3);
}
END_TEST

static double peak_at_180(double x, double y)
{
    (void)y;
    return 3000 - 10 * fabs(remainder(x - 180, 360)) + remainder(x - 180, 360);
}

START_TEST(tiles_across_180_degrees_make_one_small_scene)
{
    dtm_save("east.tif",
             (struct dtm_file){ 50, 20, { 179.5, 0.01, 0, -16, 0, -0.01 }, "EPSG:4326" },
             peak_at_180);
    dtm_save("west.tif", (struct dtm_file){ 50, 20, { -180, 0.01, 0, -16, 0, -0.01 }, "EPSG:4326" },
             peak_at_180);
    dtm_save("one.tif",
             (struct dtm_file){ 100, 20, { 179.5, 0.01, 0, -16, 0, -0.01 }, "EPSG:4326" },
             peak_at_180);
    ck_assert_double_lt(height_gap_m(opened("one.tif"), opened("east.tif west.tif")), 1e-3);
    ck_assert_double_lt(height_gap_m(opened("one.tif"), opened("west.tif east.tif")), 1e-3);
    ck_assert_double_eq_tol(fabs(opened("west.tif east.tif")->facts.longitude_deg), 180, 1e-6);
    ck_assert_int_eq(opened("west.tif east.tif --extent 179.9,-16.1,-179.9,-16")->facts.width, 20);
}
END_TEST

START_TEST(an_extent_may_cross_the_edge_of_a_globe)
{
    dtm_save("globe.tif", (struct dtm_file){ 360, 20, { -180, 1, 0, 10, 0, -1 }, "EPSG:4326" },
             peak_at_180);
    dtm_save("part.tif", (struct dtm_file){ 15, 10, { 170, 1, 0, 5, 0, -1 }, "EPSG:4326" },
             peak_at_180);
    ck_assert_double_lt(
        height_gap_m(opened("part.tif"), opened("globe.tif --extent 170,-5,-175,5")), 1e-3);
    ck_assert_double_lt(height_gap_m(opened("part.tif"), opened("globe.tif --extent 170,-5,185,5")),
                        1e-3);
    ck_assert(
        !scene_has_bank(opened("globe.tif --extent 170,-5,185,5 --resolution 80000"), "ground"));
}
END_TEST

/* A thousandth of a degree on the Moon's equator is 30.323 m. */
static double lunar_ramp(double x, double y)
{
    (void)y;
    return x * 30323;
}

START_TEST(the_moon_has_its_own_radius_and_no_clock)
{
    dtm_save("moon.tif",
             (struct dtm_file){ .crs = "+proj=longlat +R=1737400",
                                .transform = { 0, 0.001, 0, 0.016, 0, -0.001 } },
             lunar_ramp);
    struct scene *scene = opened("moon.tif");
    ck_assert_double_eq_tol(slope_deg(scene, 16, 16), 45, 0.01);
    ck_assert_double_eq_tol(scene->facts.metric.radius_m, 1737400, 1);
    const struct outcome *timed = run("terralut render moon.tif --time 2024-06-21T12:00Z -o a.png");
    ck_assert_int_ne(timed->status, 0);
    assert_contains(timed->err, "Earth");
}
END_TEST

static double one_a_column(double x, double y)
{
    (void)y;
    return floor(x / 10);
}

START_TEST(a_plain_height_map_needs_its_cell_size)
{
    dtm_save("a.tif", (struct dtm_file){ .type = GDT_UInt16 }, one_a_column);
    assert_runs("gdal_translate -q a.tif a.png && rm a.png.aux.xml");
    assert_contains(refusal("a.png"), "--cell-size");
    assert_contains(refusal("a.tif"), "--crs");
    ck_assert_double_eq_tol(slope_deg(opened("a.png --cell-size 1"), 9, 9), 45, 0.01);
    ck_assert_double_eq_tol(slope_deg(opened("a.png --cell-size 2,7 --z-unit 2"), 9, 9), 45, 0.01);
    ck_assert_double_eq_tol(slope_deg(opened("a.tif --cell-size 10 --exaggeration 10"), 9, 9), 45,
                            0.01);
    ck_assert_double_eq_tol(opened("a.tif --crs EPSG:3857")->facts.latitude_deg, 0, 0.01);

    const struct outcome *timed =
        run("terralut render a.png --cell-size 1 --time 2024-06-21T12:00Z -o b.png");
    ck_assert_int_ne(timed->status, 0);
    assert_contains(timed->err, "--at");
    const struct scene_facts *facts = &opened("a.png --cell-size 1 --at -33.9,151.2")->facts;
    ck_assert(facts->placed);
    ck_assert_double_eq_tol(facts->latitude_deg, -33.9, 1e-6);
    ck_assert_double_eq_tol(facts->longitude_deg, 151.2, 1e-6);
    assert_contains(refusal("a.png --cell-size 1 --at 151.2,-33.9"), "latitude first");
}
END_TEST

START_TEST(a_wrong_crs_or_extent_is_named)
{
    dtm_save("a.tif",
             (struct dtm_file){ .crs = "EPSG:4326", .transform = { 5e5, 10, 0, 5e6, 0, -10 } },
             one_a_column);
    assert_contains(refusal("a.tif --resolution 20"), "--crs");
    assert_contains(refusal("a.tif"), "--crs");
    assert_contains(refusal("a.tif --crs 32632 --extent 9,45,10,46"),
                    "500000,4999680,500320,5000000");
    assert_contains(refusal("a.tif --crs 32632 --extent 500100,4999900,500000,5000000"), "XMIN");
    assert_contains(refusal("a.tif --crs nonsense"), "not a known CRS");
}
END_TEST

START_TEST(a_vast_raster_is_refused_until_it_is_cropped_or_coarsened)
{
    dtm_save("a.tif", (struct dtm_file){ 2000, 2000, { 0, 0.01, 0, 0, 0, -0.01 }, PLAIN_CRS },
             tilted);
    assert_runs("gdal_translate -q -of VRT -outsize 2000000 2000000 -a_ullr 0 0 20000 -20000 a.tif "
                "vast.vrt");
    const char *message = refusal("vast.vrt");
    assert_contains(message, "2000000 x 2000000");
    assert_contains(message, "--extent");
    assert_contains(message, "--resolution");
    ck_assert_int_eq(opened("vast.vrt --extent 0,-1,2,0")->facts.width, 200);
    ck_assert_int_eq(opened("vast.vrt --resolution 200")->facts.width, 100);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, degrees_at_60_north);
    tcase_add_test(tests, cells_in_degrees_narrow_from_row_to_row);
    tcase_add_test(tests, web_mercator_at_60_north);
    tcase_add_test(tests, shading_follows_true_north);
    tcase_add_loop_test(tests, any_grid_gives_the_same_ground, 0, COUNT_OF(TURNED_GRIDS));
    tcase_add_test(tests, a_northing_first_crs_is_not_transposed);
    tcase_add_test(tests, pixel_is_point_shifts_nothing);
    tcase_add_test(tests, tiles_across_180_degrees_make_one_small_scene);
    tcase_add_test(tests, an_extent_may_cross_the_edge_of_a_globe);
    tcase_add_test(tests, the_moon_has_its_own_radius_and_no_clock);
    tcase_add_test(tests, a_plain_height_map_needs_its_cell_size);
    tcase_add_test(tests, a_wrong_crs_or_extent_is_named);
    tcase_add_test(tests, a_vast_raster_is_refused_until_it_is_cropped_or_coarsened);
}
