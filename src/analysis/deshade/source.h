/* An image with all its bands, its terrain in the image's own CRS, and the light fitted to both. */
#pragma once

#include "analysis/deshade/deshade.h"
#include "photo/group.h"

struct deshade_source {
    struct dtm *dtm;
    char *crs_wkt; /* what the site borrows, when the terrain is reprojected */
    struct photo_site site;
    struct photographs photographs;
    struct photograph *photograph; /* the only one */
    struct cloud_mask clouds;
    struct photo_group group;
    struct grid grid;  /* of the image's finest band */
    struct grid local; /* the same cells, in the site's CRS */
};

/* There is always something to close. Do not move it. */
bool deshade_source_open(struct deshade_source *source, const struct texts *dtms,
                         const struct deshade_options *options, const struct reporter *reporter,
                         struct error *error);
void deshade_source_close(struct deshade_source *source);

/* The stored band that one of the albedo's comes from. Use inside gdal_enter(). */
GDALRasterBandH deshade_source_band(const struct deshade_source *source, int band);

/* Its description, or else its number in a product, for g_free(). It may be empty. */
char *deshade_source_band_name(const struct deshade_source *source, int band);
