/* Several pictures as one: matched in tone, and blended where they overlap. */
#pragma once

#include "photo/mosaic/match.h"
#include "photo/site.h"

/* A picture that can be read on any grid in the terrain's CRS. */
struct photo_layer {
    /* `planes` has the grid's size. Every cell is written. */
    bool (*read)(const void *context, const struct grid *grid, const struct planes *planes,
                 struct error *error);
    const void *context;
    int bands;
    struct grid_box box;
    struct grid_point pixel;
};

/* Into new planes. */
bool photo_layer_read(struct planes *planes, const struct photo_layer *layer,
                      const struct grid *grid, struct error *error);

struct mosaic {
    int count;
    struct photo_layer *layers; /* for the owner to fill, before the fit */
    struct grid overview;
    struct reduced_image *insets; /* how far inside its layer each cell of the overview lies */
    struct tone *tones;           /* NULL when the layers are used as they are */
};

/* There is always something to free. */
bool mosaic_new(struct mosaic *mosaic, int count, struct error *error);
void mosaic_free(struct mosaic *mosaic);

bool mosaic_fit(struct mosaic *mosaic, struct photo_site *site, bool match_tones,
                struct error *error);

/* The whole as one layer, which borrows the mosaic. */
struct photo_layer mosaic_layer(const struct mosaic *mosaic);
