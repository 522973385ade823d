/* The machine does not care where a pixel is, so extra samples are a short list after the frame. */
#pragma once

#include <stddef.h>
#include <stdint.h>

enum { EDGE_SAMPLES = 4 };

/* The banks' last `rows` hold EDGE_SAMPLES for each of these pixels, whose mean replaces it. */
struct edge_list {
    const uint32_t *pixels; /* rising, as row * width + column; NULL where none were looked for */
    size_t count;
    int rows;
};

/* The place of the first edge at or after a pixel. */
static inline size_t edge_from(const struct edge_list *edges, size_t pixel)
{
    size_t low = 0;
    for (size_t high = edges->count; low < high;)
        if (edges->pixels[(low + high) / 2] < pixel)
            low = (low + high) / 2 + 1;
        else
            high = (low + high) / 2;
    return low;
}
