/* The running program, on the chosen machine and on `reference`. A program that fails leaves the
 * last good one running. */
#pragma once

#include "view/worker/message.h"

/* A renderer, and what it has been told. */
struct running_host {
    struct host *renderer;
    struct scene *scene;
    enum machine_kind kind;
    struct assignments assignments;
};

struct rig {
    const struct message_queue *outlet;
    struct machine model; /* lends its threads and write-back to every machine */
    struct program *program;
    struct running_host chosen, exact;
    struct view_settings running;
    unsigned loads_tried;
    struct error fault; /* why the wanted program does not run, or an empty message */
};

/* Updates `chosen`. True, with a fault, when it is the last good program that runs. */
bool rig_follow(struct rig *rig, struct scene *scene, const struct view_settings *wanted,
                struct error *error);

/* The reference, updated for whole pixels of the followed scene. */
struct host *rig_exact(struct rig *rig, struct rect rect, struct error *error);

/* Draws the reference in bands, and fails soon after `*cancel` is set. `cancel` may be NULL. */
bool rig_draw_exact(struct rig *rig, uint32_t *pixels, const atomic_bool *cancel,
                    struct error *error);

/* Lets go of the scene. The wanted program is tried again on the next one. */
void rig_leave_scene(struct rig *rig);
void rig_close(struct rig *rig);
