#include "optics/spectrum/air_spectrum.h"

#include "base/maths.h"
#include "optics/spectrum/shapes.h"

#define RAYLEIGH_PER_KM 0.0116 /* at 0.55 um */
#define KOSCHMIEDER 3.912
#define ANGSTROM_EXPONENT 1.3
#define LEAST_TRANSMITTANCE 1e-9 /* tables round opaque air to 0 */

/* Whole bands without their lines: water vapour, except where marked. */
static const struct gas_band {
    double centre_um, width_um, per_km;
} GAS_BANDS[] = {
    { 0.722, 0.008, 0.04 }, { 0.762, 0.003, 0.2 } /* O2 */, { 0.82, 0.01, 0.05 },
    { 0.94, 0.02, 0.35 },   { 1.13, 0.022, 0.4 },           { 1.385, 0.03, 5 },
    { 1.87, 0.04, 6 },      { 2.02, 0.03, 0.15 } /* CO2 */, { 2.68, 0.1, 25 },
    { 3.1, 0.16, 1.6 },     { 4.3, 0.05, 40 } /* CO2 */,    { 4.55, 0.1, 0.35 } /* N2O */,
    { 6.2, 0.42, 80 },      { 15, 0.55, 60 } /* CO2 */,
};

static double gas_absorption(double um)
{
    /* Water's continuum spreads over the thermal windows, and closes the far infrared. */
    double sum =
        0.08 * soft_step(um, 3, 0.2) + 0.15 * soft_step(um, 4.7, 0.1) + 5 * soft_step(um, 16, 1.2);
    for (size_t i = 0; i < COUNT_OF(GAS_BANDS); i++)
        sum += GAS_BANDS[i].per_km * bell(um, GAS_BANDS[i].centre_um, GAS_BANDS[i].width_um);
    return sum;
}

struct extinction spectral_extinction(const struct spectra *atmosphere, double visibility_km,
                                      struct band cell)
{
    const double um = (cell.low_um + cell.high_um) / 2;
    const double blueness = 0.55 / um;
    const double molecules = RAYLEIGH_PER_KM * blueness * blueness * blueness * blueness;
    const double haze = fmax(0, KOSCHMIEDER / fmax(visibility_km, 1e-3) - RAYLEIGH_PER_KM) *
                        pow(blueness, ANGSTROM_EXPONENT);
    if (!atmosphere->count || !spectrum_covers(atmosphere->at, um))
        return (struct extinction){ molecules, haze, gas_absorption(um) };

    const double passed = clamp(spectrum_mean(atmosphere->at, cell), LEAST_TRANSMITTANCE, 1);
    const double total = -log(passed) / atmosphere->path_km;
    /* A table does not say what scattered, so the formulas' share is taken from it first. */
    const double by_molecules = fmin(molecules, total);
    const double by_haze = fmin(haze, total - by_molecules);
    return (struct extinction){ by_molecules, by_haze, total - by_molecules - by_haze };
}
