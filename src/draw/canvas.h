/* Anti-aliased shapes, images and text, for charts, sheets and the viewer's overlay.
 * Colours and pixels are 0xAARRGGBB (sRGB, not premultiplied). Places and sizes are in points, and
 * on a new canvas a point is a pixel. Everything is clipped to the canvas. */
#pragma once

#include "draw/box.h"
#include "draw/typeface.h"

struct canvas {
    int width, height;
    uint32_t *pixels; /* row by row */
    double scale;     /* pixels to a point */
    int left, top;    /* where the first pixel lies in the whole drawing, in pixels */
    int row_padding;  /* pixels after each row that are not its own; canvas_write() needs 0 */
    struct typeface *typeface;
};

enum text_align { ALIGN_LEFT, ALIGN_CENTRE, ALIGN_RIGHT };

struct text_style {
    struct font font;
    uint32_t colour;
    enum text_align align;
};

/* All four channels, with `share` from 0 to 1. */
uint32_t colour_mix(uint32_t from, uint32_t to, double share);

static inline uint32_t colour_with_opacity(uint32_t colour, double opacity)
{
    return (colour & 0xffffff) | (uint32_t)(opacity * 255) << 24;
}

/* Fails when memory is short or the system has no font. */
struct canvas *canvas_new(int width, int height, uint32_t background, struct error *error);
void canvas_free(struct canvas *canvas);

/* In the format of the path's extension. */
bool canvas_write(const struct canvas *canvas, const char *path, struct error *error);

/* Lays a colour over one pixel, of which it covers a share from 0 to 1. */
void canvas_cover(struct canvas *canvas, int x, int y, uint32_t colour, double share);

/* The canvas's pixels in a box. Edges are rounded to whole pixels, which keeps them crisp. */
struct rect canvas_rect(const struct canvas *canvas, struct box box);

void canvas_box(struct canvas *canvas, struct box box, double corner_radius, uint32_t colour);
void canvas_disc(struct canvas *canvas, struct point centre, double radius, uint32_t colour);
void canvas_ring(struct canvas *canvas, struct point centre, double radius, double width,
                 uint32_t colour);

/* With round ends. */
void canvas_line(struct canvas *canvas, struct point from, struct point to, double width,
                 uint32_t colour);

/* Fits an image to a box: by averaging where it shrinks, and by repeating pixels where it grows. */
void canvas_image(struct canvas *canvas, struct box box, const uint32_t *pixels, int width,
                  int height);

double canvas_text_width(struct canvas *canvas, struct font font, const char *text);

/* One line of UTF-8, aligned on a point of its baseline. Returns its width. */
double canvas_label(struct canvas *canvas, struct point at, struct text_style style,
                    const char *format, ...) __attribute__((format(printf, 4, 5)));

/* The same from the left end of a baseline that is turned anticlockwise. */
void canvas_turned_text(struct canvas *canvas, struct point at, double angle_rad,
                        struct text_style style, const char *text);

/* One line, halfway down a box, and cut short with an ellipsis to fit it. Returns its width. */
double canvas_text(struct canvas *canvas, struct box box, struct text_style style,
                   const char *format, ...) __attribute__((format(printf, 4, 5)));

/* As many lines as the box holds, broken at blanks. */
void canvas_paragraph(struct canvas *canvas, struct box box, struct text_style style,
                      double line_height, const char *text);
