/* Units, scales, voids, rounding, formats and mosaics. */
#include <string.h>

#include "support/dtms.h"
#include "support/suite.h"
#include "support/usgs_dem.h"

#define FEET_CRS PLAIN_CRS " +units=ft"

static double x_itself(double x, double y)
{
    (void)y;
    return x;
}

static double x_in_feet(double x, double y)
{
    return fmod(x_itself(x, y), 1000) / 0.3048;
}

static void assert_slope(const char *words, double expected_deg)
{
    ck_assert_double_eq_tol(slope_deg(opened("%s", words), 9, 9), expected_deg, 0.03);
}

START_TEST(feet_give_the_same_slopes_as_metres)
{
    dtm_save("band.tif", (struct dtm_file){ .crs = PLAIN_CRS, .unit = "ft" }, x_in_feet);
    dtm_save("words.tif", (struct dtm_file){ .crs = PLAIN_CRS, .unit = "Feet above sea level" },
             x_in_feet);
    dtm_save(
        "compound.tif",
        (struct dtm_file){ .crs = "EPSG:26910+6360", .transform = { 5e5, 10, 0, 5e6, 0, -10 } },
        x_in_feet);
    assert_slope("band.tif", 45);
    ck_assert_str_eq(remarks(), "");
    assert_slope("words.tif", 45);
    assert_slope("compound.tif", 45);
    assert_slope("band.tif --z-unit m", degrees(atan(1 / 0.3048)));
    assert_contains(refusal("band.tif --z-unit cubits"), "us-ft");
}
END_TEST

START_TEST(a_grid_in_feet_says_what_it_assumes)
{
    dtm_save("bare.tif", (struct dtm_file){ .crs = FEET_CRS }, x_itself);
    dtm_save("metres.tif", (struct dtm_file){ .crs = FEET_CRS, .unit = "metre" }, x_itself);
    assert_slope("bare.tif", 45);
    assert_contains(remarks(), "assumed to be feet");
    assert_slope("bare.tif --z-unit ft", 45);
    ck_assert_str_eq(remarks(), "");
    assert_slope("metres.tif", degrees(atan(1 / 0.3048)));
    ck_assert_double_eq_tol(opened("bare.tif --resolution 6.096")->facts.transform[1], 20, 1e-6);
}
END_TEST

START_TEST(scale_and_offset_are_applied)
{
    dtm_save("a.tif",
             (struct dtm_file){ .crs = PLAIN_CRS, .type = GDT_Int16, .scale = 0.1, .offset = 1000 },
             x_itself);
    assert_slope("a.tif", degrees(atan(0.1)));
    ck_assert_double_eq_tol(exact_height_m(opened("a.tif"), 9, 9), 1009.5, 1e-3);
}
END_TEST

static double level_at_100(double x, double y)
{
    (void)x, (void)y;
    return 100;
}

START_TEST(warping_shifts_no_vertical_datum)
{
    dtm_save(
        "geoid.tif",
        (struct dtm_file){ .crs = "EPSG:4326+5773", .transform = { 9, 0.001, 0, 46, 0, -0.001 } },
        level_at_100);
    dtm_save("utm.tif",
             (struct dtm_file){ .crs = "EPSG:32632", .transform = { 5e5, 20, 0, 5094000, 0, -20 } },
             level_at_100);
    struct scene *scene = opened("geoid.tif utm.tif");
    ck_assert_double_eq(scene->facts.transform[1], 20);
    ck_assert_double_eq_tol(exact_height_m(scene, 80, 120), 100, 1e-3);
}
END_TEST

static double void_value;

/* A plane through zero, with a hole in it. */
static double holed(double x, double y)
{
    return x > 140 && x < 180 && y < -140 && y > -180 ? void_value : (x - 105) / 10;
}

static void assert_clean_hole(struct scene *scene)
{
    ck_assert(isnan(exact_height_m(scene, 15, 15)));
    ck_assert_double_eq(bank_value(scene, "ground", 0, 15, 15), 0);
    for (int column = 0; column < 32; column++) {
        if (column >= 14 && column < 18)
            continue;
        ck_assert_double_eq(bank_value(scene, "ground", 0, column, 15), 1);
        ck_assert_double_eq_tol(slope_deg(scene, column, 15), degrees(atan(0.1)), 0.01);
        ck_assert_double_lt(bank_value(scene, "horizon", 16, column, 15), 5.8);
    }
}

static const struct {
    double value;
    GDALDataType type;
    bool tagged;
} VOIDS[] = {
    { -500, GDT_Int16, true },       { NAN, GDT_Float32, false },   { -32768, GDT_Int16, false },
    { 32767, GDT_Int16, false },     { -9999, GDT_Float32, false }, { -3.4e38, GDT_Float32, false },
    { -1.7e308, GDT_Float64, true },
};

