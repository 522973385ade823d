#include "prepare/ground_options.h"

#define FIELD(name) offsetof(struct ground_options, name)

const struct option ground_option_table[] = {
    { "at", "LAT,LON", "where on Earth a terrain without a CRS lies", FIELD(at), OPTION_NUMBERS,
      .fewest = 2, .low = -360, .high = 360 },
    { "horizons", "N", "azimuths to keep horizons for (64)", FIELD(horizons), OPTION_INTEGER,
      .low = 4, .high = 720 },
    { "memory", "MB", "work in pieces that fit this much memory", FIELD(memory_mb), OPTION_INTEGER,
      .low = 64, .high = 1e7 },
    { 0 },
};
