/* The check sheet: photograph, shading, albedo, and the albedo under the opposite sun. */
#pragma once

#include "prepare/photo_shoot.h"

/* The photograph and the light are those of `shoot`. */
bool photo_sheet_write(const char *path, const struct shoot *shoot, struct error *error);
