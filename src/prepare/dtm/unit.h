/* The unit of a DTM's heights. */
#pragma once

#include "prepare/dtm/tile.h"

/* Metres in one unit: from `asked` (--z-unit) unless that is NULL, then the band, the vertical CRS
 * and the grid's own unit. A guess is remarked on. */
bool dtm_unit_m(const struct dtm_tile *tile, const char *asked, struct dtm_remarks *remarks,
                double *unit_m, struct error *error);
