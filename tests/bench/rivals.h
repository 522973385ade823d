/* What the machine is timed against, built for this processor alone. */
#pragma once

#include "base/maths.h"

/* Three albedos, a depth, and a normal that is packed in one bank or spread over three. */
enum { FLOOR_NARROW_PLANES = 5, FLOOR_PLANES = 7 };

/* Only reads the banks and writes the frame. */
void floor_frame(const void *const planes[FLOOR_PLANES], int code_bytes, uint32_t *pixels,
                 size_t count);

struct float_scene {
    float *normal[3], *albedo[3], *depth_m;
};

struct float_aspect {
    float sun[3], horizon[3], extinction_per_m[3];
};

/* Equation 5 and the sRGB curve in float, with the C library's vector exp and log. */
void float_frame(const struct float_scene *scene, struct float_aspect aspect, uint32_t *pixels,
                 size_t count);
