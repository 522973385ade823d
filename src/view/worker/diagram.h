/* What the processor panel shows of the running passes, as small pictures and curves. */
#pragma once

#include "host/inspect.h"
#include "view/worker/frame.h"

enum { THUMB_WIDTH = 80, THUMB_HEIGHT = 54, MAP_SIDE = 54, CURVE_POINTS = 55 };

struct thumbnail {
    uint32_t pixels[THUMB_HEIGHT * THUMB_WIDTH];
};

struct table_figure {
    bool present;
    char source[48];
    struct code_range input;
    int output_top, direction_bits;
    float curve[CURVE_POINTS];         /* output codes from 0 to 1, evenly over the input */
    uint32_t map[MAP_SIDE * MAP_SIDE]; /* in its place for a direction: the reflectance map */
    struct thumbnail bank;             /* that an input table reads, or the output table writes */
};

struct pass_figure {
    char name[48], alu[4];
    int channel;
    struct table_figure tables[PORT_COUNT];
};

struct diagram {
    int first, count; /* of the passes that are drawn */
    struct pass_figure passes[];
};

void thumbnail_of_frame(const struct view_frame *frame, struct thumbnail *thumbnail);

/* For free(). `picture` tells where there is no data. */
struct diagram *diagram_new(struct host *host, const struct scene_facts *facts,
                            const struct thumbnail *picture, int first, int count,
                            struct error *error);

/* Where an entry lies in its table's figure, from 0 to 1 rightwards and upwards. */
void figure_place(const struct table_figure *figure, const struct table_entry *entry, double *right,
                  double *up);
