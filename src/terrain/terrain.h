/* A grid of heights, each at its cell's centre. */
#pragma once

#include "base/maths.h"
#include "scene/metric.h"

struct terrain {
    int width, height;
    const float *height_m; /* row by row, with NaN in voids */
    const struct metric *metric;
};

static inline struct metric_knot terrain_at(const struct terrain *terrain, int column, int row)
{
    return metric_at(terrain->metric, (column + 0.5) / terrain->width,
                     (row + 0.5) / terrain->height);
}
