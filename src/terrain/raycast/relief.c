#include "terrain/raycast/relief.h"

#include <stdlib.h>

#include "terrain/raycast/walk.h"

enum { OPEN_AIR_LEVEL = 4 };

/* A ray that enters a patch deeper than rounding can explain has come through a cut. */
#define CUT_DEPTH_M 1e-3

/* The last node of an odd side has only one child along it. */
static float highest_child_m(const struct relief *relief, int level, int x, int y)
{
    const int right = min_int(2 * x + 1, relief->levels[level].width - 1);
    const int bottom = min_int(2 * y + 1, relief->levels[level].height - 1);
    return max_float(max_float(node_highest_m(relief, level, 2 * x, 2 * y),
                               node_highest_m(relief, level, right, 2 * y)),
                     max_float(node_highest_m(relief, level, 2 * x, bottom),
                               node_highest_m(relief, level, right, bottom)));
}

static bool add_level(struct relief *relief, struct error *error)
{
    const int fine = relief->top_level++;
    const int width = (relief->levels[fine].width + 1) / 2;
    const int height = (relief->levels[fine].height + 1) / 2;
    float *highest_m = allocate(area(width, height), sizeof *highest_m, error);
    if (!highest_m)
        return false;
    relief->levels[fine + 1].width = width;
    relief->levels[fine + 1].height = height;
    relief->levels[fine + 1].highest_m = highest_m;
#pragma omp parallel for if (height > 64)
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x++)
            highest_m[cell_index(x, y, width)] = highest_child_m(relief, fine, x, y);
    return true;
}

bool relief_init(struct relief *relief, const struct terrain *terrain, struct error *error)
{
    return relief_init_part(relief, terrain, 0,
                            (struct rect){ 0, 0, terrain->width, terrain->height }, error) &&
           relief_has_ground(relief, error);
}

bool relief_has_ground(const struct relief *relief, struct error *error)
{
    return isfinite(relief->low_m + relief->high_m) ||
           fail(error, "the terrain is all voids, so there is nothing to see in perspective.");
}

bool relief_init_part(struct relief *relief, const struct terrain *terrain, int reduction,
                      struct rect cells, struct error *error)
{
    const double scale = 1.0 / (1 << reduction);
    *relief = (struct relief){ .terrain = *terrain,
                               .height_m = terrain->height_m,
                               .cells = cells,
                               .reduction = reduction,
                               .scale = scale,
                               .shift_x = (scale - 1) / 2 - cells.x,
                               .shift_y = (scale - 1) / 2 - cells.y };
    if (min_int(cells.width, cells.height) < 2 ||
        max_int(terrain->width, terrain->height) >= RELIEF_SIDE_MOST)
        return fail(error,
                    "a perspective view needs 2 to %d cells a side, and the terrain has %dx%d.",
                    RELIEF_SIDE_MOST - 1, terrain->width, terrain->height);
    relief->levels[0].width = cells.width - 1;
    relief->levels[0].height = cells.height - 1;
    while (area(relief->levels[relief->top_level].width, relief->levels[relief->top_level].height) >
           1)
        if (!add_level(relief, error))
            return false;

    float deepest_m = -INFINITY;
    for (size_t i = 0; i < area(cells.width, cells.height); i++)
        deepest_m = max_float(deepest_m, -terrain->height_m[i]);
    relief->low_m = -deepest_m;
    relief->high_m = node_highest_m(relief, relief->top_level, 0, 0);
    return true;
}

void relief_free(struct relief *relief)
{
    for (int level = 1; level <= relief->top_level; level++)
        free(relief->levels[level].highest_m);
}

double relief_height_m(const struct relief *relief, double x, double y)
{
    const int width = relief->levels[0].width, height = relief->levels[0].height;
    x = x * relief->scale + relief->shift_x;
    y = y * relief->scale + relief->shift_y;
    if (!(x >= 0 && x <= width && y >= 0 && y <= height))
        return NAN;
    const int column = min_int((int)x, width - 1), row = min_int((int)y, height - 1);
    const float *upper = patch_corner(relief, column, row), *lower = upper + relief->cells.width;
    return mix(mix(upper[0], upper[1], x - column), mix(lower[0], lower[1], x - column), y - row);
}

