/* Draws labels over a frame: the step after the sensor. */
#pragma once

#include "draw/tags.h"
#include "render/request.h"

/* The labels as one view shows them. Zeroed, it is empty, and it keeps its font between frames. */
struct annotation {
    struct typeface *typeface;
    double scale;
    struct tag *tags;
    struct stroke *strokes;
    int tag_count, stroke_count, stroke_room;
};

void annotation_free(struct annotation *annotation);

/* Finds what can be seen through `window` onto `view`, which shows `plan`, and lays it out. */
bool annotation_lay_out(struct annotation *annotation, const struct request *request,
                        const struct scene_facts *plan, struct scene *view,
                        const struct window *window, struct error *error);

/* `pixels` hold `rect` of the frame. */
void annotation_draw(const struct annotation *annotation, struct rect rect, uint32_t *pixels,
                     size_t pixels_per_row);
