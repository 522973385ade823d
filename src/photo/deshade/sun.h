/* The sun that lit a photograph. */
#pragma once

#include "photo/read/images.h"

struct photo_sun {
    bool known;
    struct sun sun;
    char source[400]; /* "from --image-sun" */
};

/* From the flags, or else from the photograph's metadata. It may stay unknown. */
bool photo_sun_stated(struct photo_sun *found, const struct photograph *photograph,
                      const struct photo_options *options, const struct photo_site *site,
                      struct error *error);

/* From the picture itself. It stays unknown when the shading does not show. With `warn`, an
 * estimate that cannot be trusted draws a warning. */
bool photo_sun_estimate(struct photo_sun *found, const struct photo_layer *layer, const char *name,
                        const struct photo_site *site, bool warn, struct error *error);

/* Whether one fit can serve both. */
bool photo_suns_agree(const struct photo_sun *a, const struct photo_sun *b);
