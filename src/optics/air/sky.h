/* Sunlight that the air has scattered. The first scattering is integrated along each ray, as in
 * Boone's "Realistically Bad Data". All later ones come from Eddington's approximation.
 *
 * A radiance of 1 is that of a white surface that faces the sun above the air. */
#pragma once

#include <stdbool.h>

#include "optics/air/atmosphere.h"

enum { SKY_LAYERS = 24 };

struct sky {
    struct air air;
    double sun_sine, sun_cosine; /* of its elevation */
    /* Scattered light at the layers' borders, from the ground up. */
    double mean_radiance[SKY_LAYERS + 1], net_down[SKY_LAYERS + 1];
};

void sky_init(struct sky *sky, struct air air, double sun_elevation_deg, double ground_albedo);

/* On level ground, from all but the direct beam. */
double sky_irradiance(const struct sky *sky, double altitude_m);

struct sight_line {
    double altitude_m;
    double up;             /* the sine of its elevation */
    double azimuth_cosine; /* 1 toward the sun */
    double length_m;       /* may be infinite; it ends anyway at the air's base */
    double relief_m;       /* of the mountains over that base, which shade the air between them */
};

/* The cosine of the angle from the sun. */
double sight_line_cosine(const struct sky *sky, const struct sight_line *line);

/* The light that the air adds along a line. Two parts still lack their phase functions. */
struct airlight {
    double molecules, haze, diffuse;
    double opacity;
    bool grounded; /* the line ended at the air's base */
};

struct airlight sky_airlight(const struct sky *sky, const struct sight_line *line);

static inline double airlight_radiance(const struct airlight *light, double cosine)
{
    return light->molecules * molecules_phase(cosine) + light->haze * haze_phase(cosine) +
           light->diffuse;
}
