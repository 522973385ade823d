/* A writer of the USGS DEM format, which GDAL reads but, from 3.11, does not write. */
#pragma once

/* Copies a north-up raster in degrees and whole metres. Both files are in the scratch folder. */
void usgs_dem_copy(const char *from, const char *to);
