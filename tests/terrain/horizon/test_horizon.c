#include <omp.h>
#include <string.h>

#include "support/grounds.h"
#include "support/ray_march.h"
#include "support/suite.h"
#include "terrain/horizon/horizon.h"

enum { WIDTH = 300, HEIGHT = 170, CELLS = WIDTH * HEIGHT };

static const struct rect WHOLE = { 0, 0, WIDTH, HEIGHT };

static void sweep(const struct ground *ground, struct rect rect, double azimuth_deg, float *into)
{
    struct error error;
    for (size_t i = 0; i < area(rect.width, rect.height); i++)
        into[i] = NAN;
    assert_ok(terrain_horizon(&ground->terrain, rect, azimuth_deg, into, &error), error);
}

static double horizon_deg(const struct ground *ground, int column, int row, double azimuth_deg)
{
    float found_deg = 0;
    sweep(ground, (struct rect){ column, row, 1, 1 }, azimuth_deg, &found_deg);
    return found_deg;
}

static double sky_view(const struct ground *ground, int column, int row)
{
    struct error error;
    float share = 0;
    assert_ok(
        terrain_sky_view(&ground->terrain, (struct rect){ column, row, 1, 1 }, &share, &error),
        error);
    return share;
}

START_TEST(a_far_peak_shows_over_a_near_bump)
{
    struct ground *row = ground_of(5, 1, 10, NULL), *column = ground_of(1, 5, 10, NULL);
    row->height_m[1] = column->height_m[1] = 10;
    row->height_m[4] = column->height_m[4] = 100;
    ck_assert_double_eq_tol(horizon_deg(row, 0, 0, 90), 68.2, 0.01);
    ck_assert_double_eq_tol(horizon_deg(column, 0, 0, 180), 68.2, 0.01);
}
END_TEST

static double pyramid_m(double east_m, double north_m)
{
    return 500 - fmax(fabs(east_m - 500), fabs(north_m + 500));
}

START_TEST(a_pyramids_edge_climbs_at_35_degrees)
{
    const struct ground *ground = ground_of(101, 101, 10, pyramid_m);
    const int column = _i < 2 ? 10 : 90, row = _i == 0 || _i == 3 ? 90 : 10;
    ck_assert_double_eq_tol(horizon_deg(ground, column, row, 45 + 90 * _i), 35.26, 0.01);
}
END_TEST

START_TEST(the_earth_curves_away)
{
    struct ground *ground = ground_of(1001, 3, 100, NULL);
    for (int row = 0; row < 3; row++)
        ground->height_m[cell_index(1000, row, 1001)] = 2000;
    for (int column = 0; column < 1000; column += 111) {
        const double turn = (1000 - column) * 100 / EARTH_RADIUS_M, top_m = EARTH_RADIUS_M + 2000;
        ck_assert_double_eq_tol(
            horizon_deg(ground, column, 1, 90),
            degrees(atan2(top_m * cos(turn) - EARTH_RADIUS_M, top_m * sin(turn))), 0.005);
    }
    const double dip_deg = degrees(acos(EARTH_RADIUS_M / (EARTH_RADIUS_M + 2000)));
    ck_assert_double_eq_tol(horizon_deg(ground, 1000, 1, 90), -dip_deg, 0.005);
}
END_TEST

/* Each row is narrower than the last, so the sweep works in many patches. */
START_TEST(shadows_on_a_whole_moon_agree_with_a_ray_march)
{
    static float found_deg[CELLS];
    struct ground *ground = ground_of(WIDTH, HEIGHT, 10, rugged_m);
    ground->metric.radius_m = 1.7e6;
    for (int i = 0; i < METRIC_KNOTS * METRIC_KNOTS; i++) {
        const int row = i / METRIC_KNOTS;
        ground->metric.knots[row][i % METRIC_KNOTS].axes =
            (struct cell_axes){ 1e4 * cos(1.2 * row / METRIC_KNOTS), 0, 0, -1e4 };
    }
    for (int cell = 0; cell < CELLS; cell++)
        ground->height_m[cell] *= 50;
    sweep(ground, WHOLE, 100, found_deg);
    struct agreement agreement = { 0 };
    for (int cell = 0; cell < CELLS; cell += 7)
        agreement_add(&agreement,
                      marched_horizon_deg(&ground->terrain, cell % WIDTH, cell / WIDTH, 100, 0.5) <
                          1,
                      found_deg[cell] < 1);
    assert_agreement(agreement, 0.99);
}
END_TEST

