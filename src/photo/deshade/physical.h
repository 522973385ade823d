/* Deshading by the model of air.h. A DTM misplaces the edges of shadows and ridges, and deep
 * shadow is mostly noise, so there a cell's albedo is blended with its neighbours', by
 * variances that the fit measures. */
#pragma once

#include "photo/deshade/air.h"
#include "photo/deshade/light.h"

struct physical_light {
    int bands;
    struct photo_air air[PHOTO_BANDS_MOST];
    double level_beam;     /* on level ground, which keeps its brightness above the haze */
    double softness_cells; /* the blur that makes the terrain's light as sharp as the image */
    /* The variance of log albedo around its local mean: the ground's own, and what is added by
     * changing light and by dim light. */
    double ground_variance, edge_variance, dim_variance;
    double median_albedo;
    bool keeps_grain; /* the photograph is finer than the DTM, so its finest detail is kept */
};

/* The guide holds what physical_apply() needs for each cell: the light, how fast it changes, the
 * strongest beam close by, and each band's local albedo. It can be resampled to any grid. */
enum { GUIDE_BEAM_MOST = LIGHT_EDGE + 1, GUIDE_ALBEDO };

/* A guide is right only this far inside the planes that it was made from. */
enum { GUIDE_REACH_CELLS = 48 };

/* `fineness` is how many of the photograph's own pixels lie along one cell of these planes. */
bool physical_fit(struct physical_light *fit, const struct planes *image,
                  const struct planes *light, struct sun sun, double fineness, struct error *error);

bool physical_guide(struct planes *guide, const struct physical_light *fit,
                    const struct planes *image, const struct planes *light, struct error *error);

/* Turns `image` into albedo, which is right from GRAIN_REACH pixels inside its border. `filled` is
 * NULL, or gets the share of each pixel's albedo that was taken from its neighbours. */
enum { GRAIN_REACH = 2 };
bool physical_apply(const struct physical_light *fit, const struct planes *image,
                    const struct planes *guide, float *filled, struct error *error);
