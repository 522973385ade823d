/* A contact sheet: a sequence's frames in rows, each with its time and sun. */
#pragma once

#include "cli/render/timetable.h"
#include "draw/chart.h"

enum { SHEET_FRAMES_MOST = 400 };

struct sheet {
    const struct timetable *timetable;
    int columns, rows;
    int tile_width, tile_height;
    int cell_width;        /* a tile, or room for its label */
    int unit_px;           /* the size of a label's text, which sets all spacing */
    struct canvas *canvas; /* for canvas_write() and canvas_free() */
};

/* With `to_fit`, the frames shrink to fit a screen. Also makes the job's window smaller, when that
 * would not show. */
bool sheet_begin(struct sheet *sheet, struct job *job, const struct timetable *timetable,
                 bool to_fit, struct error *error);
void sheet_put(struct sheet *sheet, int number, const struct frame *frame);