/* From a fine ray march, over the first 700 cells of a strip. */
static double strip_error_deg(int length, bool tall, double azimuth_deg)
{
    enum { THIN = 6 };
    static float found_deg[1500 * THIN];
    const int width = tall ? THIN : length, height = tall ? length : THIN;
    const struct ground *ground = ground_of(width, height, 10, rugged_m);
    sweep(ground, (struct rect){ 0, 0, width, height }, azimuth_deg, found_deg);
    double sum_deg = 0;
    for (int along = 1; along <= 700; along++) {
        const int lane = 1 + along % (THIN - 2);
        const int column = tall ? lane : along, row = tall ? along : lane;
        const double found = found_deg[cell_index(column, row, width)];
        const double marched = marched_horizon_deg(&ground->terrain, column, row, azimuth_deg, 0.1);
        sum_deg += fabs(fmax(marched, 0) - fmax(found, 0));
        if (along % 101 == 0)
            ck_assert_double_eq_tol(horizon_deg(ground, column, row, azimuth_deg), found, 1e-3);
    }
    return sum_deg / 700;
}

/* A strip of 1,000 cells is swept in bands. On one of 1,500, each ray is followed. */
START_TEST(a_thin_grid_is_as_true_as_a_swept_one)
{
    const double azimuth_deg = (const double[]){ 0, 12, 45, 84, 90, 150, 200, 265, 300 }[_i / 2];
    ck_assert_double_lt(strip_error_deg(1500, _i % 2, azimuth_deg),
                        strip_error_deg(1000, _i % 2, azimuth_deg) + 0.005);
}
END_TEST

static double ramp_m(double east_m, double north_m)
{
    return 5000 + 0.6 * east_m + 0.3 * north_m;
}

static const struct cell_axes GRIDS[] = {
    { 10, 0, 0, -10 }, { 10, 0, 0, 10 }, { 6, 0, 0, -17 }, { 8, 6, 6, -8 }, { 0, 10, 10, 0 },
};

START_TEST(a_ramp_is_its_own_horizon_along_true_azimuths)
{
    const struct ground *ground = ground_with_axes(90, 70, GRIDS[_i], ramp_m);
    for (int azimuth_deg = -20; azimuth_deg < 150; azimuth_deg += 7) {
        const struct vector towards = direction_towards(azimuth_deg, 0);
        ck_assert_double_eq_tol(horizon_deg(ground, 45, 35, azimuth_deg),
                                degrees(atan(0.6 * towards.east + 0.3 * towards.north)), 0.02);
    }
}
END_TEST

START_TEST(horizons_are_continuous_across_each_45_degrees)
{
    static float found_deg[3][CELLS];
    const struct ground *ground = ground_with_axes(WIDTH, HEIGHT, GRIDS[_i], rugged_m);
    for (int azimuth_deg = 0; azimuth_deg < 360; azimuth_deg += 45) {
        double change_deg = 0;
        for (int i = 0; i < 3; i++)
            sweep(ground, WHOLE, azimuth_deg + 0.1 * (i - 1), found_deg[i]);
        for (int cell = 0; cell < CELLS; cell++)
            change_deg += fabsf(found_deg[0][cell] - found_deg[1][cell]) +
                          fabsf(found_deg[2][cell] - found_deg[1][cell]);
        ck_assert_msg(change_deg / (2 * CELLS) < 0.1, "%g at %d", change_deg / (2 * CELLS),
                      azimuth_deg);
    }
    sweep(ground, WHOLE, 0, found_deg[0]);
    sweep(ground, WHOLE, 360, found_deg[1]);
    ck_assert_mem_eq(found_deg[0], found_deg[1], sizeof found_deg[0]);
}
END_TEST

START_TEST(shadows_agree_with_a_ray_march)
{
    static float found_deg[CELLS];
    const struct ground *ground = ground_with_axes(WIDTH, HEIGHT, GRIDS[_i], rugged_m);
    struct agreement agreement = { 0 };
    for (int turn = 0; turn < 8; turn++) {
        const double azimuth_deg = 11 + 47 * turn;
        sweep(ground, WHOLE, azimuth_deg, found_deg);
        for (int cell = turn; cell < CELLS; cell += 41) {
            const double marched_deg =
                marched_horizon_deg(&ground->terrain, cell % WIDTH, cell / WIDTH, azimuth_deg, 0.5);
            for (int sun_deg = 5; sun_deg <= 25; sun_deg += 5)
                agreement_add(&agreement, marched_deg < sun_deg, found_deg[cell] < sun_deg);
        }
    }
    assert_agreement(agreement, 0.995);
}
END_TEST

/* As on a polar grid: true north turns by 40 degrees from one side to the other. */
START_TEST(north_may_turn_across_the_grid)
{
    static float found_deg[CELLS];
    struct ground *ground = ground_of(WIDTH, HEIGHT, 10, ramp_m);
    for (int i = 0; i < METRIC_KNOTS * METRIC_KNOTS; i++) {
        const double turn = radians(40.0 * (i % METRIC_KNOTS) / (METRIC_KNOTS - 1));
        ground->metric.knots[i / METRIC_KNOTS][i % METRIC_KNOTS].axes =
            (struct cell_axes){ 10 * cos(turn), 10 * sin(turn), 10 * sin(turn), -10 * cos(turn) };
    }
    sweep(ground, WHOLE, 20, found_deg);
    for (int x = 10; x < WIDTH - 10; x += 7)
        ck_assert_double_eq_tol(found_deg[cell_index(x, 100, WIDTH)],
                                marched_horizon_deg(&ground->terrain, x, 100, 20, 0.5), 1);
}
END_TEST

