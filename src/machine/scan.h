/* Scans a frame strip by strip on all cores, blanks what has no data, and averages supersampled
 * banks down to the picture, as light. */
#pragma once

#include "machine/edges.h"
#include "machine/processor.h"

enum { SUPERSAMPLE_MOST = 8 };

struct scan {
    int width, height; /* of the picture */
    int supersample;
    int threads;
    const uint8_t *mask; /* 0 where a bank pixel has no data; NULL when all have */
    struct edge_list edges;
    void *context; /* for the source */
};

/* Sources make up to STRIP_PIXELS bank pixels. Channel k of the values starts at k * stride. */
typedef void pixel_source(void *context, int thread, size_t first, size_t count, uint32_t *pixels);
typedef void value_source(void *context, int thread, size_t first, size_t count, float *values,
                          size_t stride);

void scan_pixels(const struct scan *scan, pixel_source *source, uint32_t *pixels,
                 size_t pixels_per_row);

/* A pixel is the mean of its samples with data, or NaN when fewer than half have any. */
void scan_values(const struct scan *scan, value_source *source, int channels, float *values);
