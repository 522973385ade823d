/* Things that are costly to make, kept by key from one update to the next. */
#pragma once

#include "base/error.h"
#include "base/key.h"

/* The first member of whatever is cached. */
struct cached {
    uint64_t key;
    size_t bytes;
    uint64_t made_round, used_round;
    bool short_lived; /* not worth keeping after a round that did not use it */
};

enum { CACHE_SPARES_MOST = 24 };

struct cache {
    GHashTable *items;
    size_t bytes;
    uint64_t round;
    struct cached *spares[CACHE_SPARES_MOST]; /* memory for the next round, or NULL */
};

struct cache cache_new(void);
void cache_free(struct cache *cache);

/* Drops everything, but keeps the memory for one more round, as fresh pages are slow. */
void cache_clear(struct cache *cache);

/* Marks it as used in this round. NULL when absent. */
void *cache_find(struct cache *cache, uint64_t key);

/* Only its `struct cached` is filled in. */
void *cache_add(struct cache *cache, uint64_t key, size_t bytes, struct error *error);
void cache_drop(struct cache *cache, const struct cached *item);

void cache_begin_round(struct cache *cache);

/* Drops what this round did not use, oldest first, down to `spare_bytes` of it. */
void cache_keep_round(struct cache *cache, size_t spare_bytes);

/* Drops what this round made, so that the last good round stands. */
void cache_undo_round(struct cache *cache);
