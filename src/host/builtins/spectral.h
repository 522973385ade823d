/* What a data parameter of any spectral kind holds. */
#pragma once

#include "optics/spectrum/spectrum.h"

const struct spectra *spectra_of(const void *data);
