/* The table of the sun at many sites. */
#pragma once

#include "analysis/insolation/site_sums.h"
#include "analysis/sun/spreadsheet.h"
#include "analysis/sun/vantage.h"
#include "raster/vector/features.h"

struct sun_site {
    struct feature_label label; /* for messages */
    char number[16];
    const char *name; /* or NULL, and then its number stands for it */
    struct grid_point cell;
    double tilt_deg;   /* NaN for the ground's own slope */
    double facing_deg; /* NaN for the equator */
    double above_ground_m;
};

struct sun_sites {
    int count;
    struct sun_site *at; /* for free() */
};

/* Each starts as `usual`, which its fields `tilt`, `facing` and `above_ground` change. The features
 * must outlive the sites. */
bool sun_sites_of(struct sun_sites *sites, const struct features *features,
                  const struct locator *locator, const struct sun_site *usual, struct error *error);

struct site_table {
    const struct sun_sites *sites;
    const struct vantage *vantage;
    const struct periods *periods;
    const struct timeline *timeline;
    struct spreadsheet *sheet; /* may be NULL */
    struct sun_sums *means; /* over the sites, for each part; zeroed. Withheld energies are NaN. */
};

bool site_table_fill(const struct site_table *table, const struct reporter *reporter,
                     struct error *error);
