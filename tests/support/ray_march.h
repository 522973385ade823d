/* Horizons by brute force, sharing nothing with the sweep: a ray from the cell's centre is walked
 * in even strides over the bilinear surface, to the edge of the grid. */
#pragma once

#include <stdbool.h>

#include "terrain/terrain.h"

/* Degrees above level, or -90 when the ray meets no ground. */
double marched_horizon_deg(const struct terrain *terrain, int column, int row, double azimuth_deg,
                           double stride_cells);

/* A tally of cells that two methods both light, or both leave dark. */
struct agreement {
    double cells, lit, agreed;
};

void agreement_add(struct agreement *agreement, bool marched_lit, bool found_lit);

/* Also fails when so few cells are lit, or dark, that agreeing proves little. */
void assert_agreement(struct agreement agreement, double least_share);
