/* One line of sight over the bilinear surface. */
#pragma once

#include "terrain/sight/lookout.h"

struct line_point {
    double x, y; /* from the first cell's centre */
    double distance_m;
    double ground_m; /* NaN in a void */
    double line_m;   /* above the datum, so it sags as the Earth bulges under it */
};

struct line_of_sight {
    bool seen;
    double needed_m;            /* above the target's ground */
    double clearance_m;         /* negative when it is blocked */
    struct line_point tightest; /* where that is */
    double elevation_deg;       /* at which the target appears */
    int count;
    struct line_point *points; /* from the eye to the target; for free() */
};

bool line_of_sight_trace(const struct sight *sight, const struct sight_ground *ground, double x,
                         double y, double above_m, struct line_of_sight *line, struct error *error);
