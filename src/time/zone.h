/* Time zones, from the system's tzdata. */
#pragma once

#include "base/error.h"

/* How far the clocks of `zone` stand east of UTC at a moment. Unknown zones are refused. */
bool zone_offset(const char *zone, double unix_s, int *offset_s, struct error *error);
