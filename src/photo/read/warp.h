/* Resamples a photograph onto a grid, in linear light. Unlike warp.h it takes all bands at once,
 * follows control points, and skips through a file that is far finer than the grid. */
#pragma once

#include "photo/read/pixels.h"
#include "photo/read/place.h"

/* `onto` is in the terrain's CRS, and `planes` has its size and pixels->count planes. */
bool photo_warp(const struct photo_pixels *pixels, const struct photo_place *place,
                const struct grid *onto, const struct planes *planes, struct error *error);
