/* Pieces, crops and far terrain give the picture that one run in ample memory gives. */
#include <stdlib.h>
#include <string.h>

#include "prepare/plan/pieces.h"
#include "support/dtms.h"
#include "support/grounds.h"
#include "support/suite.h"

static double largest_gap(const char *one, const char *other, int band, int width, int height)
{
    const float *these = scratch_band(one, band, width, height),
                *those = scratch_band(other, band, width, height);
    double gap = 0;
    for (size_t i = 0; i < area(width, height); i++)
        gap = worse(gap, fabsf(these[i] - those[i]));
    return gap;
}

static double rugged_with_a_void(double x, double y)
{
    return hypot(x - 300, y + 300) < 100 ? NAN : rugged_m(x, y);
}

START_TEST(jobs_under_gnu_parallel_mosaic_to_within_a_code)
{
    dtm_save("dem.tif", (struct dtm_file){ 200, 160, .crs = PLAIN_CRS }, rugged_with_a_void);
    const char *render = "terralut render dem.tif --albedo landcover --time 2025-03-01T16:00Z";
    assert_runs(
        "%s -o whole.tif && "
        "HOME=$PWD parallel -j 2 %s --extent '{1},{2},$(({1}+1005)),$(({2}+805))' -o part_{#}.tif "
        "::: 0 1005 ::: -1600 -795 && gdalbuildvrt -q mosaic.vrt part_*.tif",
        render, render);
    for (int band = 1; band <= 4; band++)
        ck_assert_double_le(largest_gap("whole.tif", "mosaic.vrt", band, 200, 160), 1);
}
END_TEST

START_TEST(gdal_reads_the_scene_file_of_a_strip)
{
    const int width = _i ? 3 : 600, height = _i ? 600 : 3;
    dtm_save("dem.tif", (struct dtm_file){ width, height, .crs = PLAIN_CRS }, rugged_m);
    assert_runs("terralut prepare dem.tif --horizons 4 -o scene.tif && terralut info scene.tif && "
                "terralut render dem.tif --horizons 4 -o whole.tif && "
                "terralut render scene.tif -o file.tif && "
                "for page in $(gdalinfo scene.tif | sed -n 's/.*SUBDATASET.*NAME=//p' | tail -n 2)"
                " scene.tif; do gdal_translate -q $page page.tif || exit 1; done");
    ck_assert_double_eq(largest_gap("whole.tif", "file.tif", 1, width, height), 0);
}
END_TEST

START_TEST(pieces_give_what_one_piece_gives)
{
    const struct scene_facts size = { .width = 9000, .height = 100 };
    ck_assert_int_gt(pieces_of(&size, &(struct ground_options){ .memory_mb = 200 }).count, 2);
    dtm_save("dem.tif", (struct dtm_file){ 900, 10, { 0, 100, 0, 0, 0, -100 }, PLAIN_CRS },
             rugged_m);
    const char *dtm = "dem.tif --resolution 10 --horizons 4";
    assert_runs(
        "terralut render %s -o whole.tif && terralut render %s --memory 200 -o pieces.tif && "
        "terralut prepare %s --memory 200 -o scene.tif && terralut render scene.tif --memory 200 "
        "-o file.tif",
        dtm, dtm, dtm);
    for (int band = 1; band <= 3; band++) {
        ck_assert_double_eq(largest_gap("whole.tif", "pieces.tif", band, 9000, 100), 0);
        ck_assert_double_eq(largest_gap("whole.tif", "file.tif", band, 9000, 100), 0);
    }
}
END_TEST

/* A slope that rises to the north, and 5 km to its east a range 1,500 m high. */
static double slope_and_range(double x, double y)
{
    return x < 1000 ? clamp((y + 3500) / 2, 0, 200) : 3 * clamp(1000 - fabs(x - 6000), 0, 500);
}

