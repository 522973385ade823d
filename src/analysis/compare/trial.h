/* A request under study, with the renderer that draws it and its variations. */
#pragma once

#include "analysis/compare/difference.h"
#include "render/renderer.h"

struct trial {
    const struct subject *subject;
    struct renderer *renderer;
    struct request request;
};

/* Draws the request on a machine. Free the frame's samples whether or not this succeeds. */
bool trial_draw(const struct trial *trial, const struct machine *machine, struct frame *frame,
                struct error *error);

void frames_compare(struct difference *difference, const struct frame *frame,
                    const struct frame *truth);

static inline uint32_t frame_pixel(const struct frame *frame, int x, int y)
{
    return ((const uint32_t *)frame->samples)[cell_index(x, y, frame->picture.width)];
}

/* Another machine with the trial's threads. */
struct machine trial_machine(const struct trial *trial, enum machine_kind kind);

/* The reference on normals as the scene holds them, 16 bits a component. */
struct machine trial_exact_machine(const struct trial *trial);
