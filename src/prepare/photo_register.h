/* Moves frames to where their shading matches the terrain's. */
#pragma once

#include "prepare/photo_sun.h"

/* Sets each frame's shift and reports it, or warns and leaves the frame alone. */
bool frames_register(struct frame *const *frames, int count, const struct photo_sun *sun,
                     struct site *site, struct error *error);
