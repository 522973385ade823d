/* One line of text that follows the TIFF header and also ends the file. Either copy marks a scene,
 * and two equal copies show that it is whole. The description lies just before the second. */
#pragma once

#include <stdint.h>

#include "base/error.h"

enum { SEAL_OFFSET = 16, SEAL_BYTES = 96, DESCRIPTION_BYTES_MOST = 8 << 20 };

/* Appends the description and the seal, and fills in the first copy. Fails with errno set. */
bool seal_write(int file, const char *description);

/* The checked description, for free(). */
char *seal_read(int file, const char *path, uint64_t *file_bytes, struct error *error);

/* Sets the message for a file that is not as it was written. Returns false. */
bool scene_file_damaged(const char *path, const char *cause, struct error *error);
