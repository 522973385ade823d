/* Clear air over a round Earth, at one wavelength (docs/daylight.md).
 *
 * Molecules (Rayleigh) and haze (Mie) each thin exponentially with altitude and only scatter. A
 * shell of ozone only absorbs. Light is in units of the sun's irradiance above the air. */
#pragma once

#include "base/maths.h"

#define AIR_EARTH_RADIUS_M 6371e3

struct air_conditions {
    double wavelength_nm;
    double visibility_km; /* at base_m and 550 nm; molecules alone limit it to some 340 km */
    double base_m;        /* the altitude of the low ground */
    double haze_height_m; /* over which haze thins by a factor e */
};

struct air {
    double molecules_per_m, haze_per_m; /* extinction at base_m */
    double base_m, haze_height_m;
    double ozone_depth; /* optical, straight up */
};

/* Takes any numbers, and holds each to a range that makes sense. */
struct air air_of(struct air_conditions conditions);

/* Extinction, by its two causes. */
struct scatterers {
    double molecules_per_m, haze_per_m;
};

struct scatterers air_at(const struct air *air, double altitude_m);

/* The mean along a straight slope between two altitudes. */
struct scatterers air_between(const struct air *air, double from_m, double to_m);

/* The way to the sun, as far as it is the same from every altitude. */
struct sun_path {
    double sine;                /* of the sun's elevation */
    double molecules_m, haze_m; /* the length of local air that dims as much as the whole way */
    double drop_m;              /* from a point down to where its ray grazes the Earth */
};

struct sun_path air_sun_path(const struct air *air, double sun_sine);

struct sunbeam {
    double direct;       /* what no particle has touched */
    double with_aureole; /* and what haze has bent only a little */
};

/* `local` is air_at() that altitude. */
struct sunbeam air_sunbeam(const struct air *air, const struct sun_path *path, double altitude_m,
                           struct scatterers local);

/* The share of the light that haze scatters which goes on nearly forward. */
#define HAZE_ASYMMETRY 0.7

/* Phase functions, with a mean of 1 over the sphere. `cosine` is 1 looking at the sun. */
static inline double molecules_phase(double cosine)
{
    return 0.75 * (1 + cosine * cosine);
}

/* Cornette and Shanks. Their g of 0.64 has a mean cosine of HAZE_ASYMMETRY. */
static inline double haze_phase(double cosine)
{
    const double g = 0.64, spread = 1 + g * g - 2 * g * cosine;
    return 1.5 * (1 - g * g) / (2 + g * g) * (1 + cosine * cosine) / (spread * sqrt(spread));
}
