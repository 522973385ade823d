/* A table of reflectance by the angles of sun and view, measured or simulated (docs/surfaces.md).
 */
#pragma once

#include "base/error.h"
#include "optics/surface/brdf.h"

enum { BRDF_BYTES_MOST = 16 << 20 };

/* Both give an arranged table without its curves, for free(). `text` is as base/text.h returns it.
 */
struct brdf *brdf_read(const char *path, struct error *error);
struct brdf *brdf_parse(const char *name, const char *text, struct error *error);
