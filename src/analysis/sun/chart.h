/* A chart of a spot's whole skyline, with the sun's path on its day, the solstices and equinoxes.
 */
#pragma once

#include "analysis/sun/spot.h"

bool sun_chart_write(const struct spot *spot, const char *path, struct error *error);
