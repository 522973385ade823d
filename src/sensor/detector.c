#include "sensor/detector.h"

#include "base/vectorised.h"
#include "sensor/poisson.h"
#include "sensor/random.h"
#include "terrain/terrain.h"

enum { DEFAULT_FULL_WELL_E = 10000, DEFAULT_BAR_ROWS = 8, DEFAULT_BITS = 16 };
enum { PATTERN_STEPS = 4096 }; /* to one deviation, which leaves room for eight */

/* From 1, which leaves part 0 of the root key to the pointing. */
enum noise_kind { FIXED_GAIN = 1, FIXED_OFFSET, DEAD, SHOT, READ, POPCORN };

uint64_t detector_key(const struct sensor_options *options)
{
    return (uint64_t)max_int(options->seed, 1);
}

int detector_top(const struct sensor_options *options)
{
    return (1 << (options->bits ? options->bits : DEFAULT_BITS)) - 1;
}

/* Fixed patterns ignore the frame. Dead pixels and popcorn take all of a pixel's channels. */
static uint64_t key_of(const struct sensor_options *options, enum noise_kind kind,
                       struct detector_run run)
{
    const int parts[] = { (int)kind, kind <= DEAD ? 0 : run.frame,
                          kind == DEAD || kind == POPCORN ? 0 : run.channel, run.row, run.column };
    uint64_t key = detector_key(options);
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        key = random_key(key, (uint64_t)parts[i]);
    return key;
}

/* May fill one more than `count`. */
VECTORISED static void draw_gaussians(uint64_t key, int count, float noise[POISSON_RUN_MOST])
{
    const int pairs = (count + 1) / 2;
#pragma omp simd
    for (int i = 0; i < pairs; i++) {
        const struct gaussians pair = random_gaussians(key, i);
        noise[i] = pair.first;
        noise[pairs + i] = pair.second;
    }
}

VECTORISED static void add_noise(uint64_t key, float deviation, float *values, int count)
{
    float noise[POISSON_RUN_MOST];
    draw_gaussians(key, count, noise);
#pragma omp simd
    for (int i = 0; i < count; i++)
        values[i] += deviation * noise[i];
}

VECTORISED static void draw_pattern(uint64_t key, int16_t *pattern, int count)
{
    float noise[POISSON_RUN_MOST];
    draw_gaussians(key, count, noise);
#pragma omp simd
    for (int i = 0; i < count; i++)
        pattern[i] = (int16_t)(int32_t)(noise[i] * PATTERN_STEPS + copysignf(0.5F, noise[i]));
}

/* Its deviation is a share of each value, plus a constant. */
VECTORISED static void add_pattern(const int16_t *pattern, float share, float constant,
                                   float *values, int count)
{
#pragma omp simd
    for (int i = 0; i < count; i++)
        values[i] += (share * values[i] + constant) * ((float)pattern[i] * (1.0F / PATTERN_STEPS));
}

VECTORISED static void light_to_electrons(const float *light, float gain, float dark_e, int count,
                                          float *electrons)
{
#pragma omp simd
    for (int i = 0; i < count; i++)
        electrons[i] = min_float(POISSON_MEAN_MOST, max_float(0, light[i] * gain) + dark_e);
}

VECTORISED static void electrons_to_counts(const float *electrons, float black_e,
                                           float counts_per_e, float top, int count,
                                           uint16_t *counts)
{
#pragma omp simd
    for (int i = 0; i < count; i++)
        counts[i] = (uint16_t)(int32_t)min_float(
            top, max_float(0, (electrons[i] + black_e) * counts_per_e + 0.5F));
}

/* A share of the pixels is hit. Half of those read 0, and half read `other`. The gaps between hits
 * are geometric, so the cost is that of the hits alone. */
static void add_bad_pixels(uint64_t key, float share, uint16_t other, uint16_t *counts, int count)
{
    const double rate = log1p(-(double)share);
    double at = -1;
    for (int hit = 0;; hit++) {
        at += 1 + floor(plain_log(random_share(key, 2 * hit)) / rate);
        if (at >= count)
            return;
        counts[(int)at] = random_bits(key, 2 * hit + 1) >> 31 ? other : 0;
    }
}

static float amount(const struct numbers *numbers)
{
    return (float)number_or(numbers, 0);
}

struct sensor_options detector_noisier(struct sensor_options options, double deviation)
{
    const double more_e = deviation / number_or(&options.full_scale, 1) *
                          number_or(&options.full_well_e, DEFAULT_FULL_WELL_E);
    options.read_noise_e =
        (struct numbers){ 1, { hypot(number_or(&options.read_noise_e, 0), more_e) } };
    return options;
}

bool detector_has_patterns(const struct sensor_options *options)
{
    return amount(&options->fixed_gain) > 0 || amount(&options->fixed_offset_e) > 0;
}

void detector_draw_patterns(const struct sensor_options *options, struct detector_run run,
                            int16_t *patterns)
{
    draw_pattern(key_of(options, FIXED_GAIN, run), patterns, run.count);
    draw_pattern(key_of(options, FIXED_OFFSET, run), patterns + run.count, run.count);
}

void detector_read(const struct sensor_options *options, struct detector_run run,
                   const int16_t *patterns, float *light, uint16_t *counts)
{
    const double well_e = number_or(&options->full_well_e, DEFAULT_FULL_WELL_E);
    const bool barred = run.row / (options->bar_rows ? options->bar_rows : DEFAULT_BAR_ROWS) % 2;
    const double gain =
        well_e / number_or(&options->full_scale, 1) * (barred ? 1 - amount(&options->bars) : 1);
    const int count = run.count, top = detector_top(options);
    float electrons[POISSON_RUN_MOST];

    if (patterns)
        add_pattern(patterns, amount(&options->fixed_gain), 0, light, count);
    light_to_electrons(light, (float)gain,
                       amount(&options->dark_current_e_s) * amount(&options->exposure_s), count,
                       options->shot_noise ? light : electrons);
    if (options->shot_noise)
        poisson_draw(key_of(options, SHOT, run), light, count, electrons);
    if (patterns)
        add_pattern(patterns + count, 0, amount(&options->fixed_offset_e), electrons, count);
    if (amount(&options->read_noise_e) > 0)
        add_noise(key_of(options, READ, run), amount(&options->read_noise_e), electrons, count);
    electrons_to_counts(electrons, amount(&options->black_level_e), (float)(top / well_e),
                        (float)top, count, counts);
    if (amount(&options->popcorn) > 0)
        add_bad_pixels(key_of(options, POPCORN, run), amount(&options->popcorn), (uint16_t)top,
                       counts, count);
    if (amount(&options->dead_pixels) > 0)
        add_bad_pixels(key_of(options, DEAD, run), amount(&options->dead_pixels), 0, counts, count);
}