START_TEST(neither_threads_nor_the_rectangle_change_a_bit)
{
    static float whole_deg[CELLS], part_deg[CELLS];
    const struct ground *ground = ground_of(WIDTH, HEIGHT, 10, rugged_m);
    const struct rect part = { 83, 41, 150, 77 };
    omp_set_num_threads(1);
    sweep(ground, WHOLE, 17 + 45 * _i, whole_deg);
    omp_set_num_threads(3);
    sweep(ground, part, 17 + 45 * _i, part_deg);
    for (int y = 0; y < part.height; y++)
        ck_assert_mem_eq(part_deg + cell_index(0, y, part.width),
                         whole_deg + cell_index(part.x, part.y + y, WIDTH),
                         part.width * sizeof(float));
}
END_TEST

START_TEST(voids_cast_nothing_and_hide_nothing)
{
    static float found_deg[CELLS];
    struct ground *ground = ground_of(WIDTH, HEIGHT, 10, NULL);
    for (int cell = 0; cell < CELLS; cell++)
        ground->height_m[cell] = cell % WIDTH >= 280 ? 500 : cell % WIDTH / 20 == 7 ? NAN : 0;
    sweep(ground, WHOLE, 263, found_deg);
    for (int cell = 0; cell < CELLS; cell++)
        ck_assert_float_le(found_deg[cell], 0.001F);
    for (int column = 100; column < 140; column++)
        ck_assert_double_eq_tol(horizon_deg(ground, column, 85, 83),
                                degrees(atan(500 * sin(radians(83)) / (2800 - 10 * column))), 0.02);
}
END_TEST

/* An open slope sees (1 + cos slope) / 2. */
START_TEST(open_ground_sees_the_sky_above_its_plane)
{
    ck_assert_double_eq_tol(sky_view(ground_of(61, 61, 10, NULL), 30, 30), 1, 1e-4);
    ck_assert_double_eq_tol(sky_view(ground_of(61, 61, 10, ramp_m), 30, 30),
                            (1 + cos(atan(hypot(0.6, 0.3)))) / 2, 0.002);
}
END_TEST

static double funnel_m(double east_m, double north_m)
{
    return fmax(0, hypot(east_m - 1000, north_m + 1000) - 400) * 1.5;
}

static double crater_m(double east_m, double north_m)
{
    return fmin(funnel_m(east_m, north_m), 600);
}

/* Level ground under a rim at elevation e sees cos^2 e. */
START_TEST(a_craters_floor_sees_a_cap_of_sky)
{
    ck_assert_double_eq_tol(sky_view(ground_of(201, 201, 10, crater_m), 100, 100),
                            pow(cos(atan2(600, 800)), 2), 0.004);
}
END_TEST

static double bowl_m(double east_m, double north_m)
{
    const double from_axis_m = fmin(hypot(east_m - 1000, north_m + 1000), 800);
    return 1000 - sqrt(1000 * 1000 - from_axis_m * from_axis_m);
}

/* Every point inside a sphere sees a cap in proportion to its area, however it slopes. */
START_TEST(a_spherical_bowl_sees_the_same_sky_everywhere)
{
    const struct ground *ground = ground_of(201, 201, 10, bowl_m);
    for (int step = 0; step < 60; step += 10)
        ck_assert_double_eq_tol(sky_view(ground, 100 + step, 100 - step / 2), 1 - 400.0 / 2000,
                                0.004);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_far_peak_shows_over_a_near_bump);
    tcase_add_loop_test(tests, a_pyramids_edge_climbs_at_35_degrees, 0, 4);
    tcase_add_test(tests, the_earth_curves_away);
    tcase_add_loop_test(tests, a_thin_grid_is_as_true_as_a_swept_one, 0, 18);
    tcase_add_test(tests, shadows_on_a_whole_moon_agree_with_a_ray_march);
    tcase_add_loop_test(tests, a_ramp_is_its_own_horizon_along_true_azimuths, 0, COUNT_OF(GRIDS));
    tcase_add_loop_test(tests, horizons_are_continuous_across_each_45_degrees, 0, 3);
    tcase_add_loop_test(tests, shadows_agree_with_a_ray_march, 0, COUNT_OF(GRIDS));
    tcase_add_test(tests, north_may_turn_across_the_grid);
    tcase_add_loop_test(tests, neither_threads_nor_the_rectangle_change_a_bit, 0, 8);
    tcase_add_test(tests, voids_cast_nothing_and_hide_nothing);
    tcase_add_test(tests, open_ground_sees_the_sky_above_its_plane);
    tcase_add_test(tests, a_craters_floor_sees_a_cap_of_sky);
    tcase_add_test(tests, a_spherical_bowl_sees_the_same_sky_everywhere);
}
