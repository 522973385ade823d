/* Smooth random patterns on the plane: the same value at the same place, whoever asks. */
#pragma once

#include "terrain/terrain.h"

/* Octaves of gradient noise, each turned, twice as fine and `gain` times as strong as the last. One
 * octave has a mean of 0 and a deviation of about 0.5. */
struct noise {
    uint32_t seed;
    double size_m; /* of the coarsest features */
    int octaves;
    float gain;
};

/* Evenly spaced points. */
struct noise_line {
    double x_m, y_m, step_x_m, step_y_m;
    int count;
};

void noise_along(struct noise noise, struct noise_line line, float *values);

/* One octave at one point, with features of size 1. */
float noise_at(uint32_t seed, double x, double y);

/* 0 up to `from`, 1 from `to` on, and a smooth step between. `to` may be the lower one. */
static inline float ramp(float from, float to, float value)
{
    const float share = (value - from) / (to - from);
    const float held = share > 0 ? (share < 1 ? share : 1) : 0;
    return held * held * (3 - 2 * held);
}
