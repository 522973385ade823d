/* The host names what it builds by a 64-bit hash of what went into it. Equal keys are taken to mean
 * equal things, which is how equal passes run once and unchanged tables are kept. */
#pragma once

#include <glib.h>
#include <string.h>

#include "base/maths.h"

static inline uint64_t key_with(uint64_t key, uint64_t more)
{
    return scramble(key * 0x100000001b3U ^ scramble(more));
}

static inline uint64_t key_with_number(uint64_t key, double number)
{
    uint64_t bits = 0;
    memcpy(&bits, &number, sizeof bits);
    return key_with(key, bits);
}

static inline uint64_t key_with_text(uint64_t key, const char *text)
{
    for (; *text; text++)
        key = key_with(key, (unsigned char)*text);
    return key;
}

/* A set of structs whose first member is their key. `drop` may be NULL. */
static inline GHashTable *keyed_set_new(GDestroyNotify drop)
{
    return g_hash_table_new_full(g_int64_hash, g_int64_equal, drop, NULL);
}

static inline void *keyed_set_find(GHashTable *set, uint64_t key)
{
    return g_hash_table_lookup(set, &key);
}
