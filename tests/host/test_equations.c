/* The paper's equations 3, 4 and 5, written out here, against the machines. */
#include <string.h>

#include "host/inspect.h"
#include "support/rig.h"
#include "support/speckle.h"
#include "support/suite.h"

enum { WIDTH = 301, HEIGHT = 101 };

static const double HORIZON[3] = { 0.3, 0.4, 0.6 }, EXTINCTION_PER_KM[3] = { 0.05, 0.08, 0.13 };
static const struct aspect SUNS[] = {
    { 135, 40, 20 }, { 290, 4, 20 }, { 10, 90, 20 }, { 80, -7, 20 }
};
static const char *const PROGRAMS[] = { "shade",  "illumination", "visibility",
                                        "aspect", "albedo",       "depth" };

static double incidence(struct speck speck, struct aspect aspect)
{
    const double azimuth = aspect.sun_azimuth_deg * M_PI / 180,
                 elevation = aspect.sun_elevation_deg * M_PI / 180;
    const double level = speck.normal.east * sin(azimuth) + speck.normal.north * cos(azimuth);
    return fmax(0, level * cos(elevation) + speck.normal.up * sin(elevation));
}

static double through_haze(double radiance, struct speck speck, int k)
{
    return HORIZON[k] + (radiance - HORIZON[k]) * exp(-EXTINCTION_PER_KM[k] * speck.depth_m / 1000);
}

static double expected(size_t program, struct speck speck, struct aspect aspect, int k)
{
    const double lit = speck.albedo[k] * incidence(speck, aspect);
    const double results[] = { incidence(speck, aspect),
                               lit,
                               through_haze(speck.albedo[k], speck, k),
                               through_haze(lit, speck, k),
                               speck.albedo[k],
                               speck.depth_m };
    return results[program];
}

static struct machine exact_reference(void)
{
    struct machine machine = machine_default(MACHINE_REFERENCE);
    machine.normal_bits = 16;
    return machine;
}

static struct rig hazy_rig(struct scene *scene, size_t program, struct machine machine)
{
    struct rig rig = rig_new(scene, PROGRAMS[program], machine);
    if (program == 2 || program == 3) {
        rig_set(&rig, "horizon=0.3,0.4,0.6");
        rig_set(&rig, "extinction=0.05,0.08,0.13");
    }
    return rig;
}

START_TEST(reference_is_the_equations)
{
    const size_t program = (size_t)_i;
    struct scene *scene = speckle_scene(WIDTH, HEIGHT);
    struct rig rig = hazy_rig(scene, program, exact_reference());
    for (size_t sun = 0; sun < COUNT_OF(SUNS); sun++) {
        rig_draw(&rig, SUNS[sun]);
        double worst = 0;
        for (size_t i = 0; i < rig.count * (size_t)host_shape(rig.renderer).channels; i++) {
            const double truth =
                expected(program, speck_at(i % rig.count), SUNS[sun], (int)(i / rig.count));
            const double gap = fabs(rig.values[i] - truth) / fmax(1, truth);
            worst = isnan(gap) ? INFINITY : fmax(worst, gap);
        }
        ck_assert_msg(worst < 1e-6, "%s is off by %g", PROGRAMS[program], worst);
    }
    rig_free(&rig);
    scene_release(scene);
}
END_TEST

START_TEST(the_display_is_srgb)
{
    struct scene *scene = speckle_scene(3, 1);
    struct rig rig = rig_new(scene, "pass display[k] = a(depth: pick(k, 0.18, 0.002, 7))",
                             machine_default((enum machine_kind)_i));
    rig_draw(&rig, ASPECT_DEFAULT);
    ck_assert_uint_eq(rig.pixels[2], 0xff000000U | 118 << 16 | 7 << 8 | 255);
    rig_free(&rig);
    scene_release(scene);
}
END_TEST

