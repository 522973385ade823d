/* The air's radiance up one vertical strip of a view, as a smooth curve that suits a table.
 *
 * The curve's coordinate is a direction's `place`. It runs from 0, far below the horizon, to 1
 * overhead, and moves fastest at the horizon. Positive places give the sky. Negative ones give the
 * haze before the ground in the same direction, as if it were opaque. In thick haze the two agree,
 * so far ridges melt into the sky. */
#pragma once

#include "optics/air/sky.h"

/* A table has two segments to each span, so it holds the curve exactly. */
enum { BACKDROP_SPANS = 32, BACKDROP_KNOTS = BACKDROP_SPANS + 2 };

/* The radiance is BROAD times backdrop_broad_phase(), plus GLOW times haze_phase(). */
enum backdrop_part { BACKDROP_BROAD, BACKDROP_GLOW };

struct backdrop {
    const struct sky *sky;
    struct sight_line line; /* its length is the farthest ground's distance, and `up` is unused */
    double top_place;       /* the highest in the view */
    enum backdrop_part part;
    uint64_t known; /* a bit for each knot that has been integrated; start with 0 */
    double knots[BACKDROP_KNOTS];
};

/* `above_m` is the eye's height over the air's base. */
double backdrop_place(double above_m, double up);

/* `share` is a place divided by top_place. */
double backdrop_value(struct backdrop *backdrop, double share);

/* Rayleigh's phase function, diluted by light that has been scattered more than once. */
static inline double backdrop_broad_phase(double cosine)
{
    return mix(1, molecules_phase(cosine), 0.6);
}
