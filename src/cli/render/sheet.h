/* A contact sheet: a sequence's frames in rows, each with its time and sun. */
#pragma once

#include "cli/render/job.h"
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

/* Also makes the job's output smaller, when that would not show. */
bool sheet_begin(struct sheet *sheet, struct render_job *job, const struct timetable *timetable,
                 struct error *error);

/* Takes a frame of the job's size, drawn under the job's aspect. */
void sheet_put(struct sheet *sheet, const struct render_job *job, int frame,
               const uint32_t *pixels);
