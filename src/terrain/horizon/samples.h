/* How a horizon's ray samples the ground. */
#pragma once

#include "base/maths.h"

/* A sample this close to a cell's centre is that cell's, even if its neighbour is a void. */
static const float ON_CENTRE = 1.0F / 32;

/* A ray's first sample, just outside its own cell. */
static const float UNDERFOOT_CELLS = 0.6F;

/* Heights between two runs of cells. */
struct height_blend {
    const float *closer, *other;
    float share;      /* of the other, up to a half */
    float unless_far; /* 0 when the closer alone will do, or else NaN */
};

static inline struct height_blend blend_of(const float *from, const float *to, float share)
{
    if (share > 0.5F)
        return (struct height_blend){ to, from, 1 - share, 1 - share < ON_CENTRE ? 0 : NAN };
    return (struct height_blend){ from, to, share, share < ON_CENTRE ? 0 : NAN };
}

static inline float blend_at(struct height_blend blend, int i)
{
    const float closer = blend.closer[i], mixed = mix_float(closer, blend.other[i], blend.share);
    return isnan(mixed) ? closer + blend.unless_far : mixed;
}

/* The bare body's horizon, from this far above it. `bend_per_m` is 1 / 2R. */
static inline float dip_tangent(float height_m, float bend_per_m)
{
    return -2 * sqrtf(max_float(0, height_m) * bend_per_m);
}
