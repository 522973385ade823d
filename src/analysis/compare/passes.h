/* The error at each pass's ALU, in the pass's own units. It includes that of earlier passes. */
#pragma once

#include "analysis/compare/trial.h"

/* Measures evenly spread pixels that have data. PSNR takes the largest exact value as its peak.
 * One entry for each pass, for free(). */
struct error_size *passes_measure(const struct rendering *rendering, const struct frame *frame,
                                  struct error *error);