/* With 1 m cells, the DTM is too large to hold and the range lies far beyond the margin. */
START_TEST(far_terrain_casts_its_shadow_from_a_coarse_copy)
{
    dtm_save("dem.tif", (struct dtm_file){ 700, 700, .crs = PLAIN_CRS }, slope_and_range);
    struct scene *crop = opened("dem.tif --resolution 1 --extent 400,-3450,600,-3150");
    for (int row = 0; row < 300; row += 23) {
        const double rise_m = 1500 - slope_and_range(500, -3150.5 - row);
        ck_assert_double_eq_tol(aimed_horizon_deg(crop, 90, 100, row), degrees(atan(rise_m / 5000)),
                                0.15);
    }
    struct scene *held = opened("dem.tif --extent 400,-3450,600,-3150");
    ck_assert_double_eq_tol(bank_value(crop, "sky_view", 0, 100, 150),
                            bank_value(held, "sky_view", 0, 10, 15), 0.003);
}
END_TEST

START_TEST(crops_of_a_large_dtm_are_lit_alike)
{
    dtm_save("dem.tif", (struct dtm_file){ 700, 700, .crs = PLAIN_CRS }, slope_and_range);
    struct scene *low = opened("dem.tif --resolution 1 --extent 2000,-200,2100,-100");
    struct scene *high = opened("dem.tif --resolution 1 --extent 6000,-6200,6100,-6100");
    ck_assert_double_eq(low->facts.observer_altitude_m, high->facts.observer_altitude_m);
    ck_assert_double_eq(low->facts.latitude_deg, high->facts.latitude_deg);
    const char *names[] = { "height", "depth", "normal", "ground" };
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        struct error error;
        const struct bank *one = scene_bank(low, names[i], &error),
                          *other = scene_bank(high, names[i], &error);
        ck_assert(one->coding.low == other->coding.low && one->coding.high == other->coding.high);
        ck_assert_mem_eq(one->used, other->used, sizeof one->used);
        ck_assert_mem_eq(one->bulk, other->bulk, sizeof one->bulk);
    }
}
END_TEST

START_TEST(a_long_run_says_its_size_first)
{
    dtm_save("dem.tif", (struct dtm_file){ .crs = PLAIN_CRS }, rugged_m);
    /* The size limit ends the run at its first tile. */
    const struct outcome *ran =
        run("ulimit -f 8; terralut prepare dem.tif --resolution 0.25 --horizons 720 -o scene.tif");
    assert_contains(ran->err, "1280 x 1280 cells and 720 horizons: at most 3.");
}
END_TEST

START_TEST(a_view_of_more_terrain_than_memory_holds_is_drawn)
{
    dtm_save("dem.tif", (struct dtm_file){ 3000, 3000, .crs = PLAIN_CRS, .type = GDT_Byte },
             slope_and_range);
    assert_runs("terralut render dem.tif --view auto --size 160x90 --program shade --memory 200 "
                "-o view.tif");
    const float *view = scratch_band("view.tif", 1, 160, 90);
    ck_assert_float_gt(view[cell_index(80, 80, 160)], 0);
}
END_TEST

void add_tests(TCase *tests)
{
    if (system("command -v parallel >/dev/null") == 0)
        tcase_add_test(tests, jobs_under_gnu_parallel_mosaic_to_within_a_code);
    else
        skip_test(jobs_under_gnu_parallel_mosaic_to_within_a_code, "GNU parallel is not installed");
    tcase_add_loop_test(tests, gdal_reads_the_scene_file_of_a_strip, 0, 2);
    tcase_add_test(tests, pieces_give_what_one_piece_gives);
    tcase_add_test(tests, far_terrain_casts_its_shadow_from_a_coarse_copy);
    tcase_add_test(tests, crops_of_a_large_dtm_are_lit_alike);
    tcase_add_test(tests, a_long_run_says_its_size_first);
    tcase_add_test(tests, a_view_of_more_terrain_than_memory_holds_is_drawn);
}
