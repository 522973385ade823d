/* What GDAL finds in the well-known text (WKT) of a CRS. */
#pragma once

#include <stdbool.h>

/* For a compound CRS, this describes the horizontal part. */
struct crs_summary {
    char name[256];
    int epsg; /* or 0 */
    bool projected;
    char one_line_wkt[2400]; /* empty when it does not fit */
};

/* All zero when `wkt` is NULL or not a CRS. */
struct crs_summary crs_summarise(const char *wkt);
