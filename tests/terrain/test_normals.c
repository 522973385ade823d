#include "support/grounds.h"
#include "support/suite.h"
#include "terrain/normals.h"

enum { WIDTH = 150, HEIGHT = 40, CELLS = WIDTH * HEIGHT };

static const struct rect WHOLE = { 0, 0, WIDTH, HEIGHT };
static uint16_t codes[2][CELLS];

static struct vector normal_at(size_t cell)
{
    const struct coding coding = CODING_OF_NORMALS;
    return direction_from_pair(coding_decode(&coding, codes[0][cell]),
                               coding_decode(&coding, codes[1][cell]));
}

static void assert_rises(size_t cell, double east, double north, double within_deg)
{
    const double cosine = dot(normal_at(cell), (struct vector){ -east, -north, 1 }) /
                          sqrt(1 + east * east + north * north);
    ck_assert_double_lt(degrees(acos(fmin(cosine, 1))), within_deg);
}

static double plane_m(double east_m, double north_m)
{
    return 0.5 * east_m - 0.25 * north_m;
}

static const struct cell_axes GRIDS[] = {
    { 10, 0, 0, -10 },     /* north up */
    { 10, 0, 0, 10 },      /* south up */
    { 15.5, 0, 0, -30.9 }, /* oblong */
    { 8, 6, 6, -8 },       /* rotated */
    { 0, 10, 10, 0 },      /* northing first */
    { 10, 2, 3, -12 },     /* sheared */
};

START_TEST(a_plane_has_one_normal_on_any_grid_out_to_its_edges)
{
    terrain_normals(&ground_with_axes(WIDTH, HEIGHT, GRIDS[_i], plane_m)->terrain, WHOLE, codes[0],
                    codes[1]);
    for (size_t cell = 0; cell < CELLS; cell++)
        assert_rises(cell, 0.5, -0.25, 0.005);
}
END_TEST

START_TEST(voids_make_no_cliffs)
{
    struct ground *ground = ground_of(WIDTH, HEIGHT, 10, plane_m);
    for (int i = 0; i < 5 * 7; i++)
        ground->height_m[cell_index(60 + i % 7, 10 + i / 7, WIDTH)] = NAN;
    ground->height_m[cell_index(20, 20, WIDTH)] = ground->height_m[0] = NAN;
    terrain_normals(&ground->terrain, WHOLE, codes[0], codes[1]);
    for (size_t cell = 0; cell < CELLS; cell++) {
        const double share = isnan(ground->height_m[cell]) ? 0 : 1;
        assert_rises(cell, 0.5 * share, -0.25 * share, 0.005);
    }
}
END_TEST

static double bowl_m(double east_m, double north_m)
{
    return (east_m * east_m + 2 * north_m * north_m) / 1000;
}

START_TEST(a_bowl_has_its_gradient_with_no_half_cell_shift)
{
    terrain_normals(&ground_of(WIDTH, HEIGHT, 10, bowl_m)->terrain, WHOLE, codes[0], codes[1]);
    for (int y = 1; y < HEIGHT - 1; y++)
        for (int x = 1; x < WIDTH - 1; x++)
            assert_rises(cell_index(x, y, WIDTH), 0.02 * x, -0.04 * y, 0.005);
}
END_TEST

START_TEST(cells_that_narrow_from_row_to_row_steepen_the_slope)
{
    struct ground *ground = ground_of(WIDTH, HEIGHT, 10, plane_m);
    for (int row = 0; row < METRIC_KNOTS; row++)
        for (int column = 0; column < METRIC_KNOTS; column++)
            ground->metric.knots[row][column].axes.column_east_m =
                5 + 5.0 * row / (METRIC_KNOTS - 1);
    terrain_normals(&ground->terrain, WHOLE, codes[0], codes[1]);
    for (int y = 0; y < HEIGHT; y++)
        assert_rises(cell_index(70, y, WIDTH), 5 / (5 + 5 * (y + 0.5) / HEIGHT), -0.25, 0.005);
}
END_TEST

START_TEST(a_part_equals_the_whole)
{
    const struct terrain *terrain = &ground_of(WIDTH, HEIGHT, 10, rugged_m)->terrain;
    const struct rect part = { 37, 5, 101, 30 };
    static uint16_t east[CELLS], north[CELLS];
    terrain_normals(terrain, WHOLE, codes[0], codes[1]);
    terrain_normals(terrain, part, east, north);
    for (int i = 0; i < part.width * part.height; i++) {
        const size_t cell = cell_index(part.x + i % part.width, part.y + i / part.width, WIDTH);
        ck_assert(east[i] == codes[0][cell] && north[i] == codes[1][cell]);
    }
}
END_TEST

START_TEST(one_row_and_one_cell_work)
{
    terrain_normals(&ground_of(9, 1, 10, plane_m)->terrain, (struct rect){ 0, 0, 9, 1 }, codes[0],
                    codes[1]);
    assert_rises(4, 0.5, 0, 0.005);
    terrain_normals(&ground_of(1, 1, 10, plane_m)->terrain, (struct rect){ 0, 0, 1, 1 }, codes[0],
                    codes[1]);
    assert_rises(0, 0, 0, 0.005);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_plane_has_one_normal_on_any_grid_out_to_its_edges, 0,
                        COUNT_OF(GRIDS));
    tcase_add_test(tests, voids_make_no_cliffs);
    tcase_add_test(tests, a_bowl_has_its_gradient_with_no_half_cell_shift);
    tcase_add_test(tests, cells_that_narrow_from_row_to_row_steepen_the_slope);
    tcase_add_test(tests, a_part_equals_the_whole);
    tcase_add_test(tests, one_row_and_one_cell_work);
}
