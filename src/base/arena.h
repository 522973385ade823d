/* Many small pieces of memory that are freed together. A zeroed struct is an empty arena. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

enum { ARENA_BYTES_MOST = 256 << 20 };

struct arena {
    struct chunk *chunks;
    size_t left_bytes, total_bytes;
    bool spent; /* a request has failed */
};

/* Zeroed, or NULL. */
void *arena_take(struct arena *arena, size_t count, size_t item_bytes);
void arena_free(struct arena *arena);
