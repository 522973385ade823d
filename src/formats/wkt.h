/* What GDAL finds in the well-known text (WKT) of a CRS. */
#pragma once

#include <ogr_srs_api.h>
#include <stdbool.h>

/* The horizontal part alone, with x as east or longitude, for OSRDestroySpatialReference(). NULL
 * when `wkt` is NULL or not a CRS. Call between gdal_enter() and gdal_leave(). */
OGRSpatialReferenceH crs_horizontal(const char *wkt);

/* Of the horizontal part. */
struct crs_summary {
    char name[256];
    int epsg; /* or 0 */
    bool projected;
    char one_line_wkt[2400]; /* empty when it does not fit */
};

/* All zero when `wkt` is NULL or not a CRS. */
struct crs_summary crs_summarise(const char *wkt);
