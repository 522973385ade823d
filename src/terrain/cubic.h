/* Catmull-Rom interpolation, which passes through its samples and keeps a ramp straight. */
#pragma once

/* For four samples in a row, at `share` of the way from the second to the third. */
static inline void cubic_weights(float share, float weights[4])
{
    const float rest = 1 - share;
    weights[0] = -share * rest * rest / 2;
    weights[1] = 1 + share * share * (1.5F * share - 2.5F);
    weights[2] = 1 + rest * rest * (1.5F * rest - 2.5F);
    weights[3] = -rest * share * share / 2;
}
