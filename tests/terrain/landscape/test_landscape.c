/* The built-in landscape, against what is known of real high mountains. */
#include <omp.h>
#include <stdlib.h>

#include "support/memory_scene.h"
#include "support/suite.h"
#include "terrain/cover/land_cover.h"
#include "terrain/landscape/landscape.h"

enum { WIDTH = LANDSCAPE_WIDTH, HEIGHT = LANDSCAPE_HEIGHT, CELLS = WIDTH * HEIGHT };

static float height_m[CELLS], other_m[CELLS];
static uint16_t cover[CELLS];
static struct error error;

static double slope_deg(int cell)
{
    return degrees(atan(hypotf(height_m[cell + 1] - height_m[cell - 1],
                               height_m[cell + WIDTH] - height_m[cell - WIDTH]) /
                        (2 * LANDSCAPE_CELL_M)));
}

/* Alpine slopes gather near the angle of repose, and face every way, not the grid's ways. */
static void check_slopes(void)
{
    double mean_deg = 0, cliffs = 0, ways[16] = { 0 };
    for (int row = 1; row < HEIGHT - 1; row++)
        for (int cell = row * WIDTH + 1; cell < (row + 1) * WIDTH - 1; cell++) {
            const double slope = slope_deg(cell);
            const double facing = atan2f(height_m[cell + 1] - height_m[cell - 1],
                                         height_m[cell + WIDTH] - height_m[cell - WIDTH]);
            mean_deg += slope / CELLS;
            cliffs += (slope > 65) / (double)CELLS;
            ways[lround(facing * 8 / M_PI + 16) % 16] += (slope > 5) * 16.0 / CELLS;
        }
    ck_assert_double_eq_tol(mean_deg, 29, 6);
    ck_assert_double_lt(cliffs, 0.02);
    double on_grid = 0, between = 0;
    for (int way = 0; way < 16; way += 2) {
        ck_assert_double_eq_tol(ways[way], 1, 0.5);
        on_grid += ways[way];
        between += ways[way + 1];
    }
    ck_assert_double_eq_tol(on_grid / between, 1, 0.1);
}

/* Eroded land drains: flood it from the edges, and little water stands. */
static void check_drainage(void)
{
    float *level_m = other_m;
    for (int cell = 0; cell < CELLS; cell++) {
        const int column = cell % WIDTH, row = cell / WIDTH;
        level_m[cell] = column % (WIDTH - 1) && row % (HEIGHT - 1) ? 1e4F : height_m[cell];
    }
    for (int sweep = 0; sweep < 24; sweep++)
        for (int i = WIDTH + 1; i < CELLS - WIDTH - 1; i++) {
            const int cell = sweep % 2 ? CELLS - 1 - i : i, back = sweep % 2 ? -1 : 1;
            const float *above_m = &level_m[cell - back * WIDTH];
            const float spill_m = min_float(min_float(above_m[-1], above_m[1]),
                                            min_float(*above_m, level_m[cell - back]));
            level_m[cell] = min_float(level_m[cell], max_float(height_m[cell], spill_m));
        }
    int flooded = 0;
    for (int cell = 0; cell < CELLS; cell++)
        flooded += level_m[cell] > height_m[cell] + 10;
    ck_assert_double_lt((double)flooded / CELLS, 0.01);
}

static void check_belts(void)
{
    static struct metric metric;
    metric_uniform(&metric, WIDTH, HEIGHT, LANDSCAPE_CELL_M, LANDSCAPE_LATITUDE_DEG,
                   LANDSCAPE_LONGITUDE_DEG);
    const struct terrain terrain = { WIDTH, HEIGHT, height_m, &metric };
    assert_ok(
        terrain_land_cover(&terrain, (struct rect){ 0, 0, WIDTH, HEIGHT }, NULL, cover, &error),
        error);
    double cells[COVER_COUNT] = { 0 }, sum_m[COVER_COUNT] = { 0 };
    for (int cell = 0; cell < CELLS; cell++) {
        cells[cover[cell]]++;
        sum_m[cover[cell]] += height_m[cell];
    }
    for (int kind = 0; kind < COVER_COUNT; kind++)
        ck_assert_msg(cells[kind] > 0.004 * CELLS && cells[kind] < 0.5 * CELLS,
                      "cover %d has %.0f cells", kind, cells[kind]);
    const enum cover upward[] = { COVER_WATER, COVER_FOREST, COVER_SOIL, COVER_SNOW };
    for (size_t i = 1; i < COUNT_OF(upward); i++)
        ck_assert_double_lt(sum_m[upward[i - 1]] / cells[upward[i - 1]],
                            sum_m[upward[i]] / cells[upward[i]]);
}

START_TEST(two_seeds_give_mountains_like_the_alps)
{
    assert_ok(landscape_generate(LANDSCAPE_SEED + _i, height_m, &error), error);
    int strays = 0;
    for (int cell = 0; cell < CELLS; cell++)
        strays += !(height_m[cell] > 500 && height_m[cell] < 4810);
    ck_assert_int_eq(strays, 0);
    check_slopes();
    check_drainage();
    check_belts();
}
END_TEST

START_TEST(the_seed_alone_decides)
{
    omp_set_num_threads(1);
    assert_ok(landscape_generate(7, height_m, &error), error);
    omp_set_num_threads(3);
    assert_ok(landscape_generate(7, other_m, &error), error);
    ck_assert(memcmp((void *)height_m, (void *)other_m, sizeof height_m) == 0);
    assert_ok(landscape_generate(8, other_m, &error), error);
    double gap_m = 0;
    for (int cell = 0; cell < CELLS; cell++)
        gap_m += fabsf(height_m[cell] - other_m[cell]) / CELLS;
    ck_assert_double_gt(gap_m, 100);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, two_seeds_give_mountains_like_the_alps, 0, 2);
    tcase_add_test(tests, the_seed_alone_decides);
}
