/* GDAL reports only the first of libjpeg's warnings, so a harmless one hides any later damage. */
#pragma once

#include <gdal.h>

#include "base/error.h"

/* Decodes a JPEG whose headers or last bytes are odd, and fails if it is cut short or damaged. Any
 * other raster passes. */
bool jpeg_check_whole(GDALDatasetH dataset, struct error *error);
