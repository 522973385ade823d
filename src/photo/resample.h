/* Reads a picture between its cells. Places count from its outer corner, so the first cell's
 * centre is at 0.5, 0.5. */
#pragma once

#include "photo/planes.h"
#include "raster/gdal/grid.h"

/* Cells that a sample may look at beyond its span. */
enum { RESAMPLE_REACH = 3 };

/* Writes every plane's value at `spot` into one cell of `to`. `span` is the size of that cell in
 * cells of `from`: above 1 it is averaged, and otherwise interpolated without overshoot. There is
 * no data where the cell under `spot` has none. */
void resample_cell(const struct planes *to, size_t cell, const struct planes *from,
                   struct grid_point spot, struct grid_point span);

/* Fills `to`. Both grids are in one CRS. */
void resample_between(const struct planes *to, const struct grid *to_grid,
                      const struct planes *from, const struct grid *from_grid);
