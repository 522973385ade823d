/* Opens and reads rasters with GDAL. These need no gdal_enter() around them. */
#pragma once

#include <gdal.h>

#include "base/gdal_scope.h"
#include "base/maths.h"
#include "base/option.h"

/* A file, a zip or gzip that holds one raster, or an http(s) URL. Nothing but that URL is ever
 * fetched, and no code is run. The dataset has at least one band. */
GDALDatasetH raster_open(const char *path, struct error *error);
void raster_close(GDALDatasetH dataset); /* takes NULL */

/* Adds the names of the rasters in a zip, for raster_open(). Any other path is added as it is. */
bool raster_list_archive(const char *path, struct texts *members, struct error *error);

/* Adds the files that a local raster reads, through any VRTs. Adds none for anything else. */
bool raster_list_files(const char *path, struct texts *files, struct error *error);

/* Whether opening this name would use the network. */
bool raster_is_remote(const char *path);

/* Stored values with NaN for NoData and masked cells, `values_per_row` to a row. Bands count from
 * 1. Scale and offset are not applied. Each value stands for `step` cells each way, counted from
 * the rect's corner. Overviews in a file of their own are never used. */
bool raster_read(GDALDatasetH dataset, int band, struct rect rect, int step, float *values,
                 size_t values_per_row, struct error *error);
