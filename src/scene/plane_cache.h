/* Planes of one scene that were costly to make, in a list that starts with the one last used. */
#pragma once

#include "scene/scene.h"

/* Some or all of one level of a plane. */
struct kept_plane {
    struct kept_plane *next;
    uint64_t key;
    int level;
    bool read_once;
    struct rect rect;
    uint16_t codes[];
};

/* Takes it out of the list, for free() or to be put back. NULL when it is absent. */
struct kept_plane *plane_cache_take(struct kept_plane **cache, const struct bank *bank, int plane,
                                    int level);
struct kept_plane *plane_cache_put(struct kept_plane **cache, struct kept_plane *kept);

/* One to fill and put, or free(). A plane that is read once first drops the others of its kind. */
struct kept_plane *plane_cache_new(struct kept_plane **cache, const struct bank *bank, int plane,
                                   int level, struct rect rect, struct error *error);

/* Drops the oldest until `codes_most` are left, but keeps `planes_least`. */
void plane_cache_trim(struct kept_plane **cache, size_t codes_most, int planes_least);
