/* A spot over many days, from its own day on. */
#pragma once

#include "analysis/sun/spot.h"
#include "analysis/sun/spreadsheet.h"

enum { DATES_MOST = 3660 };

/* A row for each day, with its sunrise, sunset and hours of sun. */
void dates_list(const struct spot *spot, int days, struct spreadsheet *sheet);

/* A place, as the spot sees it. */
struct landmark {
    double azimuth_deg, elevation_deg;
};

/* A place without a height is on the ground. Warns when it is hidden, or under the skyline. */
bool landmark_find(struct landmark *landmark, const struct spot *spot,
                   const struct vantage *vantage, const struct place *place,
                   const struct reporter *reporter, struct error *error);

/* A row for each day on which the sun's disc touches the landmark. Returns how many. */
int dates_list_behind(const struct spot *spot, int days, const struct landmark *landmark,
                      struct spreadsheet *sheet);
