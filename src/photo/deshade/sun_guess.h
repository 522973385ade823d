/* The sun of a photograph, from how its brightness differs between nearby cells. Slopes give the
 * azimuth well. Only shadows and steep ground give the elevation. */
#pragma once

#include "photo/deshade/light.h"

struct sun_guess {
    struct sun sun;
    double correlation;  /* of brightness with slope */
    double shadow_match; /* of what the slopes leave unexplained with this sun's shadows */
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
