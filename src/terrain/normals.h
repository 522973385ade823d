/* The ground's direction, in true metres and true north. */
#pragma once

#include "machine/coding.h"
#include "terrain/terrain.h"

/* Fills both planes of CODING_OF_NORMALS for `rect`, rect.width to a row. Voids make no cliffs. */
void terrain_normals(const struct terrain *terrain, struct rect rect, uint16_t *east_codes,
                     uint16_t *north_codes);
