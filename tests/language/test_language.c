#include <glib.h>

#include "host/inspect.h"
#include "support/rig.h"
#include "support/speckle.h"
#include "support/suite.h"

static const struct {
    const char *formula;
    double value;
} FORMULAS[] = {
    { "1 + 2 * 3 - 4 / 8", 6.5 },
    { "-2 ^ 2 + 2 ^ 3 ^ 2 + 4 ^ -0.5", 508.5 },
    { "(1 < 2) + (2 <= 2) + (3 > 4) + (4 >= 5) + (1 == 1) + (1 != 1)", 3 },
    { "mod(-30, 360) + floor(-0.5)", 329 },
    { "clamp(7, 0, 2) + mix(10, 20, 0.25) + smoothstep(0, 4, 1)", 2 + 12.5 + 5.0 / 32 },
    { "degrees(atan2(1, -1)) + sin(pi / 6)", 135.5 },
    { "pick(1, 5, 6, 7) + if(0, 1, 2)", 8 },
    { "dot(direction(90, 60), vector(2, 5, 0))", 1 },
    { "up(unit(vector(0, 3, 4) * 2))", 0.8 },
    { "up(sun) + SUN_AZIMUTH + Visibility", 0.5 + 100 + 20 },
    { "count(albedo) + has(depth) + has(snow) + high(material)", 3 + 1 + 199 },
    { "log(-1)", 0 },
    { "1 / 0", 0 },
};

START_TEST(formulas_mean_what_they_say)
{
    struct scene *scene = speckle_scene(100, 50);
    char *text = g_strdup_printf("pass display = a(depth: %s)", FORMULAS[_i].formula);
    struct rig rig = rig_new(scene, text, machine_default(MACHINE_WIDE));
    rig_draw(&rig, (struct aspect){ 100, 30, 20 });
    ck_assert_float_eq_tol(rig.values[0], (float)FORMULAS[_i].value, 1e-4F);
    rig_free(&rig);
    g_free(text);
    scene_release(scene);
}
END_TEST

#define DIGITS "let f(h, t, u = 9) = 100 * h + 10 * t + u\n"
#define SHOWS(formula) "\npass display = a(depth: " formula ")"

static const struct {
    const char *text;
    double value;
} PROGRAMS[] = {
    { DIGITS SHOWS("f(u = 3, h = 1, t = 2)"), 123 },
    { DIGITS SHOWS("f(1, u = 3, t = 2)"), 123 },
    { DIGITS SHOWS("f(1, 2) + f(t = 0, h = 1)"), 129 + 109 },
    { DIGITS "let g(t, h) = f(u = 3, t, h)" SHOWS("g(2, 1)"), 123 },
    { DIGITS "let g(t, h) = f(t, h)" SHOWS("g(2, 1)"), 219 },
    { DIGITS "let r(h) = { t = h + 1, h, unused = 7 }" SHOWS("f(r(1))"), 129 },
    { DIGITS "let r = { h = 4, t = 5, u = 6 }" SHOWS("f(1, u = 3, r) + f(r, t = 0)"), 153 + 406 },
    { DIGITS
      "let r = { h = 4, t = 5 }\nlet s(u) = { r, t = 2, u }" SHOWS("f(s(3), r) - f(r, s(3))"),
      30 },
    { DIGITS "let r = { h = 4 }\nlet g(r) = f(r, r)" SHOWS("g(1)"), 119 },
    { SHOWS("pow(exponent = 3, base = 2) + degrees(atan2(x = 0, y = 1))"), 98 },
    { "private let p = 4\nprivate pass q = a(depth: p)\npass display = a(q)", 4 },
    { "pass p[j] = if j == 0 then a(absent) else if j == 1 then a(depth: 5) -> x + 1 else j\n"
      "pass display = a(p[1]: 10 * x) + b(p[7])",
      67 },
    { "param m = one of u, v\npass display = if m == v then a(absent) else 3", 3 },
    { "pass p[j] = if j == 2 then a(p[j - 1]) -> 10 * x else a(p[j - 1]) -> x + 1\n"
      "pass display = a(p[3])",
      21 },
};

START_TEST(arguments_records_and_choices_mean_what_they_say)
{
    struct scene *scene = speckle_scene(10, 1);
    struct rig rig = rig_new(scene, PROGRAMS[_i].text, machine_default(MACHINE_REFERENCE));
    rig_draw(&rig, ASPECT_DEFAULT);
    ck_assert_double_eq_tol(rig.values[0], PROGRAMS[_i].value, 1e-4);
    rig_free(&rig);
    scene_release(scene);
}
END_TEST

