/* A comparison as one HTML page, which loads nothing and runs no script. */
#pragma once

#include "analysis/compare/comparison.h"

/* The comparison must have both its sweeps. Writes the file whole or not at all. */
bool report_write(const struct comparison *comparison, const char *path, struct error *error);
