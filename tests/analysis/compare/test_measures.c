#include "analysis/compare/comparison.h"
#include "scene/sample.h"
#include "support/memory_scene.h"
#include "support/suite.h"

enum { SIDE = 256, PIXELS = SIDE * SIDE };

static struct error error;

START_TEST(errors_are_counted_by_hand)
{
    const uint32_t pixels[] = { 0xff0a0000, 0xff000000, 0xff102030, 0 };
    const uint32_t truth[] = { 0xff070000, 0xff000001, 0xff102030, 0 };
    static struct difference difference;
    difference_measure(&difference, pixels, truth, 4);
    ck_assert_int_eq(difference.pixels, 3);
    ck_assert_double_eq(difference.all.max, 3);
    ck_assert_double_eq_tol(difference.all.mean, 4 / 9.0, 1e-12);
    ck_assert_double_eq_tol(difference.all.psnr_db, 10 * log10(255 * 255 * 9 / 10.0), 1e-9);
    ck_assert_double_eq_tol(difference.channels[0].rms, sqrt(3), 1e-12);
    ck_assert_double_eq(difference.channels[1].psnr_db, PSNR_OF_EQUALS_DB);
    ck_assert_int_eq(difference.by_channel[2][DISPLAY_TOP - 1], 1);
    ck_assert_double_eq_tol(difference_share_within(&difference, 1), 2 / 3.0, 1e-12);
    ck_assert_int_eq(difference_percentile(&difference, 0.6), 1);
}
END_TEST

/* Every code once, as depths from 0 to 1. */
static struct scene *ramp_scene(int supersample)
{
    static uint16_t codes[PIXELS];
    for (int i = 0; i < PIXELS; i++)
        codes[i] = (uint16_t)i;
    const struct scene_facts facts = { .width = SIDE, .height = SIDE, .supersample = supersample };
    struct scene *scene = memory_scene_new(&facts, &error);
    const struct coding coding = { CODING_LINEAR, UINT16_MAX, 0, 1 };
    assert_ok(memory_scene_add(scene, "depth", 1, coding, codes, &error), error);
    return scene;
}

START_TEST(a_sample_keeps_whole_pixels_and_ranges)
{
    struct scene *scene = ramp_scene(2);
    ck_assert_int_eq(sample_stride(&scene->facts, 43 * 43), 3);
    struct scene *sample = sample_scene_new(scene, 3, &error);
    ck_assert_int_eq(sample->facts.width, 86);
    ck_assert_mem_eq(scene_bank(sample, "depth", &error)->used, scene->banks->used,
                     sizeof scene->banks->used);
    uint16_t codes[4];
    assert_ok(scene_read(sample, sample->banks, 0, 0, (struct rect){ 0, 85, 4, 1 }, codes, &error),
              error);
    const uint16_t row = 253 * SIDE;
    ck_assert_mem_eq(codes, ((uint16_t[]){ row, row + 1, row + 6, row + 7 }), sizeof codes);
    scene_release(sample);
    scene_release(scene);
}
END_TEST

static struct program *program;
static struct subject subject;
static struct renderer *renderer;

static struct comparison *compare_ramp(const char *text, int word_bits)
{
    program = program_parse("ramp", text, &error);
    assert_ok(program, error);
    subject.scene = ramp_scene(1);
    subject.facts = subject.scene->facts;
    renderer = renderer_new(&subject, NULL, &error);
    struct trial trial = { &subject, renderer, request_for(&subject, program) };
    trial.request.machine = machine_default(MACHINE_CLASSIC);
    trial.request.aspect = (struct aspect){ 0, 45, 50 };
    trial.request.machine.word_bits = word_bits;
    struct comparison *comparison = comparison_new(&trial, NULL, &error);
    assert_ok(comparison, error);
    return comparison;
}

static void end(struct comparison *ended)
{
    comparison_free(ended);
    renderer_free(renderer);
    subject_close(&subject);
    program_free(program);
}

/* 16 levels lie 17 codes apart, on whole codes. Rounding to them has an RMS of 17 / sqrt(12). */
START_TEST(a_coarse_bank_is_a_coding_error)
{
    struct comparison *comparison =
        compare_ramp("pass display = a(depth)\nshow display: linear(x)", 4);
    ck_assert_double_eq_tol(comparison->gaps[GAP_CODING].all.rms, 17 / sqrt(12), 0.02);
    ck_assert_double_eq(comparison->gaps[GAP_CODING].all.max, 8);
    ck_assert_double_eq(comparison->gaps[GAP_ARITHMETIC].all.max, 0);
    end(comparison);
}
END_TEST

/* Two tables that each round a curve to half of 1024 levels, over a sum that spans 0 to 2. */
START_TEST(a_pass_has_the_error_of_its_rounding)
{
    struct comparison *comparison =
        compare_ramp("pass display = a(depth: x * x) + b(depth: sqrt(x))", 10);
    const double step = 2 / 1023.0;
    ck_assert_int_eq(comparison->pass_count, 1);
    ck_assert_double_eq_tol(comparison->passes[0].rms / (step * sqrt(2 / 12.0)), 1, 0.1);
    ck_assert_double_le(comparison->passes[0].max, 1.01 * step);
    end(comparison);
}
END_TEST

START_TEST(each_bit_of_a_word_gives_six_decibels)
{
    struct comparison *comparison =
        compare_ramp("pass display = a(depth)\nshow display: linear(x)", 8);
    comparison->bits_sweep = sweep_bits(&comparison->trial, NULL, &error);
    assert_ok(comparison->bits_sweep, error);
    const struct bits_series *words = &comparison->bits_sweep->series[SERIES_WORDS];
    for (int place = 0; place < 2; place++)
        ck_assert_double_eq_tol(words->scores[place].size.psnr_db,
                                20 * log10(((1 << words->bits[place]) - 1) * sqrt(12)), 0.15);
    /* Half a step is 4.1 codes at 5 bits, and 2.02 at 6. */
    ck_assert_int_eq(words->smooth_from_bits, 6);
    end(comparison);
}
END_TEST

START_TEST(the_sweep_finds_the_one_sky_with_an_error)
{
    struct comparison *comparison =
        compare_ramp("let hit = (sun_azimuth == 135) * (sun_elevation == 10) * (visibility == 20)\n"
                     "pass display = a(depth: hit * x)",
                     4);
    const struct sun_sweep *sweep = comparison->sun_sweep =
        sweep_sun(&comparison->trial, false, NULL, &error);
    assert_ok(sweep, error);
    ck_assert_mem_eq(&sweep->aspects[sweep->worst], (&(struct aspect){ 135, 10, 20 }),
                     sizeof(struct aspect));
    ck_assert_double_gt(sweep->worst_score.size.max, 8);
    end(comparison);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, errors_are_counted_by_hand);
    tcase_add_test(tests, a_sample_keeps_whole_pixels_and_ranges);
    tcase_add_test(tests, a_coarse_bank_is_a_coding_error);
    tcase_add_test(tests, a_pass_has_the_error_of_its_rounding);
    tcase_add_test(tests, each_bit_of_a_word_gives_six_decibels);
    tcase_add_test(tests, the_sweep_finds_the_one_sky_with_an_error);
}
