/* Heights in metres on any grid: from one file, a mosaic of tiles, or the built-in landscape. */
#pragma once

#include "base/report.h"
#include "prepare/ground_options.h"
#include "raster/gdal/grid.h"

enum { GRID_SIDE_MOST = 1 << 29 };

/* Reads headers only. With no paths it generates the built-in landscape. */
struct dtm *dtm_open(const struct texts *paths, const struct ground_options *options,
                     const struct reporter *reporter, struct error *error);
void dtm_close(struct dtm *dtm);

/* For messages. */
const char *dtm_name(const struct dtm *dtm);

/* The finest tile's cells, over all the tiles. */
const struct grid *dtm_grid(const struct dtm *dtm);

/* `grid` is in the DTM's CRS. Voids, and cells beyond the edge, are NaN. */
bool dtm_read(struct dtm *dtm, const struct grid *grid, float *height_m, struct error *error);

/* One height from each `step` by `step` of the DTM's cells. `rect` counts such squares. */
bool dtm_sample(struct dtm *dtm, struct rect rect, int step, float *height_m, struct error *error);
