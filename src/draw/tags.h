/* Names pinned to points of a picture, none over another, and lines drawn across it. */
#pragma once

#include "draw/canvas.h"

struct tag {
    struct point anchor;
    const char *name;
    char note[48]; /* after the name, in lighter type */
    bool unpinned; /* it names a line, so it gets no dot */
    /* Set by tags_lay_out(). */
    bool shown;
    struct point start; /* the middle of its left end */
    double angle_rad, length;
};

/* Earlier tags get their places first, and one that finds no room is not shown. With `raised`,
 * names slant up from one line above the skyline, as on a summit's panorama. */
void tags_lay_out(struct canvas *canvas, struct box frame, bool raised, struct tag *tags,
                  int count);
void tags_draw(struct canvas *canvas, const struct tag *tags, int count);

struct stroke {
    struct point from, to;
};

void strokes_draw(struct canvas *canvas, const struct stroke *strokes, int count);
