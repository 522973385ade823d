/* Keeps tiles that are read more than once, as in panning. A single pass over a scene keeps none.
 */
#pragma once

#include "scene/file/page.h"

enum { CACHED_TILES = 1024 };

struct cached_tile {
    struct tile tile;
    uint64_t last_read;
    uint16_t *codes; /* room for a tile, from the second read on */
    bool filled;
};

struct tile_cache {
    struct cached_tile entries[CACHED_TILES];
    uint64_t read; /* add 1 before each read: the current read's entries are never evicted */
};

/* An entry with room for the tile's codes, or NULL the first time that it is asked for. */
struct cached_tile *tile_cache_find(struct tile_cache *cache, const struct tile *tile);
void tile_cache_free(struct tile_cache *cache);
