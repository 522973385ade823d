/* The overlay's typefaces: Roboto, or the nearest that the system has. */
#pragma once

#include <SDL_ttf.h>

#include "view/easel.h"

struct fonts {
    TTF_Font *at[FONTS];
    double scale;
};

bool fonts_open(struct fonts *fonts, struct error *error);
void fonts_close(struct fonts *fonts);
void fonts_scale(struct fonts *fonts, double scale);

int font_width_px(TTF_Font *font, const char *text);

/* The bytes of the longest start of `text` that fits. */
size_t font_bytes_within(TTF_Font *font, const char *text, double width_px);
