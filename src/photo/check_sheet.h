/* The check sheet: photograph, shading, albedo, and the albedo under the opposite sun. */
#pragma once

#include "photo/group.h"

/* The photograph and the light are those of `shoot`. */
bool photo_sheet_write(const char *path, const struct photo_group *shoot, struct error *error);
