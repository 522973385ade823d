#include "prepare/ground_options.h"

#define FIELD(name) offsetof(struct ground_options, name)

const struct option ground_option_table[] = {
    { "extent", "XMIN,YMIN,XMAX,YMAX", "keep this box, in the terrain's coordinates", FIELD(extent),
      OPTION_NUMBERS, .fewest = 4, .low = -1e10, .high = 1e10 },
    { "resolution", "METRES", "resample to cells of this size", FIELD(resolution_m), OPTION_NUMBERS,
      .low = 1e-4, .high = 1e6 },
    { "z-unit", "UNIT", "the unit of the heights: m, ft, us-ft, cm, or metres in one unit",
      FIELD(z_unit), .kind = OPTION_TEXT },
    { "exaggeration", "FACTOR", "multiply the heights", FIELD(exaggeration), OPTION_NUMBERS,
      .low = 1e-6, .high = 1e4 },
    { "cell-size", "METRES[,METRES]", "the cells of a terrain without a CRS, across and down",
      FIELD(cell_size_m), OPTION_NUMBERS, .most = 2, .low = 1e-4, .high = 1e6 },
    { "crs", "CRS", "the terrain's CRS, when the file has none or a wrong one", FIELD(crs),
      .kind = OPTION_TEXT },
    { "at", "LAT,LON", "where on Earth a terrain without a CRS lies", FIELD(at),
      .kind = OPTION_LAT_LON },
    { "terrain-rgb", "mapbox|terrarium", "decode heights that are packed into colours",
      FIELD(terrain_rgb), .kind = OPTION_CHOICE },
    { "surround", "FILE", "a wide, coarse DTM for the far horizon; repeat for tiles",
      FIELD(surround), .kind = OPTION_PATHS },
    { "seed", "N", "grow another built-in landscape", FIELD(seed), OPTION_NUMBERS, .low = 0,
      .high = 4294967295.0 },
    { "observer-altitude", "METRES", "where a plan is seen from (1 to 1.5 km above the summit)",
      FIELD(observer_altitude_m), OPTION_NUMBERS, .low = -2e4, .high = 4e7 },
    { "horizons", "N", "azimuths to keep horizons for (64)", FIELD(horizons), OPTION_INTEGER,
      .low = 4, .high = 720 },
    { "memory", "MB", "work in pieces that fit this much memory (3000)", FIELD(memory_mb),
      OPTION_INTEGER, .low = 200, .high = 1e7 },
    { 0 },
};
