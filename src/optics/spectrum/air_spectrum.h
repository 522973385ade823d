/* What air near the ground takes out of a beam, wavelength by wavelength. */
#pragma once

#include "optics/spectrum/spectrum.h"

/* The air overhead holds as much absorbing gas as this length of air at the ground. */
#define GAS_COLUMN_KM 2.0

/* Per km. */
struct extinction {
    double molecules, haze, gases; /* the first two scatter, and the last absorbs */
};

/* Over a narrow cell of wavelengths: from the atmosphere's first spectrum where that reaches, and
 * otherwise from formulas for moist air at sea level. */
struct extinction spectral_extinction(const struct spectra *atmosphere, double visibility_km,
                                      struct band cell);

static inline double extinction_total(struct extinction extinction)
{
    return extinction.molecules + extinction.haze + extinction.gases;
}
