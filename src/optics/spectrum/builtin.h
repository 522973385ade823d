/* The spectra that need no file. All are approximations: docs/spectra.md gives their errors. */
#pragma once

#include "optics/spectrum/spectrum.h"

/* Sets `found`, and then fills `spectra`. The standard atmosphere and the built-in library are
 * empty sets, since their formulas stand in wherever a set has no data. */
bool spectra_builtin(const char *name, enum spectral_quantity quantity, struct spectra *spectra,
                     bool *found, struct error *error);

/* For messages: "a, b or c". */
const char *spectra_builtin_names(enum spectral_quantity quantity);

/* W/m2/um above the air at 1 AU, from a blackbody as large and as bright as the sun. */
double planck_sunlight(double wavelength_um);

/* The CIE 1931 observer: component 0 is x, 1 is y and 2 is z. */
double cie_response(int component, double wavelength_um);
