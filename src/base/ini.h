/* INI files whose keys are options: "key = value", with '#' or ';' comments. Sections only arrange
 * the file for its reader. A value may be quoted, and a key that takes a list may be repeated. */
#pragma once

#include "base/option.h"

enum { INI_BYTES_MOST = 1 << 20 };

/* Paths are taken from the file's folder. Errors give file and line. On failure the targets may
 * hold some values, so free them either way. */
bool ini_read_options(const char *path, const struct option_group *groups, struct error *error);

/* The same on text from base/text.h. `path` need not exist. */
bool ini_parse_options(const char *path, const char *text, const struct option_group *groups,
                       struct error *error);
