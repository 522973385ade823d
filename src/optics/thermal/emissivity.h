/* How well each kind of ground emits, by wavelength. Ground is opaque, and reflects the rest. */
#pragma once

#include "optics/spectrum/ground_spectra.h"
#include "optics/thermal/passband.h"

/* The mean over a passband, weighted by a blackbody's light. A measured spectrum serves as far as
 * it reaches, and the material's round figures elsewhere. */
double band_emissivity(struct ground_spectrum ground, const struct passband *passband,
                       double temperature_k);
