/* What grows or lies at one spot. land_cover.c measures the spot, and this picks its cover. */
#pragma once

#include "terrain/cover/land_cover.h"

struct land_site {
    double x_m, y_m; /* on a map of the whole hemisphere, for patterns */
    float latitude_deg;
    float cell_m;
    float height_m;
    float slope;       /* rise over run */
    float poleward;    /* the part of the slope that faces away from the equator */
    float hollow[3];   /* concavity over about 1, 2 and 5 cells; crests are negative */
    float broad_slope; /* over about 2 cells */
    float region, patch, clump, grain; /* patterns from kilometres wide down to a tree's size */
    bool water;
    bool airless; /* on another body */
};

struct land_surface {
    float albedo[3];
    enum cover cover;
};

struct land_surface land_site_surface(const struct land_site *site);
