/* A photograph's sun and time, from its tags or from a Landsat MTL file beside it. */
#pragma once

#include <limits.h>

#include "photo/read/pixels.h"

struct photo_metadata {
    double azimuth_deg, elevation_deg; /* of the sun, or NaN */
    char time[80];                     /* ISO 8601, perhaps without an offset; or "" */
    char source[NAME_MAX + 1];         /* of the sun or else the time: "its metadata", or a file */
    char *mtl;                         /* the MTL file's text, or NULL */
};

/* Free `mtl` even after a failure. */
bool photo_metadata_read(struct photo_metadata *metadata, GDALDatasetH dataset, const char *path,
                         struct error *error);

/* Scales a Landsat band file to reflectance, if the MTL file names it and has its factors. */
bool photo_metadata_calibrate(const struct photo_metadata *metadata, struct photo_pixels *pixels);
