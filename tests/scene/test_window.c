#include "scene/window.h"
#include "support/memory_scene.h"
#include "support/suite.h"

enum { SIDE = 96 };

static const struct coding CODES = { CODING_LINEAR, 65535, 0, 65535 };

static struct error error;
static uint16_t shown[SIDE * SIDE];

static void add_bank(struct scene *scene, const char *name, struct coding coding,
                     int (*code_at)(int x, int y))
{
    static uint16_t codes[SIDE * SIDE];
    for (int i = 0; i < SIDE * SIDE; i++)
        codes[i] = (uint16_t)code_at(i % SIDE, i / SIDE);
    assert_ok(memory_scene_add(scene, name, 1, coding, codes, &error), error);
}

static struct scene *scene_of(int (*code_at)(int x, int y))
{
    struct scene_facts facts = { .width = SIDE,
                                 .height = SIDE,
                                 .georeferenced = true,
                                 .transform = { 1000, 10, 0, 5000, 0, -10 } };
    metric_uniform(&facts.metric, SIDE, SIDE, 10, 46, 9);
    struct scene *scene = memory_scene_new(&facts, &error);
    add_bank(scene, "depth", CODES, code_at);
    return scene;
}

static void look(struct scene *scene, struct window window, const char *name)
{
    struct scene *part = window_scene_new(scene, &window, &error);
    const struct bank *bank = part ? scene_bank(part, name, &error) : NULL;
    const struct rect whole = { 0, 0, window.out_width, window.out_height };
    assert_ok(bank && scene_read(part, bank, 0, 0, whole, shown, &error), error);
    scene_release(part);
}

static int ramp(int x, int y)
{
    return 100 * x + 40 * y;
}

static int chequer(int x, int y)
{
    return 1000 * ((x + y) % 2);
}

static int west(int x, int y)
{
    (void)y;
    return x < 49;
}

static int bright_west(int x, int y)
{
    return 1000 * west(x, y);
}

START_TEST(a_ramp_keeps_its_place_at_every_zoom)
{
    const double steps[] = { 1, 0.3, 1.5, 2, 4, 5.3 }, step = steps[_i];
    struct scene *scene = scene_of(ramp);
    look(scene, (struct window){ 12, 20, 10 * step, 10 * step, 10, 10 }, "depth");
    for (int y = 0; y < 10; y++)
        for (int x = 0; x < 10; x++) {
            const double expected =
                100 * (11.5 + (x + 0.5) * step) + 40 * (19.5 + (y + 0.5) * step);
            /* A box that covers old pixels in part finds their middle to a tenth of one. */
            const double bound = step == 1.5 || step == 5.3 ? 14 * step : 0.51;
            ck_assert_double_eq_tol(shown[10 * y + x], expected, bound);
        }
    scene_release(scene);
}
END_TEST

START_TEST(fine_pattern_does_not_alias)
{
    struct scene *scene = scene_of(chequer);
    look(scene, (struct window){ 0, 0, SIDE, SIDE, 31, 31 }, "depth");
    for (int i = 0; i < 31 * 31; i++)
        ck_assert_int_eq(shown[i], 500);
    scene_release(scene);
}
END_TEST

START_TEST(beyond_the_edge_is_no_data)
{
    struct scene *scene = scene_of(ramp);
    const struct window window = { -2, SIDE - 1, 4, 2, 4, 2 };
    look(scene, window, "ground");
    ck_assert_mem_eq(shown, ((uint16_t[]){ 0, 0, 1, 1, 0, 0, 0, 0 }), 16);
    look(scene, window, "depth");
    ck_assert_int_eq(shown[3], ramp(1, SIDE - 1));
    scene_release(scene);
}
END_TEST

START_TEST(voids_do_not_bleed_into_ground)
{
    struct scene *scene = scene_of(ramp);
    add_bank(scene, "ground", (struct coding){ CODING_CLASS, 1, 0, 1 }, west);
    add_bank(scene, "albedo", CODES, bright_west);
    const struct window window = { 0.4, 0, SIDE - 1, SIDE, _i ? 13 : 90, 8 + 80 * !_i };
    uint16_t ground[SIDE];
    look(scene, window, "ground");
    memcpy(ground, shown, sizeof ground);
    look(scene, window, "albedo");
    for (int i = 0; i < SIDE; i++)
        ck_assert_int_eq(shown[i], 1000 * ground[i]);
    scene_release(scene);
}
END_TEST

START_TEST(a_window_lies_on_the_same_ground)
{
    struct scene *scene = scene_of(ramp);
    struct scene *part = window_scene_new(scene, &(struct window){ 8, 4, 40, 20, 20, 10 }, &error);
    ck_assert_mem_eq(part->facts.transform, ((double[]){ 1080, 20, 0, 4960, 0, -20 }), 48);
    ck_assert_double_eq_tol(metric_at(&part->facts.metric, 0.5, 0.5).axes.row_north_m, -20, 1e-9);
    ck_assert_ptr_null(window_scene_new(scene, &(struct window){ 0, 0, NAN, 1, 1, 1 }, &error));
    scene_release(part);
    scene_release(scene);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_ramp_keeps_its_place_at_every_zoom, 0, 6);
    tcase_add_test(tests, fine_pattern_does_not_alias);
    tcase_add_test(tests, beyond_the_edge_is_no_data);
    tcase_add_loop_test(tests, voids_do_not_bleed_into_ground, 0, 2);
    tcase_add_test(tests, a_window_lies_on_the_same_ground);
}
