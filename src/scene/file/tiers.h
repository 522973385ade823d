/* A surround's heights in a scene file: one Zstandard frame a tier, after the TIFF's pages. */
#pragma once

#include "scene/file/description.h"

/* Appends them, and notes where they lie. On failure errno says why. */
bool tiers_write(int file, struct description *description);

/* For surround_free(). NULL when they are damaged, or memory is short. */
struct surround *tiers_read(int file, const struct description *description, struct error *error);
