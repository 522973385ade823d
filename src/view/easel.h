/* Draws the overlay one layer at a time, in points. A finished layer leaves through `put`. */
#pragma once

#include "raster/canvas.h"
#include "view/box.h"

enum font { FONT_SMALL, FONT_BODY, FONT_STRONG, FONT_LARGE, FONTS };

/* 0xAARRGGBB, not premultiplied. */
#define COLOUR_BACKDROP 0xff090b0fU
#define COLOUR_CARD 0xf2161b24U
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

struct easel;

/* `pixels` has rect.width to a row, and `rect` lies within the screen. */
typedef void easel_put(void *context, struct rect rect, const uint32_t *pixels);

struct easel *easel_new(easel_put *put, void *context, struct error *error);
void easel_free(struct easel *easel);

/* Takes the screen's size in pixels, and the pixels to a point. */
bool easel_fit(struct easel *easel, int width, int height, double scale, struct error *error);

void easel_begin(struct easel *easel, struct box layer);
void easel_begin_card(struct easel *easel, struct box card);
void easel_end(struct easel *easel);

void easel_box(struct easel *easel, struct box box, double radius, uint32_t colour);
void easel_disc(struct easel *easel, struct point centre, double radius, uint32_t colour);
void easel_ring(struct easel *easel, struct point centre, double radius, double width,
                uint32_t colour);
void easel_line(struct easel *easel, struct point from, struct point to, double width,
                uint32_t colour);

/* Stretches opaque pixels over a box. */
void easel_image(struct easel *easel, struct box box, const uint32_t *pixels, int width,
                 int height);

double easel_text_width(struct easel *easel, enum font font, const char *text);

/* One line, halfway down the box and shortened to fit it. Returns its width. */
double easel_text(struct easel *easel, struct box box, struct ink ink, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

/* As many lines as the box holds, broken at blanks. */
void easel_paragraph(struct easel *easel, struct box box, struct ink ink, double line_height,
                     const char *text);