START_TEST(contrast_falls_to_two_percent_at_the_visibility)
{
    struct scene *scene = speckle_scene(2, 1);
    struct rig rig = rig_new(scene, "visibility", exact_reference());
    const struct speck speck = speck_at(0);
    rig_set(&rig, "horizon=2");
    rig_draw(&rig, (struct aspect){ 0, 45, speck.depth_m / 1000 });
    double contrast[3];
    for (size_t k = 0; k < 3; k++)
        contrast[k] = (rig.values[2 * k] - 2) / (speck.albedo[k] - 2);
    ck_assert_double_eq_tol(contrast[1], 0.02, 1e-5);
    ck_assert(contrast[0] > contrast[1] && contrast[1] > contrast[2]);
    rig_free(&rig);
    scene_release(scene);
}
END_TEST

START_TEST(wide_is_within_one_code_of_reference)
{
    static const double VISIBILITIES_KM[] = { 0.05, 1, 8, 60, 1000 };
    struct scene *scene = speckle_scene(WIDTH, HEIGHT);
    struct rig wide = rig_new(scene, PROGRAMS[_i], machine_default(MACHINE_WIDE));
    struct rig exact = rig_new(scene, PROGRAMS[_i], machine_default(MACHINE_REFERENCE));
    for (int turn = 0; turn < 30; turn++) {
        const struct aspect aspect = { turn * 77 % 360, -12 + turn * 3.5,
                                       VISIBILITIES_KM[turn % 5] };
        rig_draw(&wide, aspect);
        rig_draw(&exact, aspect);
        int worst = 0;
        for (size_t i = 0; i < wide.count; i++)
            worst = max_int(worst, pixel_gap(wide.pixels[i], exact.pixels[i]));
        ck_assert_msg(worst <= 1, "%s, turn %d: off by %d codes", PROGRAMS[_i], turn, worst);
    }
    rig_free(&wide);
    rig_free(&exact);
    scene_release(scene);
}
END_TEST

/* The logarithm must not swallow the sign. Each of about five roundings is half of one 8-bit step,
 * and a step of the logarithm is 2.4%. */
START_TEST(classic_hazes_ground_both_darker_and_brighter_than_the_horizon)
{
    struct scene *scene = speckle_scene(WIDTH, HEIGHT);
    struct rig rig = hazy_rig(scene, 2, machine_default(MACHINE_CLASSIC));
    rig_draw(&rig, SUNS[0]);
    int darker = 0, brighter = 0;
    double worst = 0;
    for (size_t i = 0; i < 3 * rig.count; i++) {
        const int k = (int)(i / rig.count);
        const double truth = expected(2, speck_at(i % rig.count), SUNS[0], k);
        darker += truth < HORIZON[k] - 0.1;
        brighter += truth > HORIZON[k] + 0.1;
        worst = isnan(rig.values[i]) ? INFINITY : fmax(worst, fabs(rig.values[i] - truth));
    }
    ck_assert(darker > 100 && brighter > 100);
    ck_assert_double_lt(worst, 0.024 + 3 * 0.5 * 1.6 / 255);
    rig_free(&rig);
    scene_release(scene);
}
END_TEST

static int distinct_values(const struct rig *rig)
{
    static bool seen[65536];
    int count = 0;
    memset(seen, 0, sizeof seen);
    for (size_t i = 0; i < rig->count; i++) {
        const size_t level = (size_t)(rig->values[i] * 65535);
        count += !seen[level];
        seen[level] = true;
    }
    return count;
}

START_TEST(classic_contours_as_four_bit_normals_must)
{
    struct scene *scene = speckle_scene(WIDTH, HEIGHT);
    struct rig classic = rig_new(scene, "shade", machine_default(MACHINE_CLASSIC));
    struct rig wide = rig_new(scene, "shade", machine_default(MACHINE_WIDE));
    rig_draw(&classic, (struct aspect){ 110, 50, 20 });
    rig_draw(&wide, (struct aspect){ 110, 50, 20 });
    ck_assert_int_le(distinct_values(&classic), 16 * 16);
    ck_assert_int_gt(distinct_values(&classic), 100);
    ck_assert_int_gt(distinct_values(&wide), 10000);
    ck_assert_int_eq(inspect_pass_count(classic.renderer), 1);
    rig_free(&classic);
    rig_free(&wide);
    scene_release(scene);
}
END_TEST

