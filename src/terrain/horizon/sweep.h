/* Shares one direction's horizons out as patches and bands, over all cores. */
#pragma once

#include "base/error.h"
#include "terrain/terrain.h"

/* The tangent of the horizon's elevation, rect.width to a row. */
bool horizon_sweep(const struct terrain *terrain, struct rect rect, double azimuth_deg,
                   float *tangents, struct error *error);
