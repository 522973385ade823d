/* The machine's picture, as a request's sensor records it. */
#pragma once

#include "render/state.h"

/* Turns a description of the machine's picture into one of the sensor's. */
bool exposure_describe(const struct request *request, struct picture *picture, struct error *error);

/* From `renderer->drawn` to the sensor's picture, its counts, or the values that those mean.
 * While the sensor gathers the views of one exposure, `samples` is left alone. */
bool exposure_make(struct renderer *renderer, const struct request *request, void *samples,
                   size_t pixels_per_row, struct error *error);