START_TEST(voids_make_no_cliff_and_no_shadow)
{
    void_value = VOIDS[_i].value;
    dtm_save("a.tif",
             (struct dtm_file){ .crs = PLAIN_CRS,
                                .type = VOIDS[_i].type,
                                .no_data = VOIDS[_i].tagged ? void_value : 0 },
             holed);
    assert_clean_hole(opened("a.tif"));
    ck_assert_int_eq(strstr(remarks(), "not tagged") != NULL,
                     !VOIDS[_i].tagged && !isnan(void_value));
    struct scene *finer = opened("a.tif --resolution 5");
    for (int column = 4; column < 60; column++)
        ck_assert_double_lt(slope_deg(finer, column, 31), 7);
}
END_TEST

START_TEST(a_mask_marks_voids)
{
    void_value = 4000;
    dtm_save("a.tif", (struct dtm_file){ .crs = PLAIN_CRS, .no_data = void_value }, holed);
    assert_runs("gdal_translate -q -mask mask,1 -a_nodata none a.tif masked.tif");
    assert_clean_hole(opened("masked.tif"));
}
END_TEST

static double trench(double x, double y)
{
    (void)y;
    return -9999 + (x - 95);
}

static double nothing(double x, double y)
{
    (void)x, (void)y;
    return NAN;
}

START_TEST(only_a_mark_that_stands_apart_is_a_void)
{
    dtm_save("trench.tif", (struct dtm_file){ .crs = PLAIN_CRS }, trench);
    ck_assert_double_eq(exact_height_m(opened("trench.tif"), 9, 9), -9999);
    dtm_save("empty.tif", (struct dtm_file){ .crs = PLAIN_CRS }, nothing);
    assert_contains(refusal("empty.tif"), "every cell is a void");
}
END_TEST

static double one_percent(double x, double y)
{
    (void)y;
    return round(x / 100);
}

START_TEST(whole_metres_make_no_terraces_on_finer_cells)
{
    const double cell_m = _i ? 30 : 100;
    dtm_save(
        "a.tif",
        (struct dtm_file){ 64, 16, { 10, cell_m, 0, 0, 0, -cell_m }, PLAIN_CRS, .type = GDT_Int16 },
        one_percent);
    struct scene *scene = opened("a.tif --resolution %g", cell_m / 6);
    for (int column = 30; column < 64 * 6 - 30; column++)
        ck_assert_double_eq_tol(tan(radians(slope_deg(scene, column, 40))), 0.01, 0.0015);
}
END_TEST

static double hills(double x, double y)
{
    return round(900 + 300 * sin(x * 40) * cos(y * 31));
}

/* The grid of an SRTM tile, and of DTED level 1. */
static void save_degree_tile(void)
{
    const double cell = 1.0 / 1200;
    dtm_save("a.tif",
             (struct dtm_file){ 1201,
                                1201,
                                { 6 - cell / 2, cell, 0, 1 + cell / 2, 0, -cell },
                                "EPSG:4326",
                                .type = GDT_Int16 },
             hills);
}

static const char *const FORMATS[][2] = {
    { "gdal_translate -q a.tif N00E006.hgt", "N00E006.hgt" },
    { "gdal_translate -q a.tif N00E006.hgt && mv N00E006.hgt N00E006.HGT", "N00E006.HGT" },
    { "gdal_translate -q a.tif N00E006.hgt && zip -q N00E006.hgt.zip N00E006.hgt",
      "N00E006.hgt.zip" },
    { "gdal_translate -q a.tif N00E006.hgt && gzip -1 N00E006.hgt", "N00E006.hgt.gz" },
    { "gdal_translate -q -of DTED a.tif a.dt1", "a.dt1" },
    { NULL, "a.dem" },
    { "gdal_translate -q -of AAIGrid a.tif a.asc", "a.asc" },
    { "gdal_translate -q a.tif a.nc", "a.nc" },
    { "cp a.tif 'H\u00f6he \u00e9t\u00e9.TIF'", "H\u00f6he~\u00e9t\u00e9.TIF" },
};

START_TEST(every_format_gives_the_same_scene)
{
    save_degree_tile();
    if (FORMATS[_i][0])
        assert_runs("%s && rm -f ./*.aux.xml", FORMATS[_i][0]);
    else
        usgs_dem_copy("a.tif", FORMATS[_i][1]);
    struct scene *tiff = opened("a.tif"), *other = opened("%s", FORMATS[_i][1]);
    ck_assert_str_eq(remarks(), "");
    ck_assert_double_eq(height_gap_m(tiff, other), 0);
    for (int i = 0; i < 6; i++)
        ck_assert_double_eq_tol(tiff->facts.transform[i], other->facts.transform[i], 1e-6);
    ck_assert_double_eq_tol(slope_deg(tiff, 300, 700), slope_deg(other, 300, 700), 0.01);
}
END_TEST

