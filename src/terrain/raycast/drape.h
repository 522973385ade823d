/* One plane of a plan's bank, as a camera's pixels see it. */
#pragma once

#include "terrain/raycast/hits.h"

/* The part of a plane that hits can reach, at each level that they read. */
struct drape {
    struct {
        struct rect rect;
        const uint16_t *codes;
    } levels[HIT_LEVELS];
    uint16_t sky_code;
};

/* What a drape must hold of a level, for a plan of this size. */
struct rect drape_rect(const struct hits *hits, int level, int plan_width, int plan_height);

/* Filters over each footprint, and blends between cells close up. */
void drape_blend(const struct drape *drape, const struct hit *hits, int count, uint16_t *codes);

/* For classes: the one with the most weight among four cells, so borders curve. Reads level 0. */
void drape_pick(const struct drape *drape, const struct hit *hits, int count, uint16_t *codes);
