/* How high the skyline stands, from every cell. Terrain outside `rect` still counts, and a cell's
 * result does not depend on `rect`. Each call sweeps all the terrain ahead of `rect`, so a few
 * large rectangles cost less than many small ones.
 *
 * Voids cast nothing, and get a level horizon. Beyond the grid lies the bare body, at sea level. */
#pragma once

#include "base/error.h"
#include "machine/coding.h"
#include "terrain/terrain.h"

/* Steps of 0.025 degrees: 21 across the sun's disc, with level exact. */
#define CODING_OF_HORIZONS ((struct coding){ CODING_LINEAR, 4000, -10, 90 })
#define CODING_OF_SKY_VIEW ((struct coding){ CODING_LINEAR, 4000, 0, 1 })

/* Degrees above level along a true azimuth, rect.width to a row. */
bool terrain_horizon(const struct terrain *terrain, struct rect rect, double azimuth_deg,
                     float *horizon_deg, struct error *error);

/* The cosine-weighted share of the sky that the sloping ground sees, 0 to 1. */
bool terrain_sky_view(const struct terrain *terrain, struct rect rect, float *sky_view,
                      struct error *error);

/* The same for ground that faces as `normals` say: both planes of CODING_OF_NORMALS for `rect`. */
bool terrain_sky_view_of(const struct terrain *terrain, struct rect rect, const uint16_t *normals,
                         float *sky_view, struct error *error);
