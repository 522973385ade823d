/* How far one picture is from another, in 8-bit display codes, over the pixels that have data. */
#pragma once

#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include "base/maths.h"

enum { DISPLAY_TOP = 255, DISPLAY_CHANNELS = 3 };

/* JSON has no infinity. No two unequal pictures come near this. */
#define PSNR_OF_EQUALS_DB 200.0

struct error_sum {
    double max, total, squares, count;
};

struct error_size {
    double max, mean, rms, psnr_db;
};

void error_sum_add(struct error_sum *sum, double error, double times);
struct error_size error_size_of(const struct error_sum *sum, double peak);

struct difference {
    struct error_size all, channels[DISPLAY_CHANNELS];
    uint64_t pixels;
    uint64_t by_worst_channel[DISPLAY_TOP + 1];
    uint64_t by_channel[DISPLAY_CHANNELS][2 * DISPLAY_TOP + 1]; /* from -255 */
};

void difference_measure(struct difference *difference, const uint32_t *pixels,
                        const uint32_t *truth, size_t count);

/* The share of pixels whose three channels are all within `codes`. */
double difference_share_within(const struct difference *difference, int codes);

/* The least error that this share of pixels stays within. */
int difference_percentile(const struct difference *difference, double share);

static inline int channel_of(uint32_t pixel, int channel)
{
    return (int)(pixel >> (16 - 8 * channel) & 0xff);
}

static inline int pixel_error(uint32_t pixel, uint32_t truth)
{
    int worst = 0;
    for (int channel = 0; channel < DISPLAY_CHANNELS; channel++)
        worst = max_int(worst, abs(channel_of(pixel, channel) - channel_of(truth, channel)));
    return worst;
}
