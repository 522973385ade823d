/* The files that the user named, gathered into photographs: each is one file, or one file for each
 * of its bands. */
#pragma once

#include "photo/mosaic/mosaic.h"
#include "photo/read/clouds.h"
#include "photo/read/metadata.h"
#include "photo/read/place.h"

enum { PHOTO_FILES_MOST = 900 }; /* all stay open, and a process may commonly have 1024 */

struct photo_file {
    char *path;
    GDALDatasetH dataset;
    struct photo_pixels pixels;
    struct photo_place place;
    struct photo_metadata metadata;
};

struct photograph {
    int count;
    struct photo_file *files[PHOTO_BANDS_MOST];
    struct grid_point shift; /* on the map, from where its files place it to where it belongs */
    const struct cloud_mask *clouds; /* or NULL; they read as no data */
};

struct photographs {
    int file_count, count;
    struct photo_file *files;
    struct photograph *at;
    bool calibrated; /* its values are reflectances, and not merely brightness */
};

/* There is always something to close. */
bool photographs_open(struct photographs *photographs, const struct photo_options *options,
                      const struct photo_site *site, struct error *error);
void photographs_close(struct photographs *photographs);

/* Decides how stored numbers become light. Call once, before any photograph is read. */
bool photographs_linearise(struct photographs *photographs, const struct photo_options *options,
                           struct photo_site *site, struct error *error);

/* With its shift as it is now. The layer borrows the photograph. */
struct photo_layer photograph_layer(const struct photograph *photograph);

/* One new plane that is 1 under cloud, or none without a mask. */
bool photograph_clouds(struct planes *cloudy, const struct photograph *photograph,
                       const struct grid *grid, struct error *error);

/* The file name without its folder. */
const char *photograph_name(const struct photograph *photograph);
