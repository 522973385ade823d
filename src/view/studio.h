/* The engine's work, on whichever thread calls it: opens scenes, meets requests and saves frames.
 * Every result leaves as news. */
#pragma once

#include "sensor/sensor.h"
#include "view/diagram.h"
#include "view/rig.h"
#include "view/stage.h"

struct saved {
    char path[64];
    bool reproducible; /* false while the program's file differs from what runs */
    char command[];
};

/* What stays the same for a whole run. Its pointers must outlive the studio. */
struct kit {
    struct machine machine;          /* the first one */
    const struct reporter *terminal; /* hears the remarks too; may be NULL */
    struct sensor *sensor;           /* or NULL */
    const struct sensor_options *sensor_flags;
};

struct studio {
    struct outlet outlet;
    struct kit kit;
    struct reporter reporter;
    double next_progress_s;

    struct stage *stage;
    unsigned generation;
    struct rig rig;

    struct request served;
    unsigned owed;           /* enum change bits that it still lacks */
    const struct take *take; /* that the last frame shows, or NULL after a failure */
    struct thumbnail thumbnail;
    double next_diagram_s;
    int frames_played; /* the sensor's frame, which is 0 while the sun stands */

    /* Seconds for one sample, as last measured. */
    double cast_s, draw_s, exact_s;
};

/* Takes a zeroed studio, which must then stay where it is. */
void studio_begin(struct studio *studio, struct outlet outlet, const struct kit *kit);
void studio_end(struct studio *studio);

/* A failure leaves the open scene in place. `options` must outlive the scene. */
void studio_open(struct studio *studio, const struct texts *inputs,
                 const struct prepare_options *options);

/* While the hand moves, slow work is done coarsely or put off. Returns whether some is left for a
 * call `at_rest`. Sharpening gives up soon after `*cancel` is set. */
bool studio_serve(struct studio *studio, const struct request *request, bool at_rest,
                  const atomic_bool *cancel);

/* Writes the sharp frame to a new file in the current folder. */
void studio_save(struct studio *studio, const struct settings *settings);
