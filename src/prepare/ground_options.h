/* Options for the terrain and the banks made from it. */
#pragma once

#include "base/option.h"

enum { TERRAIN_RGB_NONE, TERRAIN_RGB_MAPBOX, TERRAIN_RGB_TERRARIUM };

struct ground_options {
    struct numbers extent, resolution_m, exaggeration, cell_size_m;
    struct numbers at, observer_altitude_m, seed;
    struct texts surround;
    char *buildings, *height_field;
    char *z_unit, *crs;
    int terrain_rgb;
    int horizons;
    int memory_mb;
};

extern const struct option ground_option_table[];
