/* Where frames go. The name decides: a file, numbered files, a contact sheet or a video. */
#pragma once

#include "cli/render/frame.h"
#include "cli/render/sheet.h"
#include "cli/render/video.h"

enum outlet_kind { OUTLET_FILES, OUTLET_SHEET, OUTLET_VIDEO };

struct frame_output {
    const char *name;
    enum outlet_kind kind;
    enum sample_type type;
    int number_at, number_length, digits; /* of the %04d in the name; the length is 0 without one */
    struct sheet sheet;
    struct video video;
};

/* Reads the name, and fails on whatever can be known before the job is open. `type` is what files
 * should hold. Starts from a zeroed outlet, which must be closed either way. */
bool outlet_plan(struct frame_output *outlet, const char *name, enum sample_type type,
                 const struct render_job *job, const struct timetable *timetable,
                 struct error *error);

void outlet_path(const struct frame_output *outlet, int frame, char path[PATH_MAX]);

bool outlet_begin(struct frame_output *outlet, struct render_job *job,
                  const struct timetable *timetable, struct error *error);
bool outlet_put(struct frame_output *outlet, const struct render_job *job, int index,
                const struct held_frame *frame, struct error *error);
bool outlet_finish(struct frame_output *outlet, struct error *error);
void outlet_close(struct frame_output *outlet);
