/* Draws the overlay one layer at a time, in points. A finished layer leaves through `put`. */
#pragma once

#include "raster/canvas.h"
#include "view/box.h"

enum font { FONT_SMALL, FONT_BODY, FONT_STRONG, FONT_LARGE, FONTS };

/* 0xAARRGGBB, not premultiplied. */
#define COLOUR_BACKDROP 0xff0d1015U
#define COLOUR_CARD 0xeb12161dU
#define COLOUR_WELL 0xff090b10U
#define COLOUR_RULE 0x24ffffffU
#define COLOUR_HOVER 0x1cffffffU
#define COLOUR_TEXT 0xffeef1f5U
#define COLOUR_DIM 0xff98a3b3U
#define COLOUR_FAINT 0xff5d6878U
#define COLOUR_SUN 0xffffc457U
#define COLOUR_AIR 0xff7fc4f5U
#define COLOUR_PROBLEM 0xffff8f80U

static inline uint32_t colour_thinned(uint32_t colour, double opacity)
{
    return (colour & 0xffffff) | (uint32_t)(opacity * 255) << 24;
}

struct ink {
    enum font font;
    uint32_t colour;
    enum text_align align;
};

struct sheet;

/* `pixels` has rect.width to a row, and `rect` lies within the screen. */
typedef void sheet_put(void *context, struct rect rect, const uint32_t *pixels);

struct sheet *sheet_new(sheet_put *put, void *context, struct error *error);
void sheet_free(struct sheet *sheet);

/* Takes the screen's size in pixels, and the pixels to a point. */
bool sheet_fit(struct sheet *sheet, int width, int height, double scale, struct error *error);

void sheet_begin(struct sheet *sheet, struct box layer);
void sheet_begin_card(struct sheet *sheet, struct box card);
void sheet_end(struct sheet *sheet);

void sheet_box(struct sheet *sheet, struct box box, double radius, uint32_t colour);
void sheet_disc(struct sheet *sheet, struct point centre, double radius, uint32_t colour);
void sheet_ring(struct sheet *sheet, struct point centre, double radius, double width,
                uint32_t colour);
void sheet_line(struct sheet *sheet, struct point from, struct point to, double width,
                uint32_t colour);

/* Stretches opaque pixels over a box. */
void sheet_image(struct sheet *sheet, struct box box, const uint32_t *pixels, int width,
                 int height);

double sheet_text_width(struct sheet *sheet, enum font font, const char *text);

/* One line, halfway down the box and shortened to fit it. Returns its width. */
double sheet_text(struct sheet *sheet, struct box box, struct ink ink, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

/* As many lines as the box holds, broken at blanks. */
void sheet_paragraph(struct sheet *sheet, struct box box, struct ink ink, double line_height,
                     const char *text);
