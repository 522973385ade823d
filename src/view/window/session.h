/* One run of the viewer, less its window: the state, the worker, and what passes between them. */
#pragma once

#include <sys/stat.h>

#include "view/input/input.h"
#include "view/panels/overlay.h"
#include "view/worker/thread.h"

/* What the command line asks for. It must outlive the session. */
struct viewer_flags {
    const struct texts *inputs, *assignments;
    const struct prepare_options *options;
    const char *program, *zone;
    struct worker_config config;
    struct aspect aspect;          /* the first sun and visibility */
    const struct instant *instant; /* places that sun; NULL for a free one */
};

struct session {
    const struct viewer_flags *flags;
    struct state state;
    struct worker_thread *thread;
    struct results results;
    char title[NAME_MAX + 32];
    char scene_name[NAME_MAX + 1];

    struct progress progress;
    double busy_since_s; /* or 0 */
    double ticked_s;
    struct stat watched; /* the program's file, as last read */

    bool stale; /* the window has to be drawn again */
    bool failed;
    struct error error; /* once it has failed: whatever goes wrong before the first frame */
};

/* Takes a zeroed session whose state has begun. The queue leads back to session_receive(). */
bool session_begin(struct session *session, const struct viewer_flags *flags,
                   struct message_queue queue);
void session_end(struct session *session); /* after worker_thread_stop() */

void session_apply(struct session *session, const struct event *event);

/* Takes the block. */
void session_receive(struct session *session, enum message_kind kind, void *block);

/* A program, a value for a selected data parameter, or else a scene. Leaves `paths` empty. */
void session_open(struct session *session, struct texts *paths);

/* Lets time pass, and passes the state on to the worker. Returns how long the caller may sleep if
 * nothing happens, which may be INFINITY. */
double session_step(struct session *session);