/* The message from parsing or from the first update. */
static const char *fault_of(const char *text, struct error *error)
{
    struct scene *scene = speckle_scene(100, 2);
    const struct machine machine = machine_default(MACHINE_WIDE);
    struct program *program = program_parse("mine.lut", text, error);
    struct host *renderer = program ? host_new(scene, program, &machine, error) : NULL;
    const bool runs = renderer && host_update(renderer, &ASPECT_DEFAULT, error);
    host_free(renderer);
    program_free(program);
    scene_release(scene);
    return runs ? "no fault" : error->message;
}

static const char *const FAULTS[][3] = {
    { "# a\n\npass display = a(depth: sqr(x))", "mine.lut:3: ", "Did you mean sqrt?" },
    { "# a\npass display = a(albdo)", "mine.lut:2: ", "Did you mean albedo?" },
    { "pass cover = a(depth)\npass display = a(cvoer)", "mine.lut:2: ", "Did you mean cover?" },
    { "pass display = a(late)\npass late = a(depth)", "mine.lut:1: ", "Move it above" },
    { "# a\npas display = a(depth)", "mine.lut:2: ", "Did you mean pass?" },
    { "pass display = a(depth: (x + 1)\n", "mine.lut:1: ", "\")\"" },
    { "pass lit = a(depth)\n", "mine.lut:1: ", "there is no result" },
    { "param p = 0,5\npass display = a(depth)", "mine.lut:1: ", "decimals with a point" },
    { "let p = 1\nlet p = 2", "mine.lut:2: ", "already defined on line 1" },
    { "let p = x", "mine.lut:1: ", "only in a table's formula" },
    { "# a\npass display = a(normal)", "mine.lut:2: ", "dot(sun, x)" },
    { "# a\n\npass display = a(depth: dot(sun, x))", "mine.lut:3: ", "where a vector should" },
    { "# a\npass display = a(display) + b(depth)", "mine.lut:2: ", "reads itself" },
    { "pass p[j] = a(p[j + 1]) + b(depth)\npass display = a(p[0])", "mine.lut:1: ", "lower index" },
    { "param p[2] = 1\npass display[k] = a(depth: x * p[k])", "mine.lut:2: ", "0 to 1, not 2" },
    { "# a\nchannels 17\npass display[k] = a(depth)", "mine.lut:2: ", "1 to 16 channels" },
    { "use nothing", "mine.lut:1: ", "no built-in part" },
    { "param p = one of u, v\npass display = a(depth: p == w)", "mine.lut:2: ", "one of u|v" },
    { "pass display = a(depth: legend + 1)", "mine.lut:1: ", "not a number" },
    { SHOWS("fresnel(1, idnex = 2)"),
      "mine.lut:2: ", "Did you mean index? It takes cosine, index." },
    { DIGITS SHOWS("f(t = 1)"), "mine.lut:3: ", "f needs a value for h. It takes h, t, u." },
    { DIGITS SHOWS("f(1, 2, 3, 4)"), "mine.lut:3: ", "takes 3 values in brackets, not 4" },
    { DIGITS SHOWS("f(t = 1, t = 2)"), "mine.lut:3: ", "t is given twice" },
    { DIGITS SHOWS("f(1, h = 2)"), "mine.lut:3: ", "by order and by name" },
    { DIGITS SHOWS("f(h = 1, 2)"), "mine.lut:3: ", "expected NAME = VALUE" },
    { SHOWS("min(p = 1, q = 2)"), "mine.lut:2: ", "in order, not by name" },
    { "let f(p, q = p) = q", "mine.lut:1: ", "unknown name p" },
    { "let r = { p = 1 }" SHOWS("r + 1"), "mine.lut:2: ", "r is a record" },
    { "let r = { 1 }", "mine.lut:1: ", "expected NAME = VALUE" },
    { "use air" SHOWS("eye_height"), "mine.lut:2: ", "private to parts/air" },
    { "use haze\npass display = a(on_ground)", "mine.lut:2: ", "private to parts/haze" },
    { "private bank p = 1", "mine.lut:1: ", "expected param, let or pass" },
    { "# a\nprivat let p = 1", "mine.lut:2: ", "Did you mean private?" },
    { "pass display = if 1 then a(depth)", "mine.lut:1: ", "\"else\" should follow" },
    { "pass display = if x then 1 else 0", "mine.lut:1: ", "only in a table's formula" },
    { "pass p = a(depth)\npass display = if 1 then p else 0", "mine.lut:2: ", "as in a(p: x)" },
    { "pass p[i, j] = a(p[i - 1, j]) + b(p[i, j - 1]: x + i) -> x + 1\n"
      "pass q[i, j] = a(q[i - 1, j]: x + j) + b(depth)\n"
      "pass r[j] = a(r[j - 1]) + b(q[100, j])\npass display = a(r[100])",
      "mine.lut:", "more than 4096 passes" },
};