double relief_ceiling_m(const struct relief *relief, double left, double top, double right,
                        double bottom)
{
    const int width = relief->levels[0].width, height = relief->levels[0].height;
    left = left * relief->scale + relief->shift_x;
    right = right * relief->scale + relief->shift_x;
    top = top * relief->scale + relief->shift_y;
    bottom = bottom * relief->scale + relief->shift_y;
    if (!(right >= 0 && bottom >= 0 && left <= width && top <= height))
        return -INFINITY;
    const int first_x = (int)clamp(left, 0, width - 1), last_x = (int)clamp(right, 0, width - 1);
    const int first_y = (int)clamp(top, 0, height - 1), last_y = (int)clamp(bottom, 0, height - 1);
    int level = 0;
    while (max_int(last_x - first_x, last_y - first_y) >> level > 2)
        level++;
    float highest_m = -INFINITY;
    for (int y = first_y >> level; y <= last_y >> level; y++)
        for (int x = first_x >> level; x <= last_x >> level; x++)
            highest_m = max_float(highest_m, node_highest_m(relief, level, x, y));
    return highest_m;
}

static inline double leg_height_m(const struct leg *leg, double along_m)
{
    return leg->height_m + (leg->climb + leg->bend * along_m) * along_m;
}

/* Over one patch, the ray's clearance is a quadratic in the distance gone. */
static inline enum meeting meet_patch(const struct relief *relief, const struct leg *leg, int x,
                                      int y, double from_m, double to_m, struct contact *contact)
{
    const float *upper = patch_corner(relief, x, y), *lower = upper + relief->cells.width;
    const double across = (double)upper[1] - upper[0], down = (double)lower[0] - upper[0];
    const double twist = (double)lower[1] - lower[0] - across;
    const double u = leg->x + leg->x_per_m * from_m - x, v = leg->y + leg->y_per_m * from_m - y;
    const double rise_x = across + twist * v, rise_y = down + twist * u;

    const double clearance = leg_height_m(leg, from_m) - (upper[0] + across * u + rise_y * v);
    const double gain =
        leg->climb + 2 * leg->bend * from_m - rise_x * leg->x_per_m - rise_y * leg->y_per_m;
    const double curve = leg->bend - twist * leg->x_per_m * leg->y_per_m;
    double gone_m = 0;
    if (!(clearance <= 0)) {
        /* The first root, in the form that needs no curve. A void makes all of it NaN. */
        const double discriminant = gain * gain - 4 * curve * clearance;
        if (!(discriminant >= 0))
            return MEETS_NOTHING;
        const double closing = sqrt(discriminant) - gain;
        if (2 * clearance > closing * (to_m - from_m))
            return MEETS_NOTHING;
        gone_m = 2 * clearance / closing;
    }
    *contact =
        (struct contact){ from_m + gone_m, (rise_x + twist * leg->y_per_m * gone_m) * relief->scale,
                          (rise_y + twist * leg->x_per_m * gone_m) * relief->scale };
    return clearance < -CUT_DEPTH_M ? MEETS_CUT : MEETS_GROUND;
}

enum meeting relief_meet(const struct relief *relief, const struct leg *on_terrain, double from_m,
                         double to_m, struct contact *contact)
{
    const struct leg own = leg_on_relief(relief, *on_terrain), *leg = &own;
    struct axis_walk x = axis_enter(leg->x, leg->x_per_m, relief->levels[0].width, &from_m, &to_m);
    struct axis_walk y = axis_enter(leg->y, leg->y_per_m, relief->levels[0].height, &from_m, &to_m);
    if (!(from_m < to_m))
        return MEETS_NOTHING;
    x.patch = axis_patch_at(&x, from_m, 0, x.patches - 1);
    y.patch = axis_patch_at(&y, from_m, 0, y.patches - 1);

    /* A walk from the start of a leg is most often high over the ground. */
    for (int level = from_m > 0 ? 0 : min_int(OPEN_AIR_LEVEL, relief->top_level);;) {
        const double leave_x_m = (axis_border(&x, level) - x.start) * x.m_per_patch;
        const double leave_y_m = (axis_border(&y, level) - y.start) * y.m_per_patch;
        const double leave_m = lesser(lesser(to_m, leave_x_m), leave_y_m);
        /* The ray bends upward, so it stays above its tangent. */
        const double fall_m = lesser(0, (leg->climb + 2 * leg->bend * from_m) * (leave_m - from_m));
        if (leg_height_m(leg, from_m) + fall_m <=
            node_highest_m(relief, level, x.patch >> level, y.patch >> level)) {
            if (level > 0) {
                level--;
                continue;
            }
            const enum meeting meeting =
                meet_patch(relief, leg, x.patch, y.patch, from_m, leave_m, contact);
            if (meeting != MEETS_NOTHING)
                return meeting;
        }
        if (leave_m >= to_m)
            return MEETS_NOTHING;
        from_m = leave_m;
        if (!(leave_x_m < leave_y_m ? axis_step(&x, &y, &level, from_m)
                                    : axis_step(&y, &x, &level, from_m)))
            return MEETS_NOTHING;
    }
}
