/* A photograph's stored numbers as linear light: bands, palette, tone curve and no data. */
#pragma once

#include <gdal.h>

#include "base/option.h"
#include "photo/planes.h"

enum photo_colour { COLOUR_RED, COLOUR_GREEN, COLOUR_BLUE, COLOUR_UNKNOWN };

struct photo_pixels {
    GDALDatasetH dataset; /* borrowed */
    int count;            /* of planes: a palette gives three from one band */
    struct photo_band {
        int number;           /* from 1 */
        double scale, offset; /* from the stored value to the file's own units */
    } bands[PHOTO_BANDS_MOST];
    GDALColorTableH palette;
    int alpha_band; /* or 0 */
    double white;   /* in the file's own units */
    bool srgb;
    bool is_product; /* scaled by a satellite's metadata: white is 1, and a stored 0 is no data */
};

/* With no `wanted` bands: red, green and blue, or else grey. */
bool photo_pixels_choose(struct photo_pixels *pixels, GDALDatasetH dataset, const char *path,
                         const struct numbers *wanted, struct error *error);

/* Whether the file holds one band of numbers, with or without alpha. */
bool photo_pixels_are_grey(GDALDatasetH dataset);

/* By its tag, its description or, for a file of one band, the file's name. */
enum photo_colour photo_band_colour(GDALDatasetH dataset, int band);

/* The 4 of "..._B04.tif" or of a band described as "B4 red", or 0. */
int photo_band_label(GDALDatasetH dataset, int band);

/* The band number of blue in a satellite product with this file name, or 0. */
int photo_blue_label(const char *name);

/* Looks at a sample of `window`. Drops an alpha band that holds a picture, and raises `*top` to the
 * highest common value, in the file's own units. A NaN there stays, if the sample has no data. */
bool photo_pixels_survey(struct photo_pixels *pixels, struct rect window, double *top,
                         struct error *error);

/* The value that the format itself means by white, or 0 when it does not say. */
double photo_pixels_stated_white(const struct photo_pixels *pixels);

/* The likeliest white for values that reach `top`. */
double photo_pixels_likely_white(const struct photo_pixels *pixels, double top);

/* Unscaled 8-bit numbers or a palette: sRGB, unless the user knows better. */
bool photo_pixels_are_display(const struct photo_pixels *pixels);

/* The light that the highest number of a plane's type stands for. Infinite for floats. */
float photo_pixels_ceiling(const struct photo_pixels *pixels, int plane);

/* Spreads `window` over the planes, which may have fewer cells. */
bool photo_pixels_read(const struct photo_pixels *pixels, struct rect window,
                       const struct planes *planes, struct error *error);