START_TEST(a_fault_gives_file_line_and_cause)
{
    struct error error;
    const char *message = fault_of(FAULTS[_i][0], &error);
    assert_contains(message, FAULTS[_i][1]);
    assert_contains(message, FAULTS[_i][2]);
}
END_TEST

START_TEST(programs_past_a_limit_are_refused)
{
    static const char *const CASES[][4] = {
        { "pass display = a(depth: ", "(", "x", "nests deeper than 200" },
        { "let r(p) = { p }\nlet s = { ", "r(", "1", "nests deeper than 200" },
        { "pass display = a(depth: pick(1", ", 2", "))", "65 values at most" },
        { "pass display = a(depth: x", " + x", ")", "nest deeper than 2000" },
        { "",
          "# a comment that is long enough to fill the file past its limit, line by line, and "
          "then some more, so that five thousand of them come to a little over one megabyte, which "
          "is "
          "the most that a program may be\n",
          "", "too long for a program" },
    };
    GString *text = g_string_new(CASES[_i][0]);
    for (int i = 0; i < 6000; i++)
        g_string_append(text, CASES[_i][1]);
    g_string_append(text, CASES[_i][2]);
    struct error error;
    const char *message = fault_of(text->str, &error);
    assert_contains(message, CASES[_i][3]);
    g_string_free(text, TRUE);
}
END_TEST

START_TEST(formulas_that_double_at_each_step_are_refused)
{
    GString *text = g_string_new("let f0(v) = sin(v)\n");
    for (int i = 1; i < 60; i++)
        g_string_append_printf(text, "let f%d(v) = f%d(f%d(v))\n", i, i - 1, i - 1);
    g_string_append(text, "pass display = a(depth: f59(x))");
    struct error error;
    const char *message = fault_of(text->str, &error);
    assert_contains(message, "too large");
    g_string_free(text, TRUE);
}
END_TEST

START_TEST(whole_numbers_stay_exact)
{
    struct scene *scene = speckle_scene(500, 4);
    struct rig rig = rig_new(scene,
                             "pass both = a(material) and b(material: floor(x / 3))\n"
                             "pass either = a(both) xor b(material: 21)\n"
                             "pass display = a(either: mod(x, 50)) - b(material)",
                             machine_default((enum machine_kind)_i));
    rig_draw(&rig, ASPECT_DEFAULT);
    int wrong = 0;
    for (size_t i = 0; i < rig.count; i++) {
        const int material = speck_at(i).material;
        wrong += rig.values[i] != (float)(((material & material / 3) ^ 21) % 50 - material);
    }
    ck_assert_int_eq(wrong, 0);
    rig_free(&rig);
    scene_release(scene);
}
END_TEST

START_TEST(a_pass_that_reads_itself_sums_a_series)
{
    struct scene *scene = speckle_scene(100, 10);
    struct rig rig = rig_new(
        scene, "pass sum[j] = a(sum[j - 1]) + b(albedo[j]: x / 2 ^ j)\npass display = a(sum[3])",
        machine_default(MACHINE_WIDE));
    rig_draw(&rig, ASPECT_DEFAULT);
    const struct speck speck = speck_at(77);
    const double *albedo = speck.albedo;
    ck_assert_double_eq_tol(rig.values[77],
                            albedo[0] + albedo[1] / 2 + albedo[2] / 4 + albedo[0] / 8, 1e-4);
    ck_assert_int_eq(inspect_pass_count(rig.renderer), 3);
    rig_free(&rig);
    scene_release(scene);
}
END_TEST

START_TEST(passes_that_are_not_needed_cost_nothing)
{
    struct scene *scene = speckle_scene(100, 10);
    struct rig rig = rig_new(scene,
                             "bank snow = 2\n"
                             "pass never = a(absent) * b(depth: 0)\n"
                             "pass scaled = a(depth) * b(snow)\n"
                             "pass display = a(scaled) + b(never)",
                             machine_default(MACHINE_WIDE));
    rig_draw(&rig, ASPECT_DEFAULT);
    ck_assert_double_eq_tol(rig.values[5], 2 * speck_at(5).depth_m, 0.01);
    ck_assert_int_eq(inspect_pass_count(rig.renderer), 1);
    rig_free(&rig);
    scene_release(scene);
}
END_TEST

