/* What the commands that draw share: from their flags and operands to a renderer and a request. */
#pragma once

#include "cli/aspect_options.h"
#include "render/renderer.h"

struct job_options {
    struct aspect_options aspect;
    struct prepare_options prepare;
    struct sensor_options sensor;
};

#define JOB_OPTION_GROUPS(base)                                                                    \
    { "Aspect", aspect_option_table, (base) + offsetof(struct job_options, aspect) },              \
        PREPARE_OPTION_GROUPS((base) + offsetof(struct job_options, prepare))
#define SENSOR_OPTION_GROUP(base)                                                                  \
    {                                                                                              \
        "Sensor", sensor_option_table, (base) + offsetof(struct job_options, sensor)               \
    }

/* Its texts are borrowed. */
struct prepare_options job_prepare_options(const struct job_options *options);

struct job {
    const struct job_options *options;
    const struct reporter *reporter;
    struct subject subject;
    struct program *program;
    struct sensor *sensor; /* or NULL */
    struct instant time;   /* of --time */
    struct renderer *renderer;
    struct request request;
};

/* The quick part: checks the flags, and reads the recipe and the sensor's file. Without
 * `inputs` it cannot be opened. Close the job whether or not this succeeds, and do not move it. */
bool job_begin(struct job *job, const struct job_options *options, const struct texts *inputs,
               const struct reporter *reporter, struct error *error);

/* Opens the program and the scene, and builds the request that the flags ask for. */
bool job_open(struct job *job, struct error *error);
void job_close(struct job *job);
