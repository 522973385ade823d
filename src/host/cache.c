#include "host/cache.h"

#include <malloc.h>
#include <stdlib.h>

struct cache cache_new(void)
{
    return (struct cache){ .items = keyed_set_new(free) };
}

static void free_spares(struct cache *cache)
{
    for (int i = 0; i < CACHE_SPARES_MOST; i++)
        g_clear_pointer(&cache->spares[i], free);
}

void cache_clear(struct cache *cache)
{
    guint count = 0;
    g_autofree gpointer *items = g_hash_table_get_keys_as_array(cache->items, &count);
    free_spares(cache);
    for (guint i = 0; i < count && i < CACHE_SPARES_MOST; i++) {
        g_hash_table_steal(cache->items, items[i]);
        cache->spares[i] = items[i];
    }
    g_hash_table_remove_all(cache->items);
    cache->bytes = 0;
}

/* A spare of the wrong size is freed first, so that the memory never doubles. */
static void *take_memory(struct cache *cache, size_t bytes, struct error *error)
{
    for (int i = 0; i < CACHE_SPARES_MOST; i++) {
        const size_t room = cache->spares[i] ? malloc_usable_size(cache->spares[i]) : 0;
        if (room >= bytes && room / 4 <= bytes)
            return g_steal_pointer(&cache->spares[i]);
        g_clear_pointer(&cache->spares[i], free);
    }
    return allocate_aligned(bytes, error);
}

void cache_free(struct cache *cache)
{
    free_spares(cache);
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
    struct cached *item = take_memory(cache, bytes, error);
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
    free_spares(cache);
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
