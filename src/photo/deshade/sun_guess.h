/* The sun of a photograph, from how its brightness differs between nearby cells. Slopes give the
 * azimuth well. Only shadows and steep ground give the elevation. */
#pragma once

#include "photo/sample.h"

struct sun_guess {
    struct sun sun;
    double correlation;  /* of brightness with slope */
    double shadow_match; /* of what the slopes leave unexplained with this sun's shadows */
    enum { SUN_NOT_SEEN, SUN_BEARING_ONLY, SUN_SEEN } trust;
};

bool sun_guess(struct sun_guess *guess, const struct photo_sample *sample,
               const struct photo_layer *layer, struct error *error);
