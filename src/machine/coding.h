/* The map between a bank's integer codes and physical values. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "base/maths.h"

enum coding_kind {
    CODING_LINEAR,
    CODING_LOG,       /* equal ratios; low > 0 */
    CODING_SRGB,      /* the sRGB curve, stretched from low to high */
    CODING_CLASS,     /* the code is the value, and is never averaged */
    CODING_DIRECTION, /* two linear planes: a unit vector's stereographic east and north */
};

struct coding {
    enum coding_kind kind;
    uint16_t top;     /* the largest code */
    double low, high; /* the values of code 0 and of the top code */
};

struct code_range {
    uint16_t low, high;
};

double coding_decode(const struct coding *coding, double code);

/* The nearest code. Values outside the range saturate, and NaN becomes 0. */
uint16_t coding_encode(const struct coding *coding, double value);
void coding_encode_all(const struct coding *coding, const float *values, uint16_t *codes,
                       size_t count);
void coding_decode_all(const struct coding *coding, const uint16_t *codes, float *values,
                       size_t count);

double srgb_from_linear(double linear);
double linear_from_srgb(double srgb);

/* Like the paper's (N1, N2, 1), two numbers hold a direction. The stereographic pair stays finite
 * on cliffs: the upper hemisphere is the unit disc. The top code is even, so level is exact. */
#define CODING_OF_NORMALS ((struct coding){ CODING_DIRECTION, 65534, -1, 1 })

static inline void direction_to_pair(struct vector unit, double pair[2])
{
    const double scale = 1 / fmax(1 + unit.up, 1e-9);
    pair[0] = unit.east * scale;
    pair[1] = unit.north * scale;
}

static inline struct vector direction_from_pair(double east, double north)
{
    const double scale = 2 / (1 + east * east + north * north);
    return (struct vector){ east * scale, north * scale, scale - 1 };
}
