/* The little that naming a CRS needs from its well-known text, version 1 or 2. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

struct wkt_crs {
    const char *start, *end; /* its part of the text */
    const char *name;
    int name_length;
    int epsg; /* or 0 */
    bool projected;
};

/* The CRS itself, or the first part of a compound one. */
struct wkt_crs wkt_horizontal_crs(const char *wkt);

/* Its text without blanks between words. False when it does not fit. */
bool wkt_compact(const struct wkt_crs *crs, char *text, size_t capacity);
