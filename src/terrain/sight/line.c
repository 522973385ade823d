#include "terrain/sight/line.h"

#include <stdlib.h>

enum { STEPS_PER_CELL = 16, STEPS_LEAST = 512 };

static int by_value(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* The surface has its creases where the line crosses a row or a column of centres. */
static int add_crossings(double from, double to, double *shares, int count)
{
    for (int at = (int)floor(fmin(from, to)) + 1; at < fmax(from, to); at++)
        shares[count++] = (at - from) / (to - from);
    return count;
}

static void judge(struct line_of_sight *line, const double *shares, double cells, double above_m)
{
    struct line_point worst = line->points[0], inner = line->points[line->count / 2];
    for (int i = 1; i < line->count - 1; i++) {
        const struct line_point point = line->points[i];
        const double gap_m = point.line_m - point.ground_m;
        if (isnan(gap_m))
            continue;
        line->needed_m = fmax(line->needed_m, above_m - gap_m / shares[i]);
        if (gap_m < worst.line_m - worst.ground_m)
            worst = point;
        if (fmin(shares[i], 1 - shares[i]) * cells >= 1 &&
            !(gap_m >= inner.line_m - inner.ground_m))
            inner = point;
    }
    if (line->needed_m < SIGHT_TOLERANCE_M)
        line->needed_m = 0;
    line->seen = line->needed_m <= above_m + 1e-9;
    /* A clear line is always near the ground at its ends, which would tell nothing. */
    line->tightest = line->seen ? inner : worst;
    line->clearance_m = line->tightest.line_m - line->tightest.ground_m;
    if (line->seen && line->clearance_m < 0)
        line->clearance_m = 0;
}

bool line_of_sight_trace(const struct sight *sight, const struct sight_ground *ground, double x,
                         double y, double above_m, struct line_of_sight *line, struct error *error)
{
    *line = (struct line_of_sight){ 0 };
    const double target_m = sight_ground_at(ground, x, y) + above_m;
    if (isnan(target_m))
        return fail(error,
                    "the terrain has no height under the target. Choose a place outside the void.");
    const double cells = hypot(x - sight->x, y - sight->y),
                 length_m = sight_distance_m(sight, x, y);
    const int steps = max_int((int)(cells * STEPS_PER_CELL), STEPS_LEAST);
    const size_t most = (size_t)steps + 2 * (size_t)cells + 4;
    double *shares = allocate(most, sizeof *shares, error);
    if (!shares || !(line->points = allocate(most, sizeof *line->points, error))) {
        free(shares);
        return false;
    }
    for (int i = 0; i <= steps; i++)
        shares[i] = (double)i / steps;
    line->count = add_crossings(sight->y, y, shares, add_crossings(sight->x, x, shares, steps + 1));
    qsort(shares, (size_t)line->count, sizeof *shares, by_value);
    const double rise_m = target_m - sight->drop_per_m2 * length_m * length_m - sight->eye_m;
    for (int i = 0; i < line->count; i++) {
        struct line_point *point = &line->points[i];
        point->x = mix(sight->x, x, shares[i]);
        point->y = mix(sight->y, y, shares[i]);
        point->distance_m = sight_distance_m(sight, point->x, point->y);
        point->ground_m = sight_ground_at(ground, point->x, point->y);
        point->line_m = sight->eye_m + rise_m * shares[i] +
                        sight->drop_per_m2 * point->distance_m * point->distance_m;
    }
    line->elevation_deg = degrees(atan2(rise_m, length_m));
    judge(line, shares, cells, above_m);
    free(shares);
    return true;
}
