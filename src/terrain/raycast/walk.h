/* A straight track's way through a relief's patches and the nodes above them. Places are on the
 * relief's own grid. */
#pragma once

#include "terrain/raycast/relief.h"

/* Returns `known` when `other` is NaN. */
static inline double lesser(double known, double other)
{
    return other < known ? other : known;
}

static inline const float *patch_corner(const struct relief *relief, int x, int y)
{
    return relief->height_m + cell_index(x, y, relief->cells.width);
}

static inline float node_highest_m(const struct relief *relief, int level, int x, int y)
{
    if (level > 0)
        return relief->levels[level].highest_m[cell_index(x, y, relief->levels[level].width)];
    const float *upper = patch_corner(relief, x, y), *lower = upper + relief->cells.width;
    return max_float(max_float(max_float(max_float(-INFINITY, upper[0]), upper[1]), lower[0]),
                     lower[1]);
}

/* The walk along one axis of the grid. The patch is a whole number that only moves forward, so
 * rounding can neither skip a patch nor stall the walk. */
struct axis_walk {
    double start, per_m, m_per_patch;
    int forward; /* 1 when the ray moves to higher patches, or else 0 */
    int patches, patch;
};

/* Narrows the stretch to where the ray is over the grid. */
static inline struct axis_walk axis_enter(double start, double per_m, int patches, double *from_m,
                                          double *to_m)
{
    const double moving = fabs(per_m) > 1e-30 ? per_m : 1e-30;
    const struct axis_walk axis = { start, moving, 1 / moving, moving > 0, patches, 0 };
    const double enter_m = (patches * !axis.forward - start) * axis.m_per_patch;
    *from_m = enter_m > *from_m ? enter_m : *from_m;
    *to_m = lesser(*to_m, (patches * axis.forward - start) * axis.m_per_patch);
    return axis;
}

static inline int axis_border(const struct axis_walk *axis, int level)
{
    return ((axis->patch >> level) + axis->forward) << level;
}

static inline int axis_patch_at(const struct axis_walk *axis, double along_m, int first, int last)
{
    return (int)clamp(axis->start + axis->per_m * along_m, first, last);
}

/* Keeps up with a step along the other axis, without leaving the node. */
static inline void axis_follow(struct axis_walk *axis, int level, double along_m)
{
    const int border = axis_border(axis, level);
    axis->patch = axis->forward ? axis_patch_at(axis, along_m, axis->patch,
                                                min_int(border, axis->patches) - 1)
                                : axis_patch_at(axis, along_m, border, axis->patch);
}

/* Steps into the next node, and goes up a level if that has another parent. False off the grid. */
static inline bool axis_step(struct axis_walk *crossing, struct axis_walk *other, int *level,
                             double along_m)
{
    const int border = axis_border(crossing, *level);
    if (*level > 0)
        axis_follow(other, *level, along_m);
    crossing->patch = border - !crossing->forward;
    *level += !(border >> *level & 1);
    return crossing->patch >= 0 && crossing->patch < crossing->patches;
}

static inline struct leg leg_on_relief(const struct relief *relief, struct leg leg)
{
    leg.x = leg.x * relief->scale + relief->shift_x;
    leg.y = leg.y * relief->scale + relief->shift_y;
    leg.x_per_m *= relief->scale;
    leg.y_per_m *= relief->scale;
    return leg;
}
