/* Draws the overlay one layer at a time, in points. A finished layer leaves through `put`. */
#pragma once

#include "draw/canvas.h"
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

struct painter;

/* `pixels` has rect.width to a row, and `rect` lies within the screen. */
typedef void painter_put(void *context, struct rect rect, const uint32_t *pixels);

struct painter *painter_new(painter_put *put, void *context, struct error *error);
void painter_free(struct painter *painter);

/* Takes the screen's size in pixels, and the pixels to a point. */
bool painter_fit(struct painter *painter, int width, int height, double scale, struct error *error);

void painter_begin(struct painter *painter, struct box layer);
void painter_begin_card(struct painter *painter, struct box card);
void painter_end(struct painter *painter);

void painter_box(struct painter *painter, struct box box, double radius, uint32_t colour);
void painter_disc(struct painter *painter, struct point centre, double radius, uint32_t colour);
void painter_ring(struct painter *painter, struct point centre, double radius, double width,
                  uint32_t colour);
void painter_line(struct painter *painter, struct point from, struct point to, double width,
                  uint32_t colour);

/* Stretches opaque pixels over a box. */
void painter_image(struct painter *painter, struct box box, const uint32_t *pixels, int width,
                   int height);

double painter_text_width(struct painter *painter, enum font font, const char *text);

/* One line, halfway down the box and shortened to fit it. Returns its width. */
double painter_text(struct painter *painter, struct box box, struct ink ink, const char *format,
                    ...) __attribute__((format(printf, 4, 5)));

/* As many lines as the box holds, broken at blanks. */
void painter_paragraph(struct painter *painter, struct box box, struct ink ink, double line_height,
                       const char *text);
