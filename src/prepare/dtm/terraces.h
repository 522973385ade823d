/* Takes the steps out of heights that were rounded to whole units. */
#pragma once

#include "base/error.h"

/* A cell's result depends on cells up to this far away. */
enum { TERRACE_REACH_CELLS = 12 };

/* Does nothing unless every height is `offset_m` plus a whole number of `unit_m`. No height moves
 * by more than half a unit, and a plane does not move at all. */
bool terraces_smooth(float *height_m, int width, int height, double unit_m, double offset_m,
                     struct error *error);
