/* What a plan has besides banks: its surround and its walls, as Zstandard frames after the pages.
 */
#pragma once

#include "scene/file/description.h"
#include "scene/walls.h"

/* Appends them, and notes where they lie. On failure errno says why. */
bool annex_write(int file, struct description *description);

struct annex {
    struct surround *surround; /* each is NULL when the scene has none */
    struct walls *walls;
};

/* Free it even after a failure. */
bool annex_read(int file, const struct description *description, struct annex *annex,
                struct error *error);
void annex_free(struct annex *annex);
