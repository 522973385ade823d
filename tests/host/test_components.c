/* Formulas over a direction, from component banks where they allow it. */
#include <stdio.h>

#include "host/inspect.h"
#include "support/rig.h"
#include "support/speckle.h"
#include "support/suite.h"

enum { WIDTH = 301, HEIGHT = 41 };

static const struct aspect SUN = { 290, 12, 20 };

static const struct {
    const char *formula;
    bool by_components;
} LAWS[] = {
    { "max(0, dot(sun, x))", true },
    { "(dot(x, sun) * 2 + 1) ^ 2 / 9 - dot(-sun, x) / 4", true },
    { "max(dot(sun, x), 0) ^ 40", true }, /* explodes if the sum's codes may exceed 1 */
    { "up(x)", true },
    { "-east(x) - north(x)", true },
    { "dot(sun, x) * up(x)", false },
    { "max(east(x), north(x))", false },
};

static double law_at(int law, struct vector n)
{
    const struct vector sun = direction_towards(SUN.sun_azimuth_deg, SUN.sun_elevation_deg);
    const double i = sun.east * n.east + sun.north * n.north + sun.up * n.up;
    return (double[]){ fmax(0, i),           pow(2 * i + 1, 2) / 9 + i / 4,
                       pow(fmax(i, 0), 40),  n.up,
                       -n.east - n.north,    i * n.up,
                       fmax(n.east, n.north) }[law];
}

START_TEST(a_law_of_one_dot_product_is_exact_and_others_keep_their_map)
{
    struct scene *scene = speckle_scene(WIDTH, HEIGHT);
    char program[128];
    snprintf(program, sizeof program, "pass display = a(normal: %s)\n", LAWS[_i].formula);
    struct rig rig = rig_new(scene, program, machine_default(MACHINE_WIDE));
    rig_draw(&rig, SUN);
    ck_assert_int_eq(inspect_pass(rig.renderer, 0).tables[PORT_A].direction_bits,
                     LAWS[_i].by_components ? 0 : 8);
    /* A stored pair is within 5e-5 of a radian, and a packed one within 0.012. The sum's three
     * tables add 1e-4. A law's slope multiplies both. */
    const double slope = _i == 2 ? 40 : 2,
                 allowed = slope * (LAWS[_i].by_components ? 1.5e-4 : 0.012);
    for (size_t pixel = 0; pixel < rig.count; pixel++)
        ck_assert_double_eq_tol(rig.values[pixel], law_at(_i, speck_at(pixel).normal), allowed);
    rig_free(&rig);
    scene_release(scene);
}
END_TEST

/* sRGB is steepest where the sun grazes the ground. */
START_TEST(shade_is_within_one_code_of_the_true_normals)
{
    struct scene *scene = speckle_scene(WIDTH, HEIGHT);
    struct rig rig = rig_new(scene, "shade", machine_default(MACHINE_WIDE));
    rig_draw(&rig, SUN);
    for (size_t pixel = 0; pixel < rig.count; pixel++)
        ck_assert_double_eq_tol(rig.pixels[pixel] & 0xff,
                                255 * srgb_from_linear(law_at(0, speck_at(pixel).normal)), 1);
    rig_free(&rig);
    scene_release(scene);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_law_of_one_dot_product_is_exact_and_others_keep_their_map, 0,
                        COUNT_OF(LAWS));
    tcase_add_test(tests, shade_is_within_one_code_of_the_true_normals);
}
