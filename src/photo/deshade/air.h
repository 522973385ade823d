/* What the air did to one band of a photograph:
 *
 *   image = haze + albedo x (beam + sky x sky view) x a constant
 *
 * Both unknowns come from pairs of nearby cells, one better lit than the other. With the right
 * values the better lit cell is no brighter in albedo, whether the ground is dark or pale. Land
 * cover that follows the terrain, as snow does, cancels out of such pairs. */
#pragma once

#include "photo/planes.h"

struct photo_air {
    double haze;  /* in the image's units; between 0 and its darkest ground */
    double sky;   /* light on level ground, relative to the beam on a surface that faces it */
    double noise; /* in the image's units */
};

enum { AIR_PAIRS_MOST = 24000 };

struct cell_pairs {
    int count;
    struct cell_pair {
        size_t lit, shaded;
        int region; /* pairs from one region share their errors */
        int span;   /* a class of the distance between them */
    } at[AIR_PAIRS_MOST];
};

/* Takes cells that have data in both `image` and `light`. */
void cell_pairs_choose(struct cell_pairs *pairs, const struct planes *image,
                       const struct planes *light);

/* `band` is one plane of the image, and `light` has LIGHT_EDGE too. `misfit` gets the typical
 * relative difference that is left between the albedos of a pair. */
bool air_fit(struct photo_air *air, double *misfit, const struct planes *band,
             const struct planes *light, const struct cell_pairs *pairs, struct error *error);
