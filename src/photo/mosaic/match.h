/* Brings overlapping photographs to one tone. Each gets a gain and an offset for every band,
 * which may curve across it as haze and lens falloff do. */
#pragma once

#include "photo/resample.h"

/* A small copy of one photograph, at its place on a grid that all of them share. */
struct reduced_image {
    struct planes planes;
    int x, y;
};

enum { TONE_TERMS = 6 }; /* of a quadratic over the reduced image */

struct tone {
    double log_gain[PHOTO_BANDS_MOST][TONE_TERMS], offset[PHOTO_BANDS_MOST][TONE_TERMS];
};

/* The typical relative difference in brightness across the overlaps. NaN when there are none. */
struct mismatch {
    double before, after;
};

bool tones_match(struct tone *tones, const struct reduced_image *reduced, int count,
                 struct mismatch *mismatch, struct error *error);

/* Corrects one cell of `planes`, which lies at `spot` of the reduced image. */
void tone_apply(const struct tone *tone, const struct planes *reduced, struct grid_point spot,
                const struct planes *planes, size_t cell);
