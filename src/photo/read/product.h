/* Landsat and Sentinel-2 products as they are downloaded: a folder, a zip or a tar. */
#pragma once

#include "base/option.h"

enum { SENTINEL_BAND_8A = 13 };

/* The satellite's number for the band in a file of this name, or 0. */
int product_band_of(const char *path);

/* Adds the files of the `wanted` bands, by the satellite's numbers, or else of red, green and blue.
 * `path` may also be the product's metadata file. Adds nothing when it is no product. */
bool product_list_bands(const char *path, const struct numbers *wanted, struct texts *files,
                        struct error *error);