START_TEST(parameters_are_checked_and_can_go_back_to_their_defaults)
{
    static const char *const REFUSED[][2] = { { "gian=1", "Did you mean gain?" },
                                              { "gain=11", "from 0 to 10 m" },
                                              { "gain", "NAME=VALUE" },
                                              { "tint=1,2", "or 3" },
                                              { "mode=three", "one of one_way|other" },
                                              { "gain=nan", "one number" } };
    struct scene *scene = speckle_scene(10, 1);
    struct rig rig = rig_new(scene,
                             "param gain = visibility / 30 in 0..10 \"m\"\nparam tint[3] = gain + "
                             "k\nparam mode = one of one_way, other\n"
                             "pass display[k] = a(depth: tint[k] + 100 * (mode == other))",
                             machine_default(MACHINE_WIDE));
    rig_set(&rig, "Gain = 5");
    rig_set(&rig, "mode=OTHER");
    for (size_t i = 0; i < COUNT_OF(REFUSED); i++) {
        struct error error;
        ck_assert(!host_set(rig.renderer, REFUSED[i][0], &error));
        assert_contains(error.message, REFUSED[i][1]);
    }
    rig_draw(&rig, (struct aspect){ 0, 0, 60 });
    ck_assert_float_eq(rig.values[20], 107);
    rig_set(&rig, "gain=");
    ck_assert_double_eq(host_parameter(rig.renderer, 1, 2), 4);
    rig_free(&rig);
    scene_release(scene);
}
END_TEST

START_TEST(a_failed_update_leaves_the_last_frame)
{
    struct scene *scene = speckle_scene(100, 1);
    struct rig rig = rig_new(
        scene,
        "pass display = a(normal: max(0, dot(sun, x))) + b(absent: if(sun_elevation < 0, x, 0))",
        machine_default(MACHINE_WIDE));
    rig_draw(&rig, ASPECT_DEFAULT);
    struct error error;
    uint32_t again[100];
    ck_assert(!host_update(rig.renderer, &(struct aspect){ 0, -5, 10 }, &error));
    assert_ok(host_draw(rig.renderer, again, 100, &error), error);
    ck_assert_mem_eq(again, rig.pixels, sizeof again);
    rig_free(&rig);
    scene_release(scene);
}
END_TEST

START_TEST(a_program_reads_the_same_however_it_was_saved)
{
    static const char *const SAVERS[] = { "sed 's/$/\\r/'",       "tr a-z A-Z",
                                          "iconv -t UTF-16",      "sed '1s/^/\\xef\\xbb\\xbf/'",
                                          "sed 's/  */\\t/g; G'", "sed '1s/^/My program\\n/'",
                                          "tr '\\n' '\\r'" };
    struct scene *scene = speckle_scene(100, 10);
    assert_runs("%s < $ROOT/luts/aspect.lut > saved.lut", SAVERS[_i]);
    struct rig saved = rig_new(scene, scratch_path("saved.lut"), machine_default(MACHINE_WIDE));
    struct rig plain = rig_new(scene, "aspect", machine_default(MACHINE_WIDE));
    rig_draw(&saved, ASPECT_DEFAULT);
    rig_draw(&plain, ASPECT_DEFAULT);
    ck_assert_mem_eq(saved.pixels, plain.pixels, plain.count * sizeof(uint32_t));
    rig_free(&saved);
    rig_free(&plain);
    scene_release(scene);
}
END_TEST

START_TEST(every_built_in_program_parses_and_has_a_summary)
{
    int place = 0;
    for (; builtin_program_name(place); place++) {
        struct error error;
        struct program *program = program_load(builtin_program_name(place), &error);
        assert_ok(program, error);
        ck_assert_uint_gt(strlen(program_summary(program)), 10);
        program_free(program);
    }
    ck_assert_int_ge(place, 9);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, formulas_mean_what_they_say, 0, COUNT_OF(FORMULAS));
    tcase_add_loop_test(tests, arguments_records_and_choices_mean_what_they_say, 0,
                        COUNT_OF(PROGRAMS));
    tcase_add_loop_test(tests, a_fault_gives_file_line_and_cause, 0, COUNT_OF(FAULTS));
    tcase_add_loop_test(tests, programs_past_a_limit_are_refused, 0, 5);
    tcase_add_test(tests, formulas_that_double_at_each_step_are_refused);
    tcase_add_loop_test(tests, whole_numbers_stay_exact, MACHINE_CLASSIC, MACHINE_REFERENCE + 1);
    tcase_add_test(tests, a_pass_that_reads_itself_sums_a_series);
    tcase_add_test(tests, passes_that_are_not_needed_cost_nothing);
    tcase_add_test(tests, parameters_are_checked_and_can_go_back_to_their_defaults);
    tcase_add_test(tests, a_failed_update_leaves_the_last_frame);
    tcase_add_loop_test(tests, a_program_reads_the_same_however_it_was_saved, 0, 7);
    tcase_add_test(tests, every_built_in_program_parses_and_has_a_summary);
}
