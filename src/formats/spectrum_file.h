/* Spectra from text: tables with a column or a run of rows for each spectrum, and MODTRAN's tape7.
 */
#pragma once

#include "optics/spectrum/spectrum.h"

/* `text` is as base/text.h returns it, and `name` is for messages. Clear `spectra` afterwards,
 * whether or not it succeeds. */
bool spectra_parse(const char *name, const char *text, enum spectral_quantity quantity,
                   struct spectra *spectra, struct error *error);