START_TEST(write_back_equals_the_cascade)
{
    struct scene *scene = speckle_scene(2500, 7);
    struct machine machine = machine_default((enum machine_kind)_i);
    struct rig cascade = rig_new(scene, "aspect", machine);
    machine.write_back = true;
    struct rig written = rig_new(scene, "aspect", machine);
    rig_draw(&cascade, SUNS[0]);
    rig_draw(&written, SUNS[0]);
    ck_assert_int_ge(inspect_pass_count(written.renderer), 6);
    ck_assert_mem_eq(cascade.pixels, written.pixels, cascade.count * sizeof(uint32_t));
    rig_free(&cascade);
    rig_free(&written);
    scene_release(scene);
}
END_TEST

START_TEST(only_tables_whose_parameters_changed_are_rebuilt)
{
    struct scene *scene = speckle_scene(WIDTH, HEIGHT);
    struct rig rig = rig_new(scene, "aspect", machine_default(MACHINE_WIDE));
    struct error error;
    assert_ok(host_update(rig.renderer, &SUNS[0], &error), error);
    const int all = inspect_tables_rebuilt(rig.renderer);
    assert_ok(host_update(rig.renderer, &SUNS[0], &error), error);
    ck_assert_int_eq(inspect_tables_rebuilt(rig.renderer), 0);
    rig_set(&rig, "horizon=0.1,0.66,0.8");
    assert_ok(host_update(rig.renderer, &SUNS[0], &error), error);
    ck_assert_int_eq(inspect_tables_rebuilt(rig.renderer),
                     2); /* red's x - horizon, and its output */
    ck_assert_int_gt(all, 9);
    rig_free(&rig);
    scene_release(scene);
}
END_TEST

START_TEST(a_probe_ends_at_the_drawn_pixel)
{
    struct scene *scene = speckle_scene(WIDTH, HEIGHT);
    struct rig rig = hazy_rig(scene, 3, machine_default((enum machine_kind)_i));
    rig_draw(&rig, SUNS[0]);
    struct pass_trace traces[16];
    struct error error;
    const size_t pixel = 4321;
    ck_assert_int_le(inspect_pass_count(rig.renderer), COUNT_OF(traces));
    assert_ok(inspect_pixels(rig.renderer, &pixel, 1, traces, &error), error);
    uint32_t shown = 0xff000000U;
    for (int pass = 0; pass < inspect_pass_count(rig.renderer); pass++) {
        const int channel = inspect_pass(rig.renderer, pass).channel;
        if (channel >= 0)
            shown |= (uint32_t)traces[pass].tables[PORT_OUT].output_code >>
                     (_i == MACHINE_WIDE ? 8 : 0) << (16 - 8 * channel);
        ck_assert_double_eq_tol(traces[pass].value, traces[pass].exact,
                                _i == MACHINE_WIDE ? 1e-4 : 0.04);
    }
    ck_assert_uint_eq(shown, rig.pixels[pixel]);
    rig_free(&rig);
    scene_release(scene);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, reference_is_the_equations, 0, COUNT_OF(PROGRAMS));
    tcase_add_loop_test(tests, the_display_is_srgb, MACHINE_CLASSIC, MACHINE_REFERENCE + 1);
    tcase_add_test(tests, contrast_falls_to_two_percent_at_the_visibility);
    tcase_add_loop_test(tests, wide_is_within_one_code_of_reference, 0, COUNT_OF(PROGRAMS));
    tcase_add_test(tests, classic_hazes_ground_both_darker_and_brighter_than_the_horizon);
    tcase_add_test(tests, classic_contours_as_four_bit_normals_must);
    tcase_add_loop_test(tests, write_back_equals_the_cascade, MACHINE_CLASSIC, MACHINE_REFERENCE);
    tcase_add_test(tests, only_tables_whose_parameters_changed_are_rebuilt);
    tcase_add_loop_test(tests, a_probe_ends_at_the_drawn_pixel, MACHINE_CLASSIC, MACHINE_REFERENCE);
}
