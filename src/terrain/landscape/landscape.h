/* The built-in landscape: Alpine mountains that do not exist, grown from a seed. */
#pragma once

#include <stdint.h>

#include "base/error.h"

/* A north-up grid of square cells, centred on a real place. */
enum { LANDSCAPE_WIDTH = 1536, LANDSCAPE_HEIGHT = 864, LANDSCAPE_SEED = 1 };
#define LANDSCAPE_CELL_M 20.0
#define LANDSCAPE_LATITUDE_DEG 46.6
#define LANDSCAPE_LONGITUDE_DEG 9.8

/* Fills LANDSCAPE_WIDTH * LANDSCAPE_HEIGHT heights, row by row from the north. A seed gives the
 * same heights on any thread count. LANDSCAPE_SEED is the one that users see by default. */
bool landscape_generate(uint32_t seed, float *height_m, struct error *error);
