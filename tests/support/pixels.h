/* Pictures that a command wrote, read back with libpng. */
#pragma once

#include <stddef.h>
#include <stdint.h>

/* How many of `pixels` differ from a PNG in the scratch folder, which must be of this size. */
size_t pixels_unlike_png(const uint32_t *pixels, int width, int height, const char *name);
