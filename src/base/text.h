/* Reads text files in any common encoding, and with any line ends. */
#pragma once

#include "base/error.h"

/* Both return UTF-8 with "\n" line ends and no byte-order mark, for free(). `name` is for
 * messages. */
char *text_read(const char *path, size_t most_bytes, struct error *error);
char *text_decode(const char *name, const void *bytes, size_t length, struct error *error);
