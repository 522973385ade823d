/* The check sheet: photograph, shading, albedo, and the albedo under the opposite sun. */
#pragma once

#include "photo/group.h"

/* The photograph and the light are those of `group`. */
bool photo_sheet_write(const char *path, const struct photo_group *group, struct error *error);
