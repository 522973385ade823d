/* How far each ray of a picture is sure to be clear of the ground, so that it can start close to
 * its hit. One outward sweep over a thin wedge of bearings serves every ray in that wedge. */
#pragma once

#include "terrain/raycast/lens.h"

struct head_start {
    int wedges, tiers; /* of bearing, and of a ray's `up` */
    double first_bearing, wedges_per_quarter;
    double first_up, tiers_per_unit;
    float *clear_m; /* [tier][wedge], for free(); infinite where the ray meets nothing */
};

bool head_start_init(struct head_start *start, const struct eye *eye, const struct lens *lens,
                     struct error *error);

/* Along the ground, for a ray of the lens. */
static inline double head_start_m(const struct head_start *start, struct ray ray)
{
    const int wedge = (int)((ray_bearing(ray) - start->first_bearing) * start->wedges_per_quarter);
    const int tier = (int)((ray.up - start->first_up) * start->tiers_per_unit);
    return start->clear_m[cell_index(min_int(wedge, start->wedges - 1),
                                     min_int(tier, start->tiers - 1), start->wedges)];
}
