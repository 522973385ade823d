/* The usual topographic corrections (Teillet, Guindon and Goodenough 1982), which know only the
 * cosine of incidence. All three are
 *
 *   albedo = image x ((cos zenith + c) / (cos incidence + c)) ^ k
 *
 * The cosine method has c = 0 and k = 1, Minnaert's fits k, and the C-correction fits c. */
#pragma once

#include "photo/deshade/light.h"

enum deshade_method { DESHADE_PHYSICAL, DESHADE_COSINE, DESHADE_MINNAERT, DESHADE_C, DESHADE_NONE };
extern const char *const DESHADE_METHOD_NAMES[];

struct classical_light {
    double level_beam;
    double c[PHOTO_BANDS_MOST], k[PHOTO_BANDS_MOST];
    bool bounded; /* a fitted c was negative, and was replaced */
};

/* `light` is without cast shadows. The fits are held to 0 <= k <= 1 and c > 0. */
struct classical_light classical_fit(enum deshade_method method, const struct planes *image,
                                     const struct planes *light, struct sun sun);

/* Turns `image` into albedo. */
void classical_apply(const struct classical_light *fit, const struct planes *image,
                     const struct planes *light);
