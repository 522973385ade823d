/* The program that the viewer runs. One that fails leaves the last good one running. */
#pragma once

#include "render/renderer.h"
#include "view/worker/message.h"

struct running {
    const struct message_queue *queue; /* hears of settings that are refused */
    struct program *program;
    struct view_settings settings;
    char *setting_texts[ASSIGNMENTS_BYTES / 2]; /* each of its assignments */
    unsigned loads_tried;
    struct error fault; /* why the wanted program does not run, or an empty message */
};

/* Gives the request its program and settings, and updates the renderer for it. Succeeds, with a
 * fault, when it is the last good program that runs. */
const struct rendering *running_follow(struct running *running, struct renderer *renderer,
                                       const struct view_settings *wanted, struct request *request,
                                       struct error *error);
