/* A grid of heights, each at its cell's centre. */
#pragma once

#include "base/error.h"
#include "base/maths.h"
#include "scene/metric.h"

struct terrain {
    int width, height;
    const float *height_m; /* row by row, with NaN in voids */
    const struct metric *metric;
    /* Raises the tangents of horizons (rect.width to a row) where terrain off the grid is higher.
     */
    bool (*raise_skyline)(void *context, struct rect rect, double azimuth_deg, float *tangents,
                          struct error *error); /* may be NULL */
    void *context;
};

static inline struct metric_knot terrain_at(const struct terrain *terrain, int column, int row)
{
    return metric_at(terrain->metric, (column + 0.5) / terrain->width,
                     (row + 0.5) / terrain->height);
}

/* NaN outside the grid. */
static inline float terrain_height(const struct terrain *terrain, int column, int row)
{
    if (column < 0 || row < 0 || column >= terrain->width || row >= terrain->height)
        return NAN;
    return terrain->height_m[cell_index(column, row, terrain->width)];
}

struct grid_step {
    double columns, rows;
};

/* A step on the ground, as a step on the grid. It is zero where cells have no area. */
static inline struct grid_step grid_step_of(struct cell_axes axes, double east_m, double north_m)
{
    const double area_m2 =
        axes.column_east_m * axes.row_north_m - axes.column_north_m * axes.row_east_m;
    const double scale = fabs(area_m2) > 0 ? 1 / area_m2 : 0;
    return (struct grid_step){
        (east_m * axes.row_north_m - north_m * axes.row_east_m) * scale,
        (north_m * axes.column_east_m - east_m * axes.column_north_m) * scale,
    };
}

/* Into a left and a right half, or else an upper and a lower one. */
static inline void rect_halve(struct rect rect, bool side_by_side, struct rect halves[2])
{
    const int x = side_by_side ? rect.width / 2 : 0, y = side_by_side ? 0 : rect.height / 2;
    halves[0] = (struct rect){ rect.x, rect.y, x ? x : rect.width, x ? rect.height : y };
    halves[1] = (struct rect){ rect.x + x, rect.y + y, rect.width - x, rect.height - y };
}

static inline float mix_float(float from, float to, float share)
{
    return from + (to - from) * share;
}

/* In these two, a NaN as `other` is passed over. */
static inline float max_float(float first, float other)
{
    return other > first ? other : first;
}

static inline float min_float(float first, float other)
{
    return other < first ? other : first;
}
