/* A request under study, with the renderer that draws it and its variations. */
#pragma once

#include "analysis/compare/difference.h"
#include "render/renderer.h"

struct trial {
    const struct subject *subject;
    struct renderer *renderer;
    struct request request;
};

struct trial_picture {
    int width, height;
    uint32_t *pixels;
};

/* Draws the request on a machine, into a picture that is zeroed or was drawn at this size before.
 * Free its pixels whether or not this succeeds. */
bool trial_draw(const struct trial *trial, const struct machine *machine,
                struct trial_picture *picture, struct error *error);

void frames_compare(struct difference *difference, const struct trial_picture *frame,
                    const struct trial_picture *truth);

/* Another machine with the trial's threads. */
struct machine trial_machine(const struct trial *trial, enum machine_kind kind);

/* The reference on normals as the scene holds them, 16 bits a component. */
struct machine trial_exact_machine(const struct trial *trial);
