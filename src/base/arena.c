#include "base/arena.h"

#include <stdlib.h>
#include <string.h>

enum { CHUNK_BYTES = 32 << 10 };

struct chunk {
    struct chunk *next;
    max_align_t bytes[];
};

static bool add_chunk(struct arena *arena, size_t least_bytes)
{
    const size_t bytes = least_bytes > CHUNK_BYTES ? least_bytes : CHUNK_BYTES;
    struct chunk *chunk =
        arena->total_bytes + bytes <= ARENA_BYTES_MOST ? malloc(sizeof *chunk + bytes) : NULL;
    if (!chunk) {
        arena->spent = true;
        return false;
    }
    chunk->next = arena->chunks;
    arena->chunks = chunk;
    arena->left_bytes = bytes;
    arena->total_bytes += bytes;
    return true;
}

void *arena_take(struct arena *arena, size_t count, size_t item_bytes)
{
    const size_t unit = _Alignof(max_align_t);
    const size_t bytes = (count * item_bytes + unit - 1) / unit * unit;
    if ((!arena->chunks || bytes > arena->left_bytes) && !add_chunk(arena, bytes))
        return NULL;
    arena->left_bytes -= bytes;
    return memset((char *)arena->chunks->bytes + arena->left_bytes, 0, bytes);
}

void arena_free(struct arena *arena)
{
    while (arena->chunks) {
        struct chunk *next = arena->chunks->next;
        free(arena->chunks);
        arena->chunks = next;
    }
    *arena = (struct arena){ 0 };
}
