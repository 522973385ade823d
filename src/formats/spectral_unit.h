/* The units that tables give wavelengths in, and how a heading names them. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

enum spectral_unit { UNIT_UNKNOWN, UNIT_NANOMETRE, UNIT_MICROMETRE, UNIT_WAVENUMBER };

/* The first unit named in `length` bytes of text. With `per`, the first that divides something, as
 * in "W/m2/nm" or "W m-2 um-1"; without, the first that does not. */
enum spectral_unit spectral_unit_named(const char *text, size_t length, bool per);

/* Whether this could head a column of wavelengths or wavenumbers. */
bool heads_spectral_axis(const char *cell);

/* From the numbers alone, where they leave no doubt. */
enum spectral_unit spectral_unit_of_range(double least, double greatest, bool called_wavelength);

double micrometres_from(double value, enum spectral_unit unit);

/* How many of the unit make one micrometre, at that wavelength. */
double units_per_micrometre(enum spectral_unit unit, double wavelength_um);
