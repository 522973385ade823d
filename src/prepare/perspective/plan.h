/* The plan behind perspective views: its heights, and the parts of its banks that were last read.
 */
#pragma once

#include <pthread.h>

#include "prepare/perspective/perspective.h"
#include "scene/plane_cache.h"
#include "terrain/raycast/drape.h"

struct perspective {
    struct scene *plan;
    float *height_m;
    struct relief relief;
    atomic_int holders;
    pthread_mutex_t lock; /* guards the pieces */
    struct kept_plane *pieces;
};

/* Both need the lock. Trimming drops the oldest pieces, and so ends every drape. */
void perspective_trim(struct perspective *perspective);

/* Points `drape` at what the hits need of a plane. */
bool perspective_drape(struct perspective *perspective, const struct bank *bank, int plane,
                       const struct hits *hits, struct drape *drape, struct error *error);
