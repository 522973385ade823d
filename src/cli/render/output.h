/* Where frames go. The name decides: a file, numbered files, a contact sheet or a video. */
#pragma once

#include "cli/render/sheet.h"
#include "cli/render/video.h"

enum output_kind { OUTPUT_FILES, OUTPUT_SHEET, OUTPUT_VIDEO };

struct frame_output {
    const char *name;
    enum output_kind kind;
    enum sample_type type;
    bool cog;                             /* set it before the plan */
    int number_at, number_length, digits; /* of the %04d in the name; the length is 0 without one */
    struct sheet sheet;
    struct video video;
    struct frame frame; /* the last that a sheet or a video took */
};

/* Reads the name, and fails on whatever can be known before the job is open. `type` is what files
 * should hold. Starts from a zeroed output, which must be closed either way. */
bool frame_output_plan(struct frame_output *output, const char *name, enum sample_type type,
                       const struct timetable *timetable, struct error *error);

/* Draws the request, as the samples that this output holds. A sheet needs sheet_begin() first. */
bool frame_output_put(struct frame_output *output, struct renderer *renderer,
                      struct request request, struct error *error);
bool frame_output_finish(struct frame_output *output, struct error *error);
void frame_output_close(struct frame_output *output);
