/* The heights around a plan, in ever wider and coarser tiers on the plan's own map. Each tier
 * covers those before it, and the plan too. */
#pragma once

#include "scene/metric.h"

enum { TIERS_MOST = 4, TIER_SIDE_MOST = 2048 };

struct tier {
    int width, height;
    double transform[6]; /* as the plan's */
    struct metric metric;
    float *height_m; /* with NaN in voids */
};

struct surround {
    int count;
    struct tier tiers[TIERS_MOST];
};

void surround_free(struct surround *surround); /* takes NULL */

/* Moves a column and a row, counted from the outer corner, between two grids on one map. */
void cells_carry(const double from[6], const double onto[6], double *column, double *row);
