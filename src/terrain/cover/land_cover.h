/* Plausible colours and materials for terrain that has no imagery. */
#pragma once

#include "base/error.h"
#include "terrain/terrain.h"

enum cover {
    COVER_WATER,
    COVER_FOREST,
    COVER_GRASS,
    COVER_SOIL,
    COVER_ROCK,
    COVER_SNOW,
    COVER_COUNT
};

/* As scene_facts.legend takes it. */
#define LAND_COVER_LEGEND "water\nforest\ngrass\nsoil\nrock\nsnow\n"

/* A cell's cover depends on its place on the globe and on heights up to this many cells away, so
 * pieces that are read with this margin match at their seams. */
enum { LAND_COVER_REACH_CELLS = 16 };

/* `albedo` gets three planes of linear reflectance (red, green, blue; 0 to 1) and `material` one of
 * enum cover, each rect.width to a row. Either may be NULL. Voids are plain rock. */
bool terrain_land_cover(const struct terrain *terrain, struct rect rect, float *albedo,
                        uint16_t *material, struct error *error);
