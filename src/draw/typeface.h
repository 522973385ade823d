/* DejaVu Sans, or the nearest font that the system has, through fontconfig and FreeType. */
#pragma once

#include "base/error.h"

struct typeface *typeface_open(bool bold, struct error *error);
void typeface_close(struct typeface *typeface);

typedef void ink_function(void *context, int x, int y, double share);

/* Sets a line of UTF-8 from a point on its baseline, and returns its width. `ink` may be NULL. */
double typeface_set(struct typeface *typeface, double size_px, const char *text, double x, double y,
                    ink_function *ink, void *context);
