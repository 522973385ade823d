/* The pages of a scene file, their levels and their tiles. */
#pragma once

#include "scene/file/file.h"

enum { PAGE_LEVELS_MOST = 13, TILE_CELLS = SCENE_TILE * SCENE_TILE };

struct page {
    char name[BANK_NAME_BYTES + 16]; /* "albedo[1]" */
    const struct bank *bank;         /* NULL for the exact heights */
    int plane;
    int width, height;
    int levels;       /* the last fits one tile */
    int stored_bytes; /* of a sample in the file: 1, 2, or 4 for a float */
    int loaded_bytes; /* of a sample in memory: 2 or 4 */
};

struct page page_of_plane(const struct bank *bank, int plane, int width, int height);
struct page page_of_heights(int width, int height);

struct tile {
    const struct page *page;
    int level;
    int index;        /* row by row, as TIFF counts */
    struct rect rect; /* in the level's pixels, cut at its edge */
};

/* Where a packed tile lies in a file. */
struct file_span {
    uint64_t offset, bytes;
};

struct rect page_rect(const struct page *page, int level);

/* The tiles that `rect` touches, counted row by row. */
int tiles_touched(struct rect rect);
struct tile tile_touched(const struct page *page, int level, struct rect rect, int place);

bool scene_size_is_allowed(double width, double height, struct error *error);
