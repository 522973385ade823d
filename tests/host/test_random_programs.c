/* Seeded programs: the same pixels however they are run, and close to the reference when smooth. */
#include <glib.h>

#include "support/rig.h"
#include "support/speckle.h"
#include "support/suite.h"

enum { SEEDS = 40, PASSES = 5 };

/* Each keeps a value from -1 to 1 inside that range. @ is the value and # a constant. The tame ones
 * also have a slope of 2 at most. */
static const char *const SHAPES[] = {
    "@",
    "-@",
    "(@ * #)",
    "(@ * @)",
    "sin(2 * @)",
    "exp(-1 - @)",
    "max(@, #)",
    "min(@, #)",
    "abs(@)",
    "((@ + #) / 2)",
    "(1 / (2 + @))",
    "clamp(2 * @, -1, 1)",
    "sqrt(abs(@))",
    "(@ > #)",
    "(floor(7 * @) / 8)",
    "log(@)",
    "(# / @)",
    "exp(40 * @)",
    "tan(9 * @)",
    "(0 * @)",
    "(300 * @)",
};
enum { TAME_SHAPES = 12 };

static char *random_formula(GRand *random, const char *input, bool tame)
{
    GString *formula = g_string_new(
        SHAPES[g_rand_int_range(random, 0, tame ? TAME_SHAPES : (int)COUNT_OF(SHAPES))]);
    char number[32];
    g_snprintf(number, sizeof number, "(%d / 100)", g_rand_int_range(random, -99, 100));
    g_string_replace(formula, "#", number, 0);
    g_string_replace(formula, "@", input, 0);
    return g_string_free(formula, FALSE);
}

static void add_port(GString *text, GRand *random, const char *port, int pass, bool tame)
{
    static const char *const BANKS[][2] = { { "normal", "dot(sun, x)" },
                                            { "albedo[k]", "x" },
                                            { "albedo[1]", "(2 * x - 1)" },
                                            { "depth", "exp(-x / visibility / 1000)" },
                                            { "material", "(x / 200)" } };
    const bool earlier = pass > 0 && (*port == 'a' || g_rand_boolean(random));
    const int bank = g_rand_int_range(random, 0, COUNT_OF(BANKS));
    char *formula = random_formula(random, earlier ? "(x / 2)" : BANKS[bank][1], tame);
    if (earlier)
        g_string_append_printf(text, "%s(p%d[k]: %s)", port,
                               *port == 'a' ? pass - 1 : g_rand_int_range(random, 0, pass),
                               formula);
    else
        g_string_append_printf(text, "%s(%s: %s)", port, BANKS[bank][0], formula);
    g_free(formula);
}

static char *random_program(int seed, bool tame)
{
    static const char *const OPERATIONS[] = { NULL,  " + ",   " - ",  " * ",  " * ",
                                              " / ", " and ", " or ", " xor " };
    GRand *random = g_rand_new_with_seed((guint32)seed);
    GString *text = g_string_new("");
    for (int pass = 0; pass < PASSES; pass++) {
        const char *operation =
            OPERATIONS[g_rand_int_range(random, 0, tame ? 5 : (int)COUNT_OF(OPERATIONS))];
        g_string_append_printf(text, "pass p%d[k] = ", pass);
        add_port(text, random, "a", pass, tame);
        if (operation) {
            g_string_append(text, operation);
            add_port(text, random, "b", pass, tame);
        }
        g_string_append_c(text, '\n');
    }
    g_string_append_printf(text, "pass display[k] = a(p%d[k]: %s)\n", PASSES - 1,
                           tame ? "0.5 + x / 4" : "abs(x)");
    g_rand_free(random);
    return g_string_free(text, FALSE);
}

START_TEST(every_instruction_set_and_thread_count_gives_the_same_frame)
{
    static const struct {
        const char *isa;
        int threads;
        bool write_back;
    } WAYS[] = {
        { "avx512", 1, false }, { "avx2", 3, false }, { "neon", 2, true }, { "avx512", 7, true }
    };
    struct scene *scene = speckle_scene(1100 + _i, 35);
    char *text = random_program(_i, _i % 4 == 0);
    struct machine machine = machine_default(_i % 3 ? MACHINE_WIDE : MACHINE_CLASSIC);
    machine.word_bits = _i % 9 == 3 ? 4 + _i % 13 : machine.word_bits;
    machine.isa = "scalar";
    machine.threads = 1;
    struct rig scalar = rig_new(scene, text, machine);
    rig_draw(&scalar, ASPECT_DEFAULT);
    for (size_t way = 0; way < COUNT_OF(WAYS); way++) {
        machine.isa = WAYS[way].isa;
        machine.threads = WAYS[way].threads;
        machine.write_back = WAYS[way].write_back;
        struct rig other = rig_new(scene, text, machine);
        if (way % 2)
            rig_draw(&other, (struct aspect){ 10, 60, 5 }); /* kept tables must leave no trace */
        rig_draw(&other, ASPECT_DEFAULT);
        ck_assert_mem_eq(scalar.pixels, other.pixels, scalar.count * sizeof(uint32_t));
        ck_assert_mem_eq(scalar.values, other.values, 3 * scalar.count * sizeof(float));
        rig_free(&other);
    }
    rig_free(&scalar);
    g_free(text);
    scene_release(scene);
}
END_TEST

START_TEST(wide_follows_the_reference_on_tame_programs)
{
    struct scene *scene = speckle_scene(200, 50);
    char *text = random_program(1000 + _i, true);
    struct rig wide = rig_new(scene, text, machine_default(MACHINE_WIDE));
    struct rig exact = rig_new(scene, text, machine_default(MACHINE_REFERENCE));
    rig_draw(&wide, ASPECT_DEFAULT);
    rig_draw(&exact, ASPECT_DEFAULT);
    double worst = 0;
    int worst_code = 0;
    for (size_t i = 0; i < 3 * wide.count; i++) {
        const double gap = fabsf(wide.values[i] - exact.values[i]);
        worst = isnan(gap) ? INFINITY : fmax(worst, gap);
        worst_code = max_int(worst_code, pixel_gap(wide.pixels[i / 3], exact.pixels[i / 3]));
    }
    ck_assert_msg(worst < 2e-4 && worst_code <= 1, "off by %g, or %d codes:\n%s", worst, worst_code,
                  text);
    rig_free(&wide);
    rig_free(&exact);
    g_free(text);
    scene_release(scene);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_instruction_set_and_thread_count_gives_the_same_frame, 0,
                        SEEDS);
    tcase_add_loop_test(tests, wide_follows_the_reference_on_tame_programs, 0, 2 * SEEDS);
}
