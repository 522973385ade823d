/* One machine running the program under study, with the frame that it last drew. */
#pragma once

#include "analysis/compare/difference.h"
#include "base/option.h"
#include "host/host.h"

struct subject {
    const char *scene_name;
    struct scene *scene;
    const struct program *program;
    const struct texts *settings; /* each "NAME=VALUE" */
    struct machine machine;
    struct aspect aspect;
};

struct trial_picture {
    int width, height;
    uint32_t *pixels;
};

struct trial {
    struct scene *scene; /* the renderer holds it */
    struct host *renderer;
    struct trial_picture frame;
};

/* Close a trial whether or not these succeed. */
bool trial_open(struct trial *trial, const struct subject *subject, const struct machine *machine,
                struct error *error);
bool trial_update(struct trial *trial, const struct aspect *aspect, struct error *error);
bool trial_draw(struct trial *trial, const struct aspect *aspect,
                struct error *error); /* updates */
void trial_close(struct trial *trial);

/* One frame at the subject's aspect. Free its pixels. */
bool trial_frame(const struct subject *subject, const struct machine *machine,
                 struct trial_picture *frame, struct error *error);

void frames_compare(struct difference *difference, const struct trial_picture *frame,
                    const struct trial_picture *truth);

/* Another machine with the subject's threads. */
struct machine subject_machine(const struct subject *subject, enum machine_kind kind);

/* The reference on normals as the scene holds them, 16 bits a component. */
struct machine subject_exact_machine(const struct subject *subject);
