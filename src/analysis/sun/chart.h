/* A spot's skyline all around, with the sun's path on its day, the solstices and the equinox. */
#pragma once

#include "analysis/sun/spot.h"

bool sun_chart_write(const struct spot *spot, const char *path, struct error *error);
