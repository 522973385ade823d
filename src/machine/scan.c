#include "machine/scan.h"

#include <omp.h>
#include <pthread.h>
#include <string.h>

#include "machine/coding.h"

enum {
    ROWS_PER_TASK = 16,
    LIGHT_TOP = (1 << 13) - 1,
    EDGES_PER_STRIP = STRIP_PIXELS / EDGE_SAMPLES
};

/* Red, green and blue light share a sum, in these many bits each. */
enum { SUM_BITS = 20, SUM_MASK = (1 << SUM_BITS) - 1 };

static uint16_t light_of_code[UINT8_MAX + 1];
static uint8_t code_of_light[LIGHT_TOP + 1];

static void fill_light_tables(void)
{
    for (int code = 0; code <= UINT8_MAX; code++)
        light_of_code[code] = (uint16_t)lround(LIGHT_TOP * linear_from_srgb(code / 255.0));
    for (int light = 0; light <= LIGHT_TOP; light++)
        code_of_light[light] = (uint8_t)lround(255 * srgb_from_linear((double)light / LIGHT_TOP));
}

/* A run of picture pixels in one row. */
struct strip {
    int thread, column, row;
    size_t count;
};

static struct strip strip_at(const struct scan *scan, int column, int row)
{
    const int longest = STRIP_PIXELS / scan->supersample;
    return (struct strip){ omp_get_thread_num(), column, row,
                           (size_t)min_int(longest, scan->width - column) };
}

static size_t first_sample(const struct scan *scan, struct strip strip, int sample_row)
{
    const int side = scan->supersample;
    return cell_index(strip.column * side, strip.row * side + sample_row, scan->width * side);
}

static void masked_pixels(const struct scan *scan, pixel_source *source, size_t first, size_t count,
                          uint32_t *pixels)
{
    if (!scan->mask) {
        source(scan->context, omp_get_thread_num(), first, count, pixels);
        return;
    }
    uint32_t whole[STRIP_PIXELS];
    const uint8_t *mask = scan->mask + first;
    source(scan->context, omp_get_thread_num(), first, count, whole);
#pragma omp simd
    for (size_t i = 0; i < count; i++)
        pixels[i] = whole[i] & -(uint32_t)(mask[i] != 0);
}

struct light_sum {
    uint64_t light;
    uint32_t covered;
};

/* Samples without data are 0, and add nothing. */
static inline void add_light(struct light_sum *sum, const uint32_t *samples, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        sum->light += (uint64_t)light_of_code[samples[i] >> 16 & 255] << 2 * SUM_BITS |
                      (uint64_t)light_of_code[samples[i] >> 8 & 255] << SUM_BITS |
                      light_of_code[samples[i] & 255];
        sum->covered += samples[i] >> 31;
    }
}

static inline uint32_t mean_pixel(struct light_sum sum, uint32_t samples)
{
    if (sum.covered == 0)
        return 0;
    const float share = 1 / (float)sum.covered;
    uint32_t pixel =
        sum.covered == samples ? UINT8_MAX : (UINT8_MAX * sum.covered + samples / 2) / samples;
    for (int shift = 2 * SUM_BITS; shift >= 0; shift -= SUM_BITS)
        pixel =
            pixel << 8 | code_of_light[lrintf((float)(int)(sum.light >> shift & SUM_MASK) * share)];
    return pixel;
}

static void average_pixels(const struct scan *scan, pixel_source *source, struct strip strip,
                           uint32_t *pixels)
{
    const size_t side = (size_t)scan->supersample;
    uint32_t samples[STRIP_PIXELS];
    struct light_sum sums[STRIP_PIXELS / 2] = { 0 };
    for (int sample_row = 0; sample_row < scan->supersample; sample_row++) {
        masked_pixels(scan, source, first_sample(scan, strip, sample_row), strip.count * side,
                      samples);
        for (size_t i = 0; i < strip.count; i++)
            add_light(&sums[i], samples + i * side, side);
    }
    for (size_t i = 0; i < strip.count; i++)
        pixels[i] = mean_pixel(sums[i], (uint32_t)(side * side));
}

static size_t edge_sample(const struct scan *scan, size_t edge)
{
    return area(scan->width, scan->height) + EDGE_SAMPLES * edge;
}

static void edge_pixels(const struct scan *scan, pixel_source *source, size_t first,
                        uint32_t *pixels, size_t pixels_per_row)
{
    const size_t count = min_size(scan->edges.count - first, EDGES_PER_STRIP);
    const uint32_t width = (uint32_t)scan->width;
    uint32_t samples[STRIP_PIXELS];
    masked_pixels(scan, source, edge_sample(scan, first), EDGE_SAMPLES * count, samples);
    for (size_t i = 0; i < count; i++) {
        const uint32_t pixel = scan->edges.pixels[first + i];
        struct light_sum sum = { 0 };
        add_light(&sum, samples + EDGE_SAMPLES * i, EDGE_SAMPLES);
        pixels[pixel / width * pixels_per_row + pixel % width] = mean_pixel(sum, EDGE_SAMPLES);
    }
}

