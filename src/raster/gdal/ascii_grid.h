/* ESRI's ASCII grids. GDAL reads a word as 0, and lets a missing number shift all the rest. */
#pragma once

#include <gdal.h>

#include "base/error.h"

/* Call these between gdal_enter() and gdal_leave(). */

/* Fails unless the text holds one number for each cell. */
bool ascii_grid_check(const char *name, const char *text, struct error *error);

/* Checks a file that is such a grid, and passes any other. `*decoded` is set, to a dataset in
 * memory, only where the text's encoding hides it from GDAL. */
bool ascii_grid_admit(const char *name, GDALDatasetH *decoded, struct error *error);
