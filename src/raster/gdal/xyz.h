/* Heights as text, one point a row, in any order and under any heading. */
#pragma once

#include <gdal.h>

#include "base/error.h"

/* By its name or its first rows. Call these between gdal_enter() and gdal_leave(). */
bool xyz_is(const char *name);

/* These give a dataset in memory, with no CRS. */
GDALDatasetH xyz_open(const char *name, struct error *error);
GDALDatasetH xyz_parse(const char *name, const char *text, struct error *error);

/* Refuses scattered points, and says how to grid them. `what` ends "NAME is ...". */
bool xyz_refuse_cloud(const char *name, const char *what, struct error *error);
