/* Lines of UTF-8 in Roboto, or in the nearest font that the system has. Fontconfig finds the font,
 * HarfBuzz places the glyphs and FreeType draws them. For one thread at a time. */
#pragma once

#include "base/error.h"
#include "base/maths.h"

struct font {
    double size; /* of the em */
    bool bold;
};

struct text_image {
    double advance_px;  /* the width to lay out with */
    struct rect rect;   /* counted from the left end of the baseline */
    uint8_t coverage[]; /* of each pixel in `rect`, row by row */
};

struct typeface *typeface_open(struct error *error);
void typeface_close(struct typeface *typeface);

/* Sizes are in pixels. The image is cached, and valid until the next call. */
const struct text_image *typeface_render(struct typeface *typeface, struct font font,
                                         const char *text);

/* The length of the longest start of `text` that fits the width. It never splits a character. */
size_t typeface_bytes_within(struct typeface *typeface, struct font font, const char *text,
                             double width_px);
