/* The overlay's typefaces: Roboto, or the nearest that the system has. */
#pragma once

#include <SDL_ttf.h>
#include <glib.h>

#include "view/panels/painter.h"

struct fonts {
    TTF_Font *at[FONTS];
    GHashTable *lines[FONTS]; /* already set, by their text */
    double scale;
};

bool fonts_open(struct fonts *fonts, struct error *error);
void fonts_close(struct fonts *fonts);
void fonts_scale(struct fonts *fonts, double scale);

/* One byte of coverage a pixel, or NULL for an empty text. Valid until the next call. */
const SDL_Surface *fonts_set_line(struct fonts *fonts, enum font font, const char *text);

/* The bytes of the longest start of `text` that fits. */
size_t font_bytes_within(TTF_Font *font, const char *text, double width_px);
