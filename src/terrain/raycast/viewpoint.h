/* Chooses a camera as a photographer would: ridge behind ridge under a rugged skyline, a third of
 * sky, light from the side, no ground so close that its cells show, and no edge of the data. */
#pragma once

#include "terrain/raycast/lens.h"

/* What the user has fixed. Each is NaN when it is left to be chosen. */
struct viewpoint_constraints {
    struct cell_point place;
    double altitude_m, above_m; /* at most one of the two */
    double heading_deg, pitch_deg;
};

/* Sets the camera's place, altitude, heading and pitch, for its field of view and its shape. A
 * fixed place needs a fixed altitude. */
bool viewpoint_choose(const struct relief *relief, const struct viewpoint_constraints *fixed,
                      struct camera *camera, struct error *error);

/* The side of a square with the terrain's area. */
double viewpoint_span_m(const struct relief *relief);
