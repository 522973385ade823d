/* How high the skyline stands, from every cell. Terrain outside `rect` still counts. */
#pragma once

#include "base/error.h"
#include "terrain/terrain.h"

/* Degrees above level along a true azimuth, rect.width to a row. */
bool terrain_horizon(const struct terrain *terrain, struct rect rect, double azimuth_deg,
                     float *horizon_deg, struct error *error);

/* The cosine-weighted share of the sky that the sloping ground sees, 0 to 1. */
bool terrain_sky_view(const struct terrain *terrain, struct rect rect, float *sky_view,
                      struct error *error);
