/* The plan behind perspective views: its heights, the parts of its banks that were last read, and
 * memory that one view leaves to the next. */
#pragma once

#include <pthread.h>

#include "prepare/perspective/perspective.h"
#include "scene/plane_cache.h"
#include "terrain/raycast/drape.h"

struct plan_plane {
    struct bank bank; /* as the view has it */
    int plane;
};

struct plan_planes {
    int count;
    struct plan_plane at[DRAPE_PLANES_MOST];
};

struct perspective {
    struct scene *plan;
    double memory_bytes;
    /* Of the whole plan. If that is too large, it is reduced, and each finer level is held only for
     * `inset_cells` around the camera. */
    struct relief relief;
    int inset_cells;
    atomic_int holders;
    pthread_mutex_t lock; /* guards the rest */
    struct relief *insets[EYE_RINGS_MOST];
    struct kept_plane *pieces;
    struct plan_planes last_read; /* by the last view, so the next will want them too */
    struct hits spare_hits;
    struct reserve spare_fan, spare_planes;
};

/* Sets up the caster's eye. It holds the insets, which are for inset_release(), even on failure. */
bool perspective_eye(struct perspective *perspective, const struct camera *camera,
                     struct caster *caster, struct relief *insets[EYE_RINGS_MOST],
                     struct error *error);
void inset_release(struct relief *inset);

/* A view blends reflectance as light, so it has linear codes in place of sRGB. */
void perspective_describe(struct bank *bank);

/* Both need the lock. The first starts a drape with what some hits need of one plane, and ends
 * earlier drapes. The second adds a plane if the very same parts of it are at hand. */
bool perspective_drape(struct perspective *perspective, const struct plan_plane *source,
                       const struct hit_bounds *bounds, struct drape *drape, struct error *error);
bool perspective_drape_also(struct perspective *perspective, const struct plan_plane *source,
                            struct drape *drape);
