/* A program on a machine, with room for its frames. Any failure fails the test. */
#pragma once

#include "host/host.h"

struct rig {
    struct program *program;
    struct host *renderer;
    uint32_t *pixels;
    float *values;
    size_t count; /* of pixels */
};

/* `program` is a built-in's name, or a program's text. */
struct rig rig_new(struct scene *scene, const char *program, struct machine machine);
void rig_set(struct rig *rig, const char *assignment);

/* Fills both pixels and values. */
void rig_draw(struct rig *rig, struct aspect aspect);
void rig_free(struct rig *rig);

/* The largest difference between two pixels' display codes. */
int pixel_gap(uint32_t a, uint32_t b);
