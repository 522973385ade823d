/* The files that the user named, gathered into frames. A frame is one photograph: a file, or a
 * file for each of its bands. */
#pragma once

#include "photo/mosaic/mosaic.h"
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

struct photo_image {
    int count;
    struct photo_file *files[PHOTO_BANDS_MOST];
    struct grid_point shift; /* on the map, from where its files place it to where it belongs */
};

struct frames {
    int file_count, count;
    struct photo_file *files;
    struct photo_image *at;
    bool calibrated; /* its values are reflectances, and not merely brightness */
};

/* There is always something to close. */
bool frames_open(struct frames *frames, const struct photo_options *options,
                 const struct photo_site *site, struct error *error);
void frames_close(struct frames *frames);

/* Settles how stored numbers become light. Call once, before any frame is read. */
bool frames_develop(struct frames *frames, const struct photo_options *options,
                    struct photo_site *site, struct error *error);

/* With its shift as it is now. The layer borrows the frame. */
struct photo_layer frame_layer(const struct photo_image *frame);

/* The file name without its folder. */
const char *frame_name(const struct photo_image *frame);
