/* Everything that is drawn over the picture. */
#pragma once

#include "draw/canvas.h"
#include "view/layout.h"
#include "view/worker/diagram.h"
#include "view/worker/probe.h"

#define COLOUR_BACKDROP 0xff090b0fU
#define COLOUR_CARD 0xf2161b24U
#define COLOUR_INSET 0xff090b10U
#define COLOUR_BORDER 0xff333c4aU
#define COLOUR_RULE 0x24ffffffU
#define COLOUR_HOVER 0x1cffffffU
#define COLOUR_TEXT 0xffeef1f5U
#define COLOUR_DIM 0xff98a3b3U
#define COLOUR_FAINT 0xff5d6878U
#define COLOUR_SUN 0xffffc457U
#define COLOUR_AIR 0xff7fc4f5U
#define COLOUR_PROBLEM 0xffff8f80U

#define FONT_SMALL ((struct font){ 11, false })
#define FONT_BODY ((struct font){ 13, false })
#define FONT_STRONG ((struct font){ 13, true })
#define FONT_LARGE ((struct font){ 24, false })

#define STYLE(font, colour, align)                                                                 \
    ((struct text_style){ FONT_##font, COLOUR_##colour, ALIGN_##align })

/* The worker's latest results. Each may be NULL. */
struct results {
    struct view_frame *frame;
    struct diagram *diagram;
    struct probe *probe;
};

struct overlay {
    struct canvas *canvas; /* with room for the whole screen, though it holds one part at a time */
    const struct state *state;
    const struct overlay_layout *layout;
    const struct results *results;
};

/* Draws each part of the overlay on a clear canvas, which it then passes to `show`. */
void overlay_draw(const struct overlay *overlay,
                  void (*show)(void *context, const struct canvas *part), void *context);

/* The panels, each in a file of its own. */
void overlay_draw_sun(const struct overlay *overlay);
void overlay_draw_knobs(const struct overlay *overlay);
void overlay_draw_probe(const struct overlay *overlay);
void overlay_draw_processor(const struct overlay *overlay);
void overlay_draw_help(const struct overlay *overlay);

/* Writes a title on the left of a card's first line. Returns what is left of that line. */
struct box overlay_title(struct canvas *canvas, struct box card, const char *title);
void overlay_slider(struct canvas *canvas, struct box box, double share, uint32_t colour);
