/* Times frames while the sun and the haze keep moving, so that tables are rebuilt for each. */
#pragma once

#include "render/renderer.h"

/* Medians. */
struct timing {
    double frame_ms;  /* tables, passes and packing */
    double tables_ms; /* the part before the first pixel */
};

/* Moves the sun about the request's own, in draft quality, so that no two frames in a row have the
 * same tables. Banks are loaded before the clock starts. */
bool timing_measure(struct renderer *renderer, struct request request, int frames,
                    struct timing *timing, struct error *error);

/* Flies the request's camera forward in a slow turn, under one sun. All of a frame's work is timed,
 * and `tables_ms` holds the rays and the banks too. */
bool timing_measure_flight(struct renderer *renderer, const struct perspective *perspective,
                           struct request start, int frames, struct timing *timing,
                           struct error *error);

/* Sorts the numbers. */
double timing_median(double *numbers, int count);
