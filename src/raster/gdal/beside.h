/* Text files that lie beside a raster, on disk or in its archive. Call between gdal_enter() and
 * gdal_leave(). */
#pragma once

#include <gdal.h>

#include "base/error.h"

bool beside_exists(const char *name);

/* As text_read(), but `name` may lead into an archive. */
char *beside_read(const char *name, size_t most_bytes, struct error *error);

/* The geotransform in a world file that GDAL passed over, as it does one in UTF-16 or with a
 * byte-order mark. */
bool beside_find_transform(GDALDatasetH dataset, double transform[6]);

/* The CRS in a .prj file of the raster's name, which GDAL reads for only a few formats. `*wkt` is
 * for free(), and NULL when there is no such file. */
bool beside_find_crs(GDALDatasetH dataset, char **wkt, struct error *error);
