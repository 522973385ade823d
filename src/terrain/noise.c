#include "terrain/noise.h"

#include <math.h>
#include <string.h>

#define NEXT_COLUMN 0x9e3779b1U
#define NEXT_ROW 0x85ebca77U

/* The height at (x, y) of a plane through a lattice point, tilted at random. */
static inline float corner(uint32_t key, float x, float y)
{
    const uint32_t bits = (key ^ (key >> 15)) * 0x2c1b3c6dU;
    return (float)((int32_t)bits >> 24) * x + (float)((int32_t)(bits << 8) >> 24) * y;
}

/* (x, y) counts from the lattice point of `origin_key`, and is never negative. */
static inline float gradient_noise(uint32_t origin_key, float x, float y)
{
    const int32_t column = (int32_t)x, row = (int32_t)y;
    const float u = x - (float)column, v = y - (float)row;
    const uint32_t key = origin_key + (uint32_t)column * NEXT_COLUMN + (uint32_t)row * NEXT_ROW;
    const float across = u * u * (3 - 2 * u), down = v * v * (3 - 2 * v);
    const float upper = mix_float(corner(key, u, v), corner(key + NEXT_COLUMN, u - 1, v), across);
    const float lower = mix_float(corner(key + NEXT_ROW, u, v - 1),
                                  corner(key + NEXT_ROW + NEXT_COLUMN, u - 1, v - 1), across);
    return mix_float(upper, lower, down) * (1.0F / 50);
}

static uint32_t key_of(uint32_t seed, double column, double row)
{
    return seed * 0xc2b2ae3dU + (uint32_t)(int64_t)column * NEXT_COLUMN +
           (uint32_t)(int64_t)row * NEXT_ROW;
}

float noise_at(uint32_t seed, double x, double y)
{
    const double column = floor(x), row = floor(y);
    return gradient_noise(key_of(seed, column, row), (float)(x - column), (float)(y - row));
}

/* Counting from a lattice point nearby lets floats do, however far the line is from the origin. */
static void add_octave(uint32_t seed, const struct noise_line *line, double size_m, float strength,
                       float *values)
{
    const double column = floor((line->x_m + fmin(line->step_x_m * line->count, 0)) / size_m) - 1;
    const double row = floor((line->y_m + fmin(line->step_y_m * line->count, 0)) / size_m) - 1;
    const uint32_t key = key_of(seed, column, row);
    const float x = (float)(line->x_m / size_m - column), y = (float)(line->y_m / size_m - row);
    const float step_x = (float)(line->step_x_m / size_m),
                step_y = (float)(line->step_y_m / size_m);
    const int count = line->count;
#pragma omp simd
    for (int i = 0; i < count; i++)
        values[i] += strength * gradient_noise(key, x + (float)i * step_x, y + (float)i * step_y);
}

static void turn(double *x, double *y)
{
    const double turned_x = 0.8 * *x - 0.6 * *y;
    *y = 0.6 * *x + 0.8 * *y;
    *x = turned_x;
}

void noise_along(struct noise noise, struct noise_line line, float *values)
{
    memset(values, 0, (size_t)line.count * sizeof *values);
    float strength = 1;
    for (int octave = 0; octave < noise.octaves; octave++) {
        turn(&line.x_m, &line.y_m);
        turn(&line.step_x_m, &line.step_y_m);
        add_octave(noise.seed + 101U * (uint32_t)octave, &line, noise.size_m / (1 << octave),
                   strength, values);
        strength *= noise.gain;
    }
}
