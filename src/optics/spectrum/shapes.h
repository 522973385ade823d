/* The two shapes that the built-in spectral curves are made of. */
#pragma once

#include <math.h>

static inline double bell(double x, double centre, double width)
{
    const double offset = (x - centre) / width;
    return fabs(offset) < 8 ? exp(-offset * offset / 2) : 0;
}

static inline double soft_step(double x, double centre, double width)
{
    return 1 / (1 + exp((centre - x) / width));
}
