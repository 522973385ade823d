/* How far each ray of a picture is sure to be clear of the ground, so that it can start close to
 * its hit. One outward sweep over a thin wedge of bearings serves every ray in that wedge. */
#pragma once

#include "terrain/raycast/lens.h"

struct clear_ranges {
    int wedges, tiers; /* rays are binned by bearing into wedges, and by `up` into tiers */
    double first_bearing, wedges_per_quarter;
    double first_up, tiers_per_unit;
    float *clear_m; /* [tier][wedge], for free(); infinite where the ray meets nothing */
};

bool clear_ranges_init(struct clear_ranges *ranges, const struct eye *eye, const struct lens *lens,
                       struct error *error);

/* Along the ground, for a ray of the lens. */
static inline double clear_range_m(const struct clear_ranges *ranges, struct ray ray)
{
    const int wedge =
        (int)((ray_bearing(ray) - ranges->first_bearing) * ranges->wedges_per_quarter);
    const int tier = (int)((ray.up - ranges->first_up) * ranges->tiers_per_unit);
    return ranges->clear_m[cell_index(min_int(wedge, ranges->wedges - 1),
                                      min_int(tier, ranges->tiers - 1), ranges->wedges)];
}
