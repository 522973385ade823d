/* The engine's work, on whichever thread calls it: opens scenes, meets requests and saves frames.
 * Every result leaves as news. */
#pragma once

#include "sensor/sensor.h"
#include "view/worker/diagram.h"
#include "view/worker/running.h"
#include "view/worker/terrain.h"

struct saved {
    char path[64];
    bool reproducible; /* false while the program's file differs from what runs */
    char command[];
};

/* What stays the same for a whole run. Its pointers must outlive the worker. */
struct kit {
    struct machine machine;          /* the first one */
    const struct reporter *terminal; /* hears the remarks too; may be NULL */
    struct sensor *sensor;           /* or NULL */
    const struct sensor_options *sensor_flags;
};

struct worker {
    struct message_queue outlet;
    struct kit kit;
    struct reporter reporter;
    double next_progress_s;

    struct open_terrain *stage;
    unsigned generation;
    struct rig rig;

    struct view_request served;
    unsigned owed;           /* enum change bits that it still lacks */
    const struct take *take; /* that the last frame shows, or NULL after a failure */
    struct thumbnail thumbnail;
    double next_diagram_s;
    int frames_played; /* the sensor's frame, which is 0 while the sun stands */

    /* Seconds for one sample, as last measured. */
    double cast_s, draw_s, exact_s;
};

/* Takes a zeroed worker, which must then stay where it is. */
void worker_begin(struct worker *worker, struct message_queue outlet, const struct kit *kit);
void worker_end(struct worker *worker);

/* A failure leaves the open scene in place. `options` must outlive the scene. */
void worker_open(struct worker *worker, const struct texts *inputs,
                 const struct prepare_options *options);

/* While the hand moves, slow work is done coarsely or put off. Returns whether some is left for a
 * call `at_rest`. Sharpening gives up soon after `*cancel` is set. */
bool worker_serve(struct worker *worker, const struct view_request *request, bool at_rest,
                  const atomic_bool *cancel);

/* Writes the sharp frame to a new file in the current folder. */
void worker_save(struct worker *worker, const struct view_settings *settings);
