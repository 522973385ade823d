/* One file of a DTM, read as metres. */
#pragma once

#include "base/report.h"
#include "prepare/ground_options.h"
#include "raster/gdal/grid.h"

enum { PALETTE_ENTRIES = 256 };

struct dtm_tile {
    char *path, *crs_wkt;
    GDALDatasetH dataset; /* NULL while it is closed */
    struct grid grid;
    double scale_m, offset_m; /* from a stored value to a height */
    int terrain_rgb;
    float *greys; /* PALETTE_ENTRIES of them, or NULL */
};

/* What the tiles of one DTM share, so that a thousand of them do not repeat one remark. */
struct dtm_remarks {
    const struct reporter *reporter;
    bool of_unit, of_bands, of_voids, of_radii;
};

/* Reads the header. Close the tile even after a failure. */
bool dtm_tile_open(struct dtm_tile *tile, const char *path, const struct ground_options *options,
                   struct dtm_remarks *remarks, struct error *error);
void dtm_tile_close(struct dtm_tile *tile);

/* After a failure to open: whether the file has no CRS, and holds only voids or only zeroes. */
bool dtm_tile_is_blank(const struct dtm_tile *tile);

/* Closes the file until the next read. */
void dtm_tile_close_dataset(struct dtm_tile *tile);

/* One height for each `step` by `step` cells of `rect`, with NaN in voids. */
bool dtm_tile_read(struct dtm_tile *tile, struct rect rect, int step, float *height_m,
                   struct dtm_remarks *remarks, struct error *error);
