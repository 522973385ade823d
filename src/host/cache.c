#include "host/cache.h"

#include <stdlib.h>

struct cache cache_new(void)
{
    return (struct cache){ .items = keyed_set_new(free) };
}

void cache_free(struct cache *cache)
{
    g_hash_table_destroy(cache->items);
}

void *cache_find(struct cache *cache, uint64_t key)
{
    struct cached *item = keyed_set_find(cache->items, key);
    if (item)
        item->used_round = cache->round;
    return item;
}

void *cache_add(struct cache *cache, uint64_t key, size_t bytes, struct error *error)
{
    struct cached *item = allocate_aligned(bytes, error);
    if (!item)
        return NULL;
    *item = (struct cached){ key, bytes, cache->round, cache->round, false };
    cache->bytes += bytes;
    g_hash_table_add(cache->items, item);
    return item;
}

void cache_drop(struct cache *cache, const struct cached *item)
{
    cache->bytes -= item->bytes;
    g_hash_table_remove(cache->items, item);
}

void cache_begin_round(struct cache *cache)
{
    cache->round++;
}

static int newest_first(const void *a, const void *b)
{
    const struct cached *first = *(struct cached *const *)a, *second = *(struct cached *const *)b;
    return (first->used_round < second->used_round) - (first->used_round > second->used_round);
}

/* Arrays, not GLib's lists: those come from a pool whose locks ThreadSanitizer cannot see. */
void cache_keep_round(struct cache *cache, size_t spare_bytes)
{
    guint count = 0;
    g_autofree gpointer *items = g_hash_table_get_keys_as_array(cache->items, &count);
    if (spare_bytes > 0)
        qsort(items, count, sizeof *items, newest_first);
    size_t unused_bytes = 0;
    for (guint i = 0; i < count; i++) {
        const struct cached *item = items[i];
        if (item->used_round != cache->round &&
            (item->short_lived || (unused_bytes += item->bytes) > spare_bytes))
            cache_drop(cache, item);
    }
}

void cache_undo_round(struct cache *cache)
{
    g_autofree gpointer *items = g_hash_table_get_keys_as_array(cache->items, NULL);
    for (gpointer *item = items; *item; item++)
        if (((const struct cached *)*item)->made_round == cache->round)
            cache_drop(cache, *item);
}
