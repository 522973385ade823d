/* Horizons by brute force, sharing nothing with the sweep: a ray from the cell's centre is walked
 * in even strides over the bilinear surface, to the edge of the grid. */
#pragma once

#include "terrain/terrain.h"

/* Degrees above level, or -90 when the ray meets no ground. */
double marched_horizon_deg(const struct terrain *terrain, int column, int row, double azimuth_deg,
                           double stride_cells);