void scan_pixels(const struct scan *scan, pixel_source *source, uint32_t *pixels,
                 size_t pixels_per_row)
{
    static pthread_once_t filled = PTHREAD_ONCE_INIT;
    pthread_once(&filled, fill_light_tables);
#pragma omp parallel for schedule(dynamic, ROWS_PER_TASK) num_threads(scan->threads)
    for (int row = 0; row < scan->height; row++)
        for (int column = 0; column < scan->width;) {
            const struct strip strip = strip_at(scan, column, row);
            uint32_t *out = pixels + (size_t)row * pixels_per_row + (size_t)column;
            if (scan->supersample == 1)
                masked_pixels(scan, source, first_sample(scan, strip, 0), strip.count, out);
            else
                average_pixels(scan, source, strip, out);
            column += (int)strip.count;
        }
#pragma omp parallel for schedule(dynamic) num_threads(scan->threads) if (scan->edges.count)
    for (size_t first = 0; first < scan->edges.count; first += EDGES_PER_STRIP)
        edge_pixels(scan, source, first, pixels, pixels_per_row);
}

static void plain_values(const struct scan *scan, value_source *source, struct strip strip,
                         size_t channels, float *values)
{
    const size_t first = first_sample(scan, strip, 0), stride = area(scan->width, scan->height);
    source(scan->context, strip.thread, first, strip.count, values, stride);
    for (size_t i = 0; scan->mask && i < strip.count; i++)
        for (size_t k = 0; !scan->mask[first + i] && k < channels; k++)
            values[k * stride + i] = NAN;
}

static void average_values(const struct scan *scan, value_source *source, struct strip strip,
                           size_t channels, float *values)
{
    const size_t side = (size_t)scan->supersample, stride = area(scan->width, scan->height);
    float samples[PROCESSOR_OUTPUTS_MOST][STRIP_PIXELS];
    double sums[PROCESSOR_OUTPUTS_MOST][STRIP_PIXELS / 2];
    uint8_t covered[STRIP_PIXELS / 2] = { 0 };
    memset(sums, 0, channels * sizeof sums[0]);
    for (int sample_row = 0; sample_row < scan->supersample; sample_row++) {
        const size_t first = first_sample(scan, strip, sample_row);
        source(scan->context, strip.thread, first, strip.count * side, samples[0], STRIP_PIXELS);
        for (size_t i = 0; i < strip.count; i++)
            for (size_t at = i * side; at < (i + 1) * side; at++) {
                if (scan->mask && !scan->mask[first + at])
                    continue;
                covered[i]++;
                for (size_t k = 0; k < channels; k++)
                    sums[k][i] += samples[k][at];
            }
    }
    for (size_t k = 0; k < channels; k++)
        for (size_t i = 0; i < strip.count; i++)
            values[k * stride + i] =
                2 * (size_t)covered[i] >= side * side ? (float)(sums[k][i] / covered[i]) : NAN;
}

static void edge_values(const struct scan *scan, value_source *source, size_t first,
                        size_t channels, float *values)
{
    const size_t count = min_size(scan->edges.count - first, EDGES_PER_STRIP),
                 start = edge_sample(scan, first);
    float samples[PROCESSOR_OUTPUTS_MOST][STRIP_PIXELS];
    source(scan->context, omp_get_thread_num(), start, EDGE_SAMPLES * count, samples[0],
           STRIP_PIXELS);
    for (size_t k = 0; k < channels; k++, values += area(scan->width, scan->height))
        for (size_t i = 0; i < count; i++) {
            double sum = 0;
            int covered = 0;
            for (size_t at = EDGE_SAMPLES * i; at < EDGE_SAMPLES * (i + 1); at++)
                if (!scan->mask || scan->mask[start + at]) {
                    sum += samples[k][at];
                    covered++;
                }
            values[scan->edges.pixels[first + i]] =
                2 * covered >= EDGE_SAMPLES ? (float)(sum / covered) : NAN;
        }
}

void scan_values(const struct scan *scan, value_source *source, int channels, float *values)
{
#pragma omp parallel for schedule(dynamic, ROWS_PER_TASK) num_threads(scan->threads)
    for (int row = 0; row < scan->height; row++)
        for (int column = 0; column < scan->width;) {
            const struct strip strip = strip_at(scan, column, row);
            (scan->supersample == 1 ? plain_values : average_values)(
                scan, source, strip, (size_t)channels,
                values + cell_index(column, row, scan->width));
            column += (int)strip.count;
        }
#pragma omp parallel for schedule(dynamic) num_threads(scan->threads) if (scan->edges.count)
    for (size_t first = 0; first < scan->edges.count; first += EDGES_PER_STRIP)
        edge_values(scan, source, first, (size_t)channels, values);
}
