/* A whole frame in memory, as the machine draws it and as a sensor then sees it. */
#pragma once

#include "cli/render/job.h"
#include "sensor/sensor.h"

struct held_frame {
    struct picture picture;
    void *samples; /* for free() */
};

/* Draws the program's linear values or its display. A frame that is drawn again keeps its memory.
 */
bool frame_draw(struct held_frame *frame, struct render_job *job, enum sample_type type,
                struct error *error);

/* Makes `taken` from `drawn`: the sensor's picture, its counts, or the values that those mean. */
bool frame_take(struct held_frame *taken, const struct held_frame *drawn, struct sensor *sensor,
                int index, enum sample_type type, struct error *error);
