/* A temporary file of packed tiles, in the order that they are given. TIFF needs them by page. */
#pragma once

#include "base/output.h"
#include "scene/file/tile.h"

struct spool {
    char path[PATH_MAX]; /* the scene's, for messages */
    int file;
    uint64_t end, tile_count;
};

struct spooled_page {
    struct page page;
    struct file_span
        *tiles[PAGE_LEVELS_MOST]; /* for each level; 0 bytes until the tile is stored */
};

/* `path` is the scene's: the spool lies on the same disk. */
bool spool_begin(struct spool *spool, const char *path, struct error *error);
void spool_end(struct spool *spool);

/* Any thread may call this. */
bool spool_store(struct spool *spool, struct spooled_page *page, const struct tile *tile,
                 const void *samples, struct tile_coder *coder, struct error *error);

/* Reads a packed tile for the last time, and gives its disk space back. */
bool spool_take(const struct spool *spool, struct file_span extent, void *packed,
                struct error *error);

/* Makes each level from the one before. `ground` is NULL, or has its levels, or is `page`. */
bool spool_reduce(struct spool *spool, struct spooled_page *page, const struct spooled_page *ground,
                  struct error *error);
