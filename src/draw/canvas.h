/* Anti-aliased drawing on 0xAARRGGBB pixels (sRGB, not premultiplied), for legends, charts and
 * labelled sheets. A colour's alpha is its opacity. Everything is clipped to the canvas.
 * Pixel (0, 0) covers the square from 0, 0 to 1, 1. */
#pragma once

#include "base/error.h"
#include "base/maths.h"

struct canvas {
    int width, height;
    uint32_t *pixels; /* row by row */
    struct typeface *faces[2];
};

struct canvas_point {
    double x, y;
};

enum text_align { ALIGN_LEFT, ALIGN_CENTRE, ALIGN_RIGHT };

struct text_style {
    double size_px;
    uint32_t colour;
    enum text_align align;
    bool bold;
};

/* Fails when memory is short or the system has no font. */
struct canvas *canvas_new(int width, int height, uint32_t background, struct error *error);
void canvas_free(struct canvas *canvas);

/* Lays a colour over one pixel, of which it covers a share from 0 to 1. */
void canvas_cover(struct canvas *canvas, int x, int y, uint32_t colour, double share);

void canvas_fill(struct canvas *canvas, struct rect rect, uint32_t colour);

/* Lays an image of rect.width by rect.height pixels over the canvas. */
void canvas_blit(struct canvas *canvas, struct rect rect, const uint32_t *pixels);

/* With round ends. */
void canvas_line(struct canvas *canvas, struct canvas_point from, struct canvas_point to,
                 double width_px, uint32_t colour);
void canvas_disc(struct canvas *canvas, struct canvas_point centre, double radius_px,
                 uint32_t colour);

/* One line of UTF-8 in DejaVu Sans. `at` is on the baseline. */
void canvas_text(struct canvas *canvas, struct canvas_point at, struct text_style style,
                 const char *text);
double canvas_text_width(struct canvas *canvas, struct text_style style, const char *text);

/* All four channels, with `share` from 0 to 1. */
uint32_t colour_mix(uint32_t from, uint32_t to, double share);

/* In the format of the path's extension. */
bool canvas_write(const struct canvas *canvas, const char *path, struct error *error);
