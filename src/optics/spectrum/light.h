/* Sun, sky and haze at one wavelength, in air that scatters once and is even along each path. */
#pragma once

#include "optics/spectrum/spectrum.h"

struct spectral_day {
    const struct spectra *light; /* above the air; a Planck sun wherever it has no data */
    const struct spectra *atmosphere;
    double sun_elevation_deg, visibility_km;
};

/* Light is the radiance of white ground under it, in W/m2/sr/um. */
struct spectral_light {
    double beam;         /* on ground that faces the sun */
    double sky;          /* on level, open ground */
    double haze;         /* the radiance of an endless level path */
    double per_km;       /* extinction along a path */
    double zenith_depth; /* optical depth of the air overhead */
};

struct spectral_light spectral_light_in(const struct spectral_day *day, struct band cell);

/* The air along a slant, where straight up is 1 (Kasten and Young 1989). */
double spectral_air_mass(double elevation_deg);
