/* What every form of `render` shares: its flags, and a scene drawn through a window. */
#pragma once

#include "cli/aspect_options.h"
#include "cli/render/timetable.h"
#include "prepare/recipe.h"
#include "raster/write/picture.h"
#include "scene/window.h"
#include "sensor/options.h"

enum { OUTPUT_SIDE_MOST = 65500 }; /* unless the scene itself is larger */

struct render_options {
    char *output, *clean, *truth;
    bool as_float;
    struct numbers region, size;
    struct timetable_options timetable;
    struct aspect_options aspect;
    struct sensor_options sensor;
    struct prepare_options prepare;
};

struct render_job {
    const struct render_options *options;
    const struct texts *inputs;
    const struct reporter *reporter;
    struct recipe recipe;
    struct program *program;
    struct scene *scene;
    struct host *renderer;
    const struct scene *renderer_scene; /* the last that a piece gave it */
    struct aspect aspect;
    bool all_horizons;    /* the sun's own is not enough */
    struct window window; /* the whole output */
    struct scene *output; /* the scene through that window */
};

/* Set the first three members, and zero the rest. Close it whether or not it opens. */
bool render_job_open(struct render_job *job, struct error *error);
void render_job_close(struct render_job *job);

/* Fails when writing `path` would destroy a file that the job reads. Needs no open job. */
bool render_job_spares_inputs(const struct render_job *job, const char *path, struct error *error);

bool render_job_resize(struct render_job *job, int width, int height, struct error *error);

/* Takes each piece of a picture, with the piece's own planes. */
struct piece_taker {
    bool (*take)(void *context, const struct picture *picture, struct rect rect,
                 const void *samples, struct error *error);
    void *context;
};

/* Draws the output under the job's aspect, in pieces that fit the memory. */
bool render_job_draw(struct render_job *job, enum sample_type type, struct piece_taker taker,
                     struct error *error);

/* The same, into a file. */
bool render_job_write(struct render_job *job, const char *path, struct error *error);
