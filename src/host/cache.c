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

static gint newest_first(gconstpointer a, gconstpointer b)
{
    const struct cached *first = a, *second = b;
    return (first->used_round < second->used_round) - (first->used_round > second->used_round);
}

void cache_keep_round(struct cache *cache, size_t spare_bytes)
{
    GList *items = g_hash_table_get_keys(cache->items);
    if (spare_bytes > 0)
        items = g_list_sort(items, newest_first);
    size_t unused_bytes = 0;
    for (const GList *link = items; link; link = link->next) {
        const struct cached *item = link->data;
        if (item->used_round != cache->round &&
            (item->short_lived || (unused_bytes += item->bytes) > spare_bytes))
            cache_drop(cache, item);
    }
    g_list_free(items);
}

void cache_undo_round(struct cache *cache)
{
    GList *items = g_hash_table_get_keys(cache->items);
    for (const GList *link = items; link; link = link->next)
        if (((const struct cached *)link->data)->made_round == cache->round)
            cache_drop(cache, link->data);
    g_list_free(items);
}
