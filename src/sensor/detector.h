/* From light to counts (after Boone, "Realistically Bad Data", 2014).
 *
 *   light -> gain, bars -> + dark current -> shot noise -> + offset, read noise -> converter
 *         -> popcorn, dead pixels
 *
 * Left out: blooming, a colour mosaic. */
#pragma once

#include <stdint.h>

#include "sensor/options.h"

/* Up to POISSON_RUN_MOST pixels of one row. */
struct detector_run {
    int frame, channel, row, column, count;
};

/* The root of every random number. */
uint64_t detector_key(const struct sensor_options *options);

/* The converter's largest count. */
int detector_top(const struct sensor_options *options);

/* The same detector with more read noise, whose deviation is in the units of the full scale. */
struct sensor_options detector_noisier(struct sensor_options options, double deviation);

/* Fixed patterns are the same in every frame, so the caller keeps them: this many for a pixel. */
enum { DETECTOR_PATTERNS = 2 };
bool detector_has_patterns(const struct sensor_options *options);
void detector_draw_patterns(const struct sensor_options *options, struct detector_run run,
                            int16_t *patterns);

/* Overwrites `light`, which is in the units of the full scale. `patterns` is NULL for none. */
void detector_read(const struct sensor_options *options, struct detector_run run,
                   const int16_t *patterns, float *light, uint16_t *counts);
