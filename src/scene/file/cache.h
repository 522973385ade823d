/* The tiles that were read more than once, as panning does. A single sweep keeps nothing. */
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
    uint64_t read; /* raise it before each read: the current read's entries are never given away */
};

/* An entry with room for the tile's codes, or NULL if they are not worth keeping yet. */
struct cached_tile *tile_cache_find(struct tile_cache *cache, const struct tile *tile);
void tile_cache_free(struct tile_cache *cache);
