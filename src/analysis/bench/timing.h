/* Times frames while the sun and the haze keep moving, so that tables are rebuilt for each. */
#pragma once

#include "host/host.h"

/* Medians. */
struct timing {
    double frame_ms;  /* tables, passes and packing */
    double tables_ms; /* the part before the first pixel */
};

/* No two frames in a row have the same sun or visibility. */
struct aspect timing_aspect(const struct aspect *start, int frame);

/* `values` times linear floats in place of pixels. Banks are loaded before the clock starts. */
bool timing_measure(struct host *renderer, const struct aspect *start, int frames, bool values,
                    struct timing *timing, struct error *error);

/* Sorts the numbers. */
double timing_median(double *numbers, int count);
