/* Planes of a plan's banks, as a camera's samples see them. */
#pragma once

#include "terrain/raycast/hits.h"

enum { DRAPE_PLANES_MOST = 12 };

/* The same parts of some planes, at each level that hits read. Several planes at once share the
 * work of placing the taps. */
struct drape {
    struct rect rects[HIT_LEVELS]; /* empty for a level that is not read */
    int planes;
    const uint16_t *codes[DRAPE_PLANES_MOST][HIT_LEVELS]; /* with rows drape_pitch() apart */
    uint16_t sky_codes[DRAPE_PLANES_MOST];
};

/* An odd number of cache lines, lest rows should evict each other. A drape must hold one column and
 * one row more than its rect, which are read but have no weight. */
static inline int drape_pitch(struct rect rect)
{
    return ((rect.width / 32 + 1) | 1) * 32;
}

/* What a drape must hold of a level, for hits among some cells of a plan of this size. */
struct rect drape_rect(struct rect seen, int level, int plan_width, int plan_height);

/* Filters up to RUN_SAMPLES footprints, and blends between cells close up. */
void drape_blend(const struct drape *drape, enum isa isa, struct hit_arrays hits, int count,
                 uint16_t *const codes[]);

/* For one plane of classes: the one with the most weight among four cells, so borders curve. Hits
 * that would read a level past `level_most` read that one. */
void drape_pick(const struct drape *drape, int level_most, struct hit_arrays hits, int count,
                uint16_t *codes);
