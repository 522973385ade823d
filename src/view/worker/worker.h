/* Renders the viewer's frames off the window's thread: opens scenes, meets requests and saves
 * frames. It posts each result as a message. */
#pragma once

#include "view/worker/diagram.h"
#include "view/worker/running.h"
#include "view/worker/scene.h"

struct saved {
    char path[64];
    bool reproducible; /* false while the program's file differs from what runs */
    char command[];
};

/* What stays the same for a whole run. Its pointers must outlive the worker. */
struct worker_config {
    struct machine machine;          /* the first one */
    const struct reporter *terminal; /* hears the remarks too; may be NULL */
    struct sensor *sensor;           /* or NULL */
    const struct sensor_options *sensor_flags;
    struct place observer; /* of a viewshed, on the first scene */
    double observer_above_m;
};

struct worker {
    struct message_queue queue;
    struct worker_config config;
    struct reporter reporter;
    double next_progress_s;

    struct view_scene *scene;
    unsigned generation;
    struct running running;

    struct view_request last_asked;
    unsigned outdated;      /* enum change bits of what has yet to be made again */
    struct request request; /* of the last frame */
    int coarseness;         /* of the last frame, or 0 after a failure */
    int pass_count;
    bool reads_aimable;              /* so a draft frame is not yet the final one */
    struct view_settings last_final; /* its sun's own horizon is at hand */
    struct shot sharp, coarse;       /* their rays are cast */
    int coarse_level;
    struct thumbnail thumbnail;
    double next_diagram_s;
    int frames_played; /* the sensor's frame, which is 0 while the sun stands */

    /* Seconds for one sample, as last measured. */
    double cast_s, draw_s, exact_s;
};

/* Takes a zeroed worker, which must then stay where it is. */
void worker_begin(struct worker *worker, struct message_queue queue,
                  const struct worker_config *config);
void worker_end(struct worker *worker);

/* As view_scene_open(). A failure leaves the open scene in place. */
void worker_open(struct worker *worker, struct texts *inputs,
                 const struct prepare_options *options);

/* While input arrives, slow work is done coarsely or put off. Returns whether some is left for a
 * call `at_rest`. Sharpening gives up soon after `*cancel` is set. */
bool worker_update(struct worker *worker, const struct view_request *request, bool at_rest,
                   const atomic_bool *cancel);

/* Writes the sharp frame, or the tour, to a new file in the current folder. */
void worker_save(struct worker *worker, const struct view_settings *settings);