static double waves(double x, double y)
{
    return 900 + 60 * sin(x / 70) * cos(y / 90);
}

START_TEST(tiles_leave_no_seams)
{
    dtm_save("one.tif", (struct dtm_file){ 160, 160, .crs = PLAIN_CRS }, waves);
    char tiles[512] = "";
    for (int i = 0; i < 20; i++) {
        char *name = tiles + strlen(tiles);
        const int column = i % 5, row = i / 5;
        sprintf(name, "t%d.tif", i);
        dtm_save(
            name,
            (struct dtm_file){ 32, 40, { 320 * column, 10, 0, -400 * row, 0, -10 }, PLAIN_CRS },
            waves);
        strcat(name, " ");
    }
    assert_runs("echo notes > read.txt && zip -q tiles.ZIP t*.tif read.txt");
    const char *flags[] = { "", "--resolution 3", "--resolution 25", "--resolution 80" };
    for (size_t i = 0; i < COUNT_OF(flags); i++) {
        struct scene *whole = opened("one.tif %s", flags[i]);
        ck_assert_double_lt(height_gap_m(whole, opened("%s%s", tiles, flags[i])), 1e-3);
        ck_assert_double_lt(height_gap_m(whole, opened("tiles.ZIP %s", flags[i])), 1e-3);
    }
}
END_TEST

START_TEST(a_finer_tile_lies_on_top_and_gaps_are_voids)
{
    dtm_save("coarse.tif", (struct dtm_file){ 8, 8, { 0, 40, 0, 0, 0, -40 }, PLAIN_CRS },
             level_at_100);
    dtm_save("fine.tif", (struct dtm_file){ .transform = { 160, 10, 0, -160, 0, -10 }, PLAIN_CRS },
             x_itself);
    struct scene *scene = opened("coarse.tif fine.tif");
    ck_assert_int_eq(scene->facts.width, 48);
    ck_assert_double_eq_tol(exact_height_m(scene, 5, 5), 100, 1e-3);
    ck_assert_double_eq(exact_height_m(scene, 20, 20), 205);
    ck_assert(isnan(exact_height_m(scene, 40, 5)));
}
END_TEST

START_TEST(a_colour_picture_is_not_terrain)
{
    assert_runs("printf 'P6 2 1 255\\n\\001\\212\\210\\201\\001\\200' > colour.ppm && "
                "printf 'P6 2 1 255\\nAAABBB' > grey.ppm");
    const char *message = refusal("colour.ppm --cell-size 10");
    assert_contains(message, "--image");
    assert_contains(message, "--terrain-rgb");
    ck_assert_double_eq(exact_height_m(opened("grey.ppm --cell-size 10"), 1, 0), 'B');
    /* -10000 + (1 * 65536 + 138 * 256 + 136) / 10, and 129 * 256 + 1 + 128 / 256 - 32768. */
    ck_assert_double_eq_tol(
        exact_height_m(opened("colour.ppm --cell-size 10 --terrain-rgb mapbox"), 0, 0), 100, 1e-3);
    ck_assert_double_eq(
        exact_height_m(opened("colour.ppm --cell-size 10 --terrain-rgb terrarium"), 1, 0), 257.5);
}
END_TEST

START_TEST(a_damaged_or_absent_file_is_named)
{
    dtm_save("a.tif", (struct dtm_file){ 200, 200, .crs = PLAIN_CRS }, waves);
    assert_runs("gdal_translate -q a.tif b.tif && head -c 90000 b.tif > cut.tif && : > empty.tif "
                "&& mkdir folder");
    assert_contains(refusal("cut.tif"), "cut.tif");
    assert_contains(refusal("empty.tif"), "empty.tif");
    assert_contains(refusal("folder"), "folder");
    assert_contains(refusal("a.tif absent.tif"), "absent.tif: No such file");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, feet_give_the_same_slopes_as_metres);
    tcase_add_test(tests, a_grid_in_feet_says_what_it_assumes);
    tcase_add_test(tests, scale_and_offset_are_applied);
    tcase_add_test(tests, warping_shifts_no_vertical_datum);
    tcase_add_loop_test(tests, voids_make_no_cliff_and_no_shadow, 0, COUNT_OF(VOIDS));
    tcase_add_test(tests, a_mask_marks_voids);
    tcase_add_test(tests, only_a_mark_that_stands_apart_is_a_void);
    tcase_add_loop_test(tests, whole_metres_make_no_terraces_on_finer_cells, 0, 2);
    tcase_add_loop_test(tests, every_format_gives_the_same_scene, 0, COUNT_OF(FORMATS));
    tcase_add_test(tests, tiles_leave_no_seams);
    tcase_add_test(tests, a_finer_tile_lies_on_top_and_gaps_are_voids);
    tcase_add_test(tests, a_colour_picture_is_not_terrain);
    tcase_add_test(tests, a_damaged_or_absent_file_is_named);
}
