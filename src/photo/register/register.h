/* Moves frames to where their shading matches the terrain's. */
#pragma once

#include "photo/deshade/sun.h"

/* Sets each frame's shift and reports it, or warns and leaves the frame alone. */
bool frames_register(struct photo_image *const *frames, int count, const struct photo_sun *sun,
                     struct photo_site *site, struct error *error);
