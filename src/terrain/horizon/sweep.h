/* Finds the horizons towards one azimuth. It cuts the grid into patches and bands (see course.h),
 * and sweeps them on all cores. */
#pragma once

#include "base/error.h"
#include "terrain/terrain.h"

/* The tangent of the horizon's elevation, rect.width to a row. */
bool horizon_sweep(const struct terrain *terrain, struct rect rect, double azimuth_deg,
                   float *tangents, struct error *error);
