/* What is known of a plan's terrain before any bank is made.
 *
 * Programs set their haze and exposure by the ranges of banks. So these figures describe all of the
 * terrain and not the --extent, and every crop is lit alike. */
#pragma once

#include "prepare/plan/site.h"

struct survey {
    struct height_range
        relief;       /* no height of the scene lies outside, and it has no voids unless said */
    double bulk_m[2]; /* the 0.5th and 99.5th percentiles of height */
    double observer_altitude_m;
};

/* Reads every cell of the scene, and samples a DTM that is too large to hold. */
bool survey_take(struct survey *survey, struct site *site, const struct ground_options *options,
                 const struct reporter *reporter, struct error *error);

/* Sets the ranges of `normal` from all the terrain, which it loads at once. */
bool survey_normals(struct site *site, struct bank *bank, struct error *error);

/* The 0.5th and 99.5th percentiles of all the imagery's albedo, on coarse cells. */
bool survey_albedo(const struct site *site, struct photo *photo, double bulk[2],
                   struct error *error);
