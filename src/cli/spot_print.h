/* What `terralut sun` writes to standard output. */
#pragma once

#include "analysis/sun/spot.h"

void spot_print(const struct spot *spot);
void spot_print_json(const struct spot *spot);
