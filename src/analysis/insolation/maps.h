/* Maps of a period's sun: bands of values, or one picture with a legend. */
#pragma once

#include "analysis/insolation/irradiation.h"
#include "analysis/insolation/legend_map.h"
#include "analysis/insolation/periods.h"
#include "analysis/insolation/quantity.h"
#include "prepare/open.h"

enum { MAP_BANDS_MOST = 2000 };

struct map_summary {
    double least, most, sum, cells;
};

struct sun_maps {
    const struct subject *subject;
    const struct daylight *daylight;
    const struct periods *periods; /* each part gets a band for each quantity */
    struct sun_period period;      /* for its step and its kind */
    enum quantity first, last;
    const char *path;
    const struct legend_texts *legend;        /* NULL for values */
    struct map_summary summaries[QUANTITIES]; /* filled in, over all bands of each quantity */
};

bool sun_maps_write(struct sun_maps *maps, const struct reporter *reporter, struct error *error);
