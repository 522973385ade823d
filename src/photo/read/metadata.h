/* A photograph's sun, time and scale, from its tags or from its product's metadata: Landsat's MTL
 * file, or Sentinel-2's MTD files. */
#pragma once

#include <limits.h>

#include "photo/read/pixels.h"

struct photo_metadata {
    double azimuth_deg, elevation_deg; /* of the sun, or NaN */
    char time[80];                     /* ISO 8601, perhaps without an offset; or "" */
    char source[NAME_MAX + 1];         /* of the sun or else the time: "its metadata", or a file */
    double scale, offset;              /* from a product's counts to reflectance, or NaN */
};

bool photo_metadata_read(struct photo_metadata *metadata, GDALDatasetH dataset, const char *path,
                         struct error *error);

/* Scales a product's band to reflectance. False when its name shows that it needs a scale, and its
 * metadata gave none. */
bool photo_metadata_calibrate(const struct photo_metadata *metadata, struct photo_pixels *pixels);
