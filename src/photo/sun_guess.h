/* The sun of a photograph, from how its brightness differs between nearby cells. Slopes give the
 * azimuth well. Only shadows and steep ground give the elevation. */
#pragma once

#include "photo/light.h"

struct sun_guess {
    struct sun sun;
    double correlation; /* between the image's differences and this sun's */
    double elevation_low_deg, elevation_high_deg; /* of the suns that do nearly as well */
    enum { SUN_NOT_SEEN, SUN_BEARING_ONLY, SUN_SEEN } trust;
};

/* Fills a plane with the horizon of every cell towards an azimuth. */
struct horizon_source {
    bool (*read)(const void *context, double azimuth_deg, const struct planes *horizon_deg,
                 struct error *error);
    const void *context;
};

bool sun_guess(struct sun_guess *guess, const struct planes *image, const struct planes *ground,
               struct horizon_source horizons, struct error *error);
