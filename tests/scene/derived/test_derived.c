/* Slope, aspect, curvature and the soft skylines, against geometry. */
#include "support/dtms.h"
#include "support/grounds.h"
#include "support/suite.h"

enum { SIDE = 32, MIDDLE = 16 * SIDE + 16 };

/* Falls 3 in 10 to the west and 4 in 10 to the south. */
static double plane_m(double x, double y)
{
    return 1000 + 0.3 * x + 0.4 * y;
}

static double dome_m(double x, double y)
{
    return 1000 - 0.001 * (x - 160) * (x - 160) - 0.0005 * (y + 160) * (y + 160);
}

/* Level ground, and from 200 m east a plateau 100 m high. */
static double step_m(double x, double y)
{
    (void)y;
    return x > 200 ? 100 : 0;
}

static double middle_of(const char *words, const char *program)
{
    scratch_file("read.lut", program);
    assert_runs("terralut render %s --program read.lut --float -o out.tif", words);
    return scratch_band("out.tif", 1, SIDE, SIDE)[MIDDLE];
}

static const char *const WAYS[] = {
    "dem.tif", "kept.tif", "kept.tif --region 8,8,16,16 --output-size 32x32",
    "dem.tif --camera 165,-165,1500 --pitch -89 --fov 10 --size 32x32"
};

static void prepare(map_shape *shape)
{
    dtm_save("dem.tif", (struct dtm_file){ .crs = PLAIN_CRS }, shape);
    assert_runs("terralut prepare dem.tif --horizons 4 -o kept.tif");
}

START_TEST(a_plane_has_its_slope_and_aspect)
{
    prepare(plane_m);
    ck_assert_double_eq_tol(middle_of(WAYS[_i], "pass display = a(slope)"), 26.565, 0.01);
    ck_assert_double_eq_tol(middle_of(WAYS[_i], "pass display = a(aspect)"), 216.870, 0.02);
}
END_TEST

START_TEST(a_dome_has_the_sum_of_its_second_derivatives)
{
    prepare(dome_m);
    ck_assert_double_eq_tol(middle_of(WAYS[_i], "pass display = a(curvature)"), 0.003, 3e-5);
}
END_TEST

START_TEST(programs_keep_their_own_names_and_files_do_not_grow)
{
    prepare(plane_m);
    ck_assert_double_eq_tol(middle_of("kept.tif", "bank slope = 7\npass display = a(slope)"), 7,
                            1e-4);
    ck_assert_double_eq_tol(
        middle_of("kept.tif", "pass display = if has(aspect) then a(aspect) else 3"), 3, 1e-4);
    ck_assert_double_eq_tol(middle_of("kept.tif --bank slope=dem.tif", "pass display = a(slope)"),
                            plane_m(165, -165), 0.01);
    ck_assert_int_eq(opened("kept.tif")->bank_count, 6); /* as release 1 wrote */
}
END_TEST

START_TEST(a_step_raises_the_soft_horizon_on_its_own_side)
{
    prepare(step_m);
    /* The plateau's first cell is 40 m away. */
    ck_assert_double_eq_tol(middle_of(WAYS[_i], "pass display = a(soft_horizon[18])"), 68.2, 0.1);
    ck_assert_double_eq_tol(middle_of(WAYS[_i], "pass display = a(soft_horizon[54])"), 0, 0.01);
    /* The cos^2 of the skyline is 1 on five sides, 0.138 to the east, and 0.242 on two diagonals.
     */
    ck_assert_double_eq_tol(middle_of(WAYS[_i], "pass display = a(soft_sky)"), 0.7028, 0.002);
}
END_TEST

static double long_step_m(double x, double y)
{
    return step_m(x - 5000, y);
}

START_TEST(a_large_plan_gives_nearly_the_same_from_its_reduced_copy)
{
    dtm_save("dem.tif", (struct dtm_file){ 1001, 601, .crs = PLAIN_CRS }, long_step_m);
    struct scene *scene = opened("dem.tif");
    ck_assert_double_eq_tol(bank_value(scene, "soft_horizon", 18, 508, 600),
                            atan(100 / 125.0) * 180 / M_PI, 1);
    ck_assert_double_eq_tol(bank_value(scene, "soft_sky", 0, 1000, 0), 1, 1e-6);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_plane_has_its_slope_and_aspect, 0, 4);
    tcase_add_loop_test(tests, a_dome_has_the_sum_of_its_second_derivatives, 0, 4);
    tcase_add_test(tests, programs_keep_their_own_names_and_files_do_not_grow);
    tcase_add_loop_test(tests, a_step_raises_the_soft_horizon_on_its_own_side, 0, 2);
    tcase_add_test(tests, a_large_plan_gives_nearly_the_same_from_its_reduced_copy);
}
