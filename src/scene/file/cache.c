#include "scene/file/cache.h"

#include <stdlib.h>

struct cached_tile *tile_cache_find(struct tile_cache *cache, const struct tile *tile)
{
    struct cached_tile *oldest = cache->entries;
    for (struct cached_tile *entry = oldest; entry < cache->entries + CACHED_TILES; entry++) {
        if (entry->tile.page == tile->page && entry->tile.level == tile->level &&
            entry->tile.index == tile->index) {
            entry->last_read = cache->read;
            if (!entry->codes)
                entry->codes = malloc(TILE_CELLS * sizeof *entry->codes);
            return entry->codes ? entry : NULL;
        }
        if (entry->last_read < oldest->last_read)
            oldest = entry;
    }
    if (oldest->last_read < cache->read) {
        free(oldest->codes);
        *oldest = (struct cached_tile){ *tile, cache->read, NULL, false };
    }
    return NULL;
}

void tile_cache_free(struct tile_cache *cache)
{
    for (int place = 0; place < CACHED_TILES; place++)
        free(cache->entries[place].codes);
}
