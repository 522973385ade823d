/* One band of a raster, resampled onto the scene's grid. */
#pragma once

#include "raster/gdal/warp.h"

struct material_layer {
    GDALDatasetH dataset; /* NULL when none was given */
    char *prj_wkt;        /* from a file beside it, or NULL; for free() */
    struct grid grid;
    enum resampling resampling;
    int band; /* from 1 */
    double scale, offset;
    double least, greatest; /* of the values read so far, before resampling */
};

/* A raster with no georeferencing must have the size of `onto`. `flag` is for messages, and
 * NULL where a colour picture will do. */
bool material_layer_open(struct material_layer *layer, const char *path, const char *flag,
                         const struct grid *onto, enum resampling resampling, struct error *error);

/* It opens on the first. */
void material_layer_choose_band(struct material_layer *layer, int band);

/* The values over `rect` of `onto`, with NaN where it has none, for free(). */
float *material_layer_warp(struct material_layer *layer, const struct grid *onto, struct rect rect,
                           struct error *error);

/* Calls `visit` with every value over `onto`, in bounded memory. Fails when all are NaN. */
typedef void material_layer_visitor(void *context, float value);
bool material_layer_survey(struct material_layer *layer, const struct grid *onto,
                           material_layer_visitor *visit, void *context, double *share_missing,
                           struct error *error);
