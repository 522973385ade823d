/* Horizons on a grid that is long and only a few cells wide. A band would have too few lanes there
 * to fill a vector. But most rays soon leave such a grid, so each is simply followed to its end,
 * for a long run of cells at once. */
#pragma once

#include <stdbool.h>

#include "terrain/terrain.h"

/* Whether the grid is such, and all its rays towards the azimuth are short and straight. */
bool thin_grid_suits(const struct terrain *terrain, double azimuth_deg);

/* Fills `tangents`, which holds `rect` row by row. */
void thin_grid_horizons(const struct terrain *terrain, struct rect rect, double azimuth_deg,
                        float sea_level_m, float *tangents);
