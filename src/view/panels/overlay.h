/* Everything that is drawn over the picture. */
#pragma once

#include "view/layout.h"
#include "view/panels/painter.h"
#include "view/worker/diagram.h"
#include "view/worker/probe.h"

/* The engine's latest results. Each may be NULL. */
struct readings {
    struct view_frame *frame;
    struct diagram *diagram;
    struct probe *probe;
};

struct overlay {
    struct painter *painter;
    const struct state *state;
    const struct overlay_layout *layout;
    const struct readings *readings;
};

void overlay_draw(const struct overlay *overlay);

/* The panels, each in a file of its own. */
void overlay_draw_sun(const struct overlay *overlay);
void overlay_draw_knobs(const struct overlay *overlay);
void overlay_draw_probe(const struct overlay *overlay);
void overlay_draw_processor(const struct overlay *overlay);
void overlay_draw_help(const struct overlay *overlay);

/* What the panels share. */
#define INK(font, colour, align) ((struct ink){ FONT_##font, COLOUR_##colour, ALIGN_##align })

/* Begins a card with a title on the left of its first line. Returns what is left of that line. */
struct box overlay_begin_panel(struct painter *painter, struct box card, const char *title);
void overlay_slider(struct painter *painter, struct box box, double share, uint32_t colour);
