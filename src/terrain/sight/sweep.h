/* For every cell, the height that a target on it needs in order to be seen. */
#pragma once

#include "machine/coding.h"
#include "terrain/sight/lookout.h"

/* Steps of 0.04%, so that a mast of 2 m and an aircraft at 2 km are both told well. */
#define CODING_OF_NEEDED ((struct coding){ CODING_LOG, UINT16_MAX, 1e-6, 1e6 })

enum { NEEDED_UNKNOWN = UINT16_MAX }; /* in a void, or beyond the radius */

/* Codes over the sight's rect. */
struct sight_planes {
    uint16_t *needed;
    uint16_t *depth; /* from the eye: linear, from 0 to `farthest_m` */
    double farthest_m;
};

/* `ground` must cover the sight's rect. */
bool sight_sweep(const struct sight *sight, const struct sight_ground *ground,
                 const struct sight_planes *planes, struct error *error);
