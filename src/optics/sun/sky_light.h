/* Daylight, split by where it comes from, so that it can be carried onto any plane. */
#pragma once

#include "optics/sun/clear_sky.h"

enum light_part {
    LIGHT_BEAM,   /* on a surface that faces the sun */
    LIGHT_HALO,   /* likewise, from the bright sky around the sun */
    LIGHT_DOME,   /* on open level ground, from the even part of the sky */
    LIGHT_BAND,   /* on an open wall, what the low sky adds to that. It may be negative. */
    LIGHT_GROUND, /* leaving open level ground */
    LIGHT_PARTS,
};

struct sky_light {
    float w_m2[LIGHT_PARTS];
};

static inline void sky_light_add(struct sky_light *sum, const struct sky_light *light, float share)
{
    for (int i = 0; i < LIGHT_PARTS; i++)
        sum->w_m2[i] += light->w_m2[i] * share;
}

/* The sky of Perez and others (1990). `level_share` is how much of the beam level ground gets: the
 * sine of the elevation, or its mean over a while. */
struct sky_light sky_light_of(struct irradiance irradiance, struct sun sun, double level_share,
                              double ground_albedo);

/* How much of the band a plane gets. What hides the sky is taken to hide the lowest sky first. */
double band_view(double sky_view, double cosine_of_tilt);

/* The diffuse share of global light, by Erbs, Klein and Duffie (1982). `clearness` is the global
 * light over what level ground would get without air. */
double diffuse_share(double clearness);
