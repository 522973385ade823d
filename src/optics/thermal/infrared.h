/* What the air does to a blackbody's light within a thermal band. */
#pragma once

#include "optics/spectrum/absorber.h"
#include "optics/thermal/passband.h"

/* Its weights add up to 1, so absorber_passed() is the band's effective transmittance. */
void infrared_absorber(struct absorber *absorber, const struct spectra *atmosphere,
                       const struct passband *passband, double visibility_km, double source_k);

/* absorber_passed() is then the radiance of white ground that faces the sun, in W/m2/sr, seen
 * through that much air. `thinning` is the share of the air overhead that the beam crosses. */
void infrared_sunlight(struct absorber *absorber, const struct spectra *atmosphere,
                       const struct passband *passband, double visibility_km,
                       double sun_elevation_deg, double thinning);

/* Transmittance as exp(constant + linear r + quadratic r^2), for r in km. */
struct decay {
    double constant, linear, quadratic;
};

/* Both fit the logarithm by least squares, from 0 to `far_km`. */
struct decay decay_exponent(const struct absorber *absorber, double far_km);
struct decay decay_polynomial(const struct absorber *absorber, double far_km);
double decay_at(struct decay decay, double range_km);

/* An "iron" palette from black through violet, red and yellow to white, in sRGB from 0 to 1. */
double iron_palette(double share, int channel);
