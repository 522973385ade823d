/* Spectra as a user names them: SOURCE or SOURCE:CHOICE,CHOICE,...
 *
 * The source is a built-in or a file. A choice is a spectrum's name or its number from 1, or the
 * length of an atmosphere's path, as in "5km". */
#pragma once

#include "optics/spectrum/spectrum.h"

enum { BANDS_MOST = 16 };

struct spectra *spectra_load(const char *text, enum spectral_quantity quantity, bool files_allowed,
                             struct error *error);
void spectra_free(struct spectra *spectra);
