/* The TIFF around a scene's tiles: a directory for each page, with its levels as sub-directories.
 */
#pragma once

#include <tiffio.h>

#include "scene/file/description.h"
#include "scene/file/spool.h"

/* A handle that never prints. Close it with TIFFCleanup(), which leaves `file` open. */
TIFF *tiff_open(int file, const char *path, const char *mode);

/* Moves the spool's tiles into a finished, sealed file. */
bool tiff_write_scene(const struct output *output, struct description *description,
                      const struct spool *spool, struct spooled_page *const *pages, int page_count,
                      const struct reporter *reporter, struct error *error);
