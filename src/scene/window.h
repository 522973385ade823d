/* Part of a scene at another size, as a scene. It reads only what it shows. */
#pragma once

#include "scene/scene.h"

enum { WINDOW_SIDE_MOST = 1 << 24 };

struct window {
    double x, y, width, height; /* in the picture's pixels; beyond its edge is no data */
    int out_width, out_height;  /* of the new picture */
};

static inline struct window window_of_rect(struct rect rect)
{
    return (struct window){ rect.x, rect.y, rect.width, rect.height, rect.width, rect.height };
}

static inline bool windows_equal(const struct window *a, const struct window *b)
{
    return a->x == b->x && a->y == b->y && a->width == b->width && a->height == b->height &&
           a->out_width == b->out_width && a->out_height == b->out_height;
}

/* Holds `scene`, and keeps its codings and ranges. Whole pixels at full size are copied exactly. */
struct scene *window_scene_new(struct scene *scene, const struct window *window,
                               struct error *error);
