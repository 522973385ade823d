#include "machine/scan.h"

#include <omp.h>
#include <string.h>

#include "base/maths.h"

enum { ROWS_PER_TASK = 16 };

static const uint32_t EVEN_BYTES = 0x00ff00ff;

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

static void masked_pixels(const struct scan *scan, pixel_source *source, struct strip strip,
                          int sample_row, uint32_t *pixels)
{
    const size_t first = first_sample(scan, strip, sample_row);
    const size_t count = strip.count * (size_t)scan->supersample;
    if (!scan->mask) {
        source(scan->context, strip.thread, first, count, pixels);
        return;
    }
    uint32_t whole[STRIP_PIXELS];
    const uint8_t *mask = scan->mask + first;
    source(scan->context, strip.thread, first, count, whole);
#pragma omp simd
    for (size_t i = 0; i < count; i++)
        pixels[i] = whole[i] & -(uint32_t)(mask[i] != 0);
}

/* Two channels share each sum, 16 bits apiece. Samples without data are 0, and add nothing. */
static uint32_t mean_pixel(uint32_t red_blue, uint32_t alpha_green, uint32_t samples)
{
    const uint32_t covered = (alpha_green >> 16) / UINT8_MAX;
    if (covered == 0)
        return 0;
    const uint32_t half = covered / 2;
    return ((alpha_green >> 16) + samples / 2) / samples << 24 |
           ((red_blue >> 16) + half) / covered << 16 |
           ((alpha_green & 0xffff) + half) / covered << 8 | ((red_blue & 0xffff) + half) / covered;
}

static void average_pixels(const struct scan *scan, pixel_source *source, struct strip strip,
                           uint32_t *pixels)
{
    const size_t side = (size_t)scan->supersample;
    uint32_t samples[STRIP_PIXELS], red_blue[STRIP_PIXELS / 2] = { 0 };
    uint32_t alpha_green[STRIP_PIXELS / 2] = { 0 };
    for (int sample_row = 0; sample_row < scan->supersample; sample_row++) {
        masked_pixels(scan, source, strip, sample_row, samples);
        for (size_t offset = 0; offset < side; offset++)
            for (size_t i = 0; i < strip.count; i++) {
                red_blue[i] += samples[i * side + offset] & EVEN_BYTES;
                alpha_green[i] += samples[i * side + offset] >> 8 & EVEN_BYTES;
            }
    }
    for (size_t i = 0; i < strip.count; i++)
        pixels[i] = mean_pixel(red_blue[i], alpha_green[i], (uint32_t)(side * side));
}

/* The usual case, with no division. */
static void average_opaque_pairs(const struct scan *scan, pixel_source *source, struct strip strip,
                                 uint32_t *pixels)
{
    uint32_t upper[STRIP_PIXELS], lower[STRIP_PIXELS];
    masked_pixels(scan, source, strip, 0, upper);
    masked_pixels(scan, source, strip, 1, lower);
#pragma omp simd
    for (size_t i = 0; i < strip.count; i++) {
        const uint32_t a = upper[2 * i], b = upper[2 * i + 1], c = lower[2 * i],
                       d = lower[2 * i + 1];
        const uint32_t even =
            (a & EVEN_BYTES) + (b & EVEN_BYTES) + (c & EVEN_BYTES) + (d & EVEN_BYTES);
        const uint32_t odd = (a >> 8 & EVEN_BYTES) + (b >> 8 & EVEN_BYTES) + (c >> 8 & EVEN_BYTES) +
                             (d >> 8 & EVEN_BYTES);
        pixels[i] = ((even + 0x20002) >> 2 & EVEN_BYTES) | ((odd + 0x20002) << 6 & ~EVEN_BYTES);
    }
}

void scan_pixels(const struct scan *scan, pixel_source *source, uint32_t *pixels,
                 size_t pixels_per_row)
{
#pragma omp parallel for schedule(dynamic, ROWS_PER_TASK) num_threads(scan->threads)
    for (int row = 0; row < scan->height; row++)
        for (int column = 0; column < scan->width;) {
            const struct strip strip = strip_at(scan, column, row);
            uint32_t *out = pixels + (size_t)row * pixels_per_row + (size_t)column;
            if (scan->supersample == 1)
                masked_pixels(scan, source, strip, 0, out);
            else if (scan->supersample == 2 && !scan->mask)
                average_opaque_pairs(scan, source, strip, out);
            else
                average_pixels(scan, source, strip, out);
            column += (int)strip.count;
        }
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
    float sums[PROCESSOR_OUTPUTS_MOST][STRIP_PIXELS / 2];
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
                2 * (size_t)covered[i] >= side * side ? sums[k][i] / (float)covered[i] : NAN;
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
}
