/* Resamples rasters onto a grid: in floating point, with no vertical shift, and with the same
 * result whichever part of the grid is asked for. */
#pragma once

#include "raster/gdal/grid.h"

enum resampling {
    RESAMPLE_SMOOTH,  /* cubic onto finer cells, the mean onto coarser ones */
    RESAMPLE_HEIGHTS, /* the same, but a plane stays a plane: see surface.h */
    RESAMPLE_TILE,    /* as heights, from a source that also reads two cells around its grid */
    RESAMPLE_CLASSES, /* the nearest cell's value, never a mixture */
};

struct warp_source {
    struct grid grid;
    /* Fills a rect inside the grid, rect.width to a row, with NaN for no data. */
    bool (*read)(void *context, struct rect rect, float *values, struct error *error);
    void *context;
};

/* `values` covers `onto`, row by row. Cells where the source has no data are left as they are, so
 * fill it with NaN first, and call once for each tile of a mosaic. A source without a CRS is taken
 * to share the grid's. Cells that line up are copied exactly. */
bool warp(const struct warp_source *source, const struct grid *onto, enum resampling resampling,
          float *values, struct error *error);
