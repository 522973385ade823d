#include <stdlib.h>

#include "support/grounds.h"
#include "support/memory_scene.h"
#include "support/suite.h"
#include "terrain/cover/land_cover.h"

enum { SIDE = 240, CELLS = SIDE * SIDE };

static float albedo[3 * CELLS];
static uint16_t cover[CELLS];

static double cone_m(double east_m, double north_m)
{
    return 6500 - 0.45 * hypot(east_m - 12000, north_m + 12000);
}

static double basin_m(double east_m, double north_m)
{
    return fmax(800, 0.4 * hypot(east_m - 3600, north_m + 3600));
}

static double highland_m(double east_m, double north_m)
{
    return 2200 + rugged_m(east_m, north_m);
}

static struct ground *placed(ground_shape *shape, double cell_m, double latitude_deg)
{
    struct ground *ground = ground_of(SIDE, SIDE, cell_m, shape);
    metric_uniform(&ground->metric, SIDE, SIDE, cell_m, latitude_deg, 10);
    return ground;
}

static void cover_all(const struct ground *ground)
{
    struct error error;
    assert_ok(terrain_land_cover(&ground->terrain, (struct rect){ 0, 0, SIDE, SIDE }, albedo, cover,
                                 &error),
              error);
}

/* The height above which there are as many cells as snow covers, in some rows. */
static double snow_line_m(int first_row, int rows)
{
    int snowy = 0;
    for (int cell = first_row * SIDE; cell < (first_row + rows) * SIDE; cell++)
        snowy += cover[cell] == COVER_SNOW;
    return 6500 - 0.45 * 100 * sqrt(snowy * ((double)SIDE / rows) / M_PI);
}

/* Kilimanjaro, the Alps and southern Norway. */
START_TEST(snow_and_trees_end_near_their_real_heights)
{
    const struct {
        double latitude_deg, snow_m, trees_m;
    } places[] = { { -3, 5000, 3600 }, { 46.5, 2900, 2100 }, { 61, 1650, 1000 } },
      place = places[_i];
    const struct ground *ground = placed(cone_m, 100, place.latitude_deg);
    cover_all(ground);
    float highest_tree_m = 0;
    for (int cell = 0; cell < CELLS; cell++)
        if (cover[cell] == COVER_FOREST)
            highest_tree_m = fmaxf(highest_tree_m, ground->height_m[cell]);
    ck_assert_double_eq_tol(snow_line_m(0, SIDE), place.snow_m, 400);
    ck_assert_double_eq_tol(highest_tree_m, place.trees_m, 400);
}
END_TEST

START_TEST(snow_reaches_lower_on_the_side_away_from_the_sun)
{
    const int hemisphere = _i ? 1 : -1;
    cover_all(placed(cone_m, 100, 45 * hemisphere));
    ck_assert_double_gt(hemisphere * (snow_line_m(SIDE / 2, SIDE / 2) - snow_line_m(0, SIDE / 2)),
                        50);
}
END_TEST

START_TEST(a_dead_level_floor_is_a_lake_up_to_its_shore)
{
    const struct ground *ground = placed(basin_m, 30, 46);
    cover_all(ground);
    int wrong = 0;
    for (int cell = 0; cell < CELLS; cell++)
        wrong += (cover[cell] == COVER_WATER) != (ground->height_m[cell] == 800);
    ck_assert_int_eq(wrong, 0);
}
END_TEST

START_TEST(colours_are_physical_even_beside_voids)
{
    struct ground *ground = placed(highland_m, 10, 46);
    for (int cell = 0; cell < CELLS; cell += 997)
        ground->height_m[cell] = cell % 2 ? NAN : 3e38F;
    cover_all(ground);
    int strays = 0;
    for (int i = 0; i < 3 * CELLS; i++)
        strays += !(albedo[i] > 0 && albedo[i] < 1);
    ck_assert_int_eq(strays, 0);
}
END_TEST

START_TEST(nothing_grows_on_the_moon)
{
    struct ground *ground = placed(basin_m, 30, 46);
    ground->metric.radius_m = 1737400;
    cover_all(ground);
    int rocks = 0;
    for (int cell = 0; cell < CELLS; cell++)
        rocks += cover[cell] == COVER_ROCK;
    ck_assert_int_eq(rocks, CELLS);
}
END_TEST

START_TEST(a_piece_matches_the_whole)
{
    const struct ground *ground = placed(highland_m, 10, 46);
    const struct rect rect = { 37, 141, 150, 60 };
    static float piece[3 * 150 * 60];
    struct error error;
    cover_all(ground);
    assert_ok(terrain_land_cover(&ground->terrain, rect, piece, NULL, &error), error);
    for (int line = 0; line < 3 * 60; line++)
        ck_assert_mem_eq(&piece[line * 150],
                         &albedo[line / 60 * CELLS + (rect.y + line % 60) * SIDE + rect.x],
                         150 * sizeof *piece);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, snow_and_trees_end_near_their_real_heights, 0, 3);
    tcase_add_loop_test(tests, snow_reaches_lower_on_the_side_away_from_the_sun, 0, 2);
    tcase_add_test(tests, a_dead_level_floor_is_a_lake_up_to_its_shore);
    tcase_add_test(tests, colours_are_physical_even_beside_voids);
    tcase_add_test(tests, nothing_grows_on_the_moon);
    tcase_add_test(tests, a_piece_matches_the_whole);
}
