/* The reflectance spectrum behind each code of a scene's material bank. */
#pragma once

#include "optics/spectrum/spectrum.h"
#include "optics/surface/material.h"

enum { GROUND_SPECTRA_MOST = LEGEND_NAMES_MOST + 1 };

struct ground_spectrum {
    const struct material *material;
    const struct spectrum *measured; /* from the library, or NULL for the material's own curve */
};

/* A name takes the library's spectrum of that name, or else its first of the same kind of material.
 * Returns the count, which is 1 for an empty legend. */
int ground_spectra_find(const char *legend_lines, const struct spectra *library,
                        struct ground_spectrum found[GROUND_SPECTRA_MOST]);

double ground_reflectance(struct ground_spectrum ground, struct band cell);

/* The most from 0.4 to 2.5 um, and never 0. */
double ground_peak_reflectance(struct ground_spectrum ground);
