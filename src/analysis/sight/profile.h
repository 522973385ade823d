/* The chart of one line of sight. */
#pragma once

#include "terrain/sight/line.h"

bool profile_write(const struct line_of_sight *line, const char *title, const char *subtitle,
                   const char *path, struct error *error);
