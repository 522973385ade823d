/* Arithmetic on rects of cells. */
#pragma once

#include <stdbool.h>
#include <string.h>

#include "scene/block.h"

static inline bool rect_is_empty(struct rect rect)
{
    return rect.width <= 0 || rect.height <= 0;
}

static inline size_t rect_cells(struct rect rect)
{
    return rect_is_empty(rect) ? 0 : area(rect.width, rect.height);
}

static inline bool rects_equal(struct rect a, struct rect b)
{
    return a.x == b.x && a.y == b.y && a.width == b.width && a.height == b.height;
}

static inline struct rect rect_grown(struct rect rect, int margin)
{
    return (struct rect){ rect.x - margin, rect.y - margin, rect.width + 2 * margin,
                          rect.height + 2 * margin };
}

static inline struct rect rect_union(struct rect a, struct rect b)
{
    const int x = min_int(a.x, b.x), y = min_int(a.y, b.y);
    return (struct rect){ x, y, max_int(a.x + a.width, b.x + b.width) - x,
                          max_int(a.y + a.height, b.y + b.height) - y };
}

static inline bool rect_contains(struct rect outer, struct rect inner)
{
    return rects_equal(rect_overlap(outer, inner), inner);
}

/* `rect`, counted from the corner of `frame`. */
static inline struct rect rect_within(struct rect rect, struct rect frame)
{
    return (struct rect){ rect.x - frame.x, rect.y - frame.y, rect.width, rect.height };
}

/* Where a cell lies in an array that covers `frame`. */
static inline size_t rect_index(struct rect frame, int column, int row)
{
    return cell_index(column - frame.x, row - frame.y, frame.width);
}

static inline void fill_with_nan(float *values, size_t count)
{
    for (size_t i = 0; i < count; i++)
        values[i] = NAN;
}
