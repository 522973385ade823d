/* Rectangles of codes in memory: copying between them, and halving them. */
#pragma once

#include <stdbool.h>

#include "machine/coding.h"

static inline struct rect rect_overlap(struct rect a, struct rect b)
{
    const int x = max_int(a.x, b.x), y = max_int(a.y, b.y);
    return (struct rect){ x, y, max_int(0, min_int(a.x + a.width, b.x + b.width) - x),
                          max_int(0, min_int(a.y + a.height, b.y + b.height) - y) };
}

static inline bool rect_is_inside(struct rect rect, int width, int height)
{
    return rect.x >= 0 && rect.y >= 0 && rect.width >= 0 && rect.height >= 0 &&
           rect.width <= width - rect.x && rect.height <= height - rect.y;
}

/* Copies the part that both rectangles cover. Each array has its rectangle's width to a row. */
void block_copy(uint16_t *to, struct rect to_rect, const uint16_t *from, struct rect from_rect);
void rect_copy(void *to, struct rect to_rect, const void *from, struct rect from_rect,
               size_t item_bytes);

/* Makes one code of each 2x2, rounding the size up. The new pixel is ground if half of the old ones
 * are, and only those of its own kind count, so voids never bleed. Classes go by majority. `ground`
 * may be NULL for all ground, or be `fine` itself. */
void block_halve(enum coding_kind kind, const uint16_t *fine, const uint16_t *ground, int width,
                 int height, uint16_t *coarse);
