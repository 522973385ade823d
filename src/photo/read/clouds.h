/* A mask of clouds and their shadows, on any grid and in any CRS. */
#pragma once

#include "raster/gdal/grid.h"

enum mask_kind { MASK_CLOUD, MASK_CLEAR, MASK_LANDSAT_QA, MASK_SENTINEL_SCL };

struct cloud_mask {
    GDALDatasetH dataset;
    struct grid grid;
    enum mask_kind kind;
};

/* A Landsat QA_PIXEL or Sentinel-2 SCL file is known by its name or its band's, whatever `kind`
 * says. A mask without georeferencing must have the size of `image`, which must outlive it. There
 * is always something to close. */
bool cloud_mask_open(struct cloud_mask *mask, const char *path, enum mask_kind kind,
                     const struct grid *image, struct error *error);
void cloud_mask_close(struct cloud_mask *mask);

/* Fills `cloudy`, which covers `grid`, with 1 or 0. */
bool cloud_mask_read(const struct cloud_mask *mask, const struct grid *grid, float *cloudy,
                     struct error *error);

/* The mask that a product keeps with this band's file, for g_free(), or NULL. */
char *cloud_mask_beside(const char *band_path);
