#include "support/sight_march.h"

#include "base/maths.h"

static double surface_m(const struct march_ground *ground, double x, double y)
{
    const int column = min_int((int)x, ground->width - 2),
              row = min_int((int)y, ground->height - 2);
    const float *upper = ground->height_m + cell_index(column, row, ground->width);
    const float *lower = upper + ground->width;
    return mix(mix(upper[0], upper[1], x - column), mix(lower[0], lower[1], x - column), y - row);
}

double march_needed_m(const struct march_ground *ground, double eye_x, double eye_y, double above_m,
                      int column, int row)
{
    const double cells = hypot(column - eye_x, row - eye_y);
    const double drop_m = 0.87 * pow(cells * ground->cell_m, 2) / (2 * 6371008.8);
    const double eye_m = surface_m(ground, eye_x, eye_y) + above_m;
    const double target_m = surface_m(ground, column, row) - drop_m - eye_m;
    const int steps = (int)ceil(8 * cells);
    double highest_m = target_m;
    for (int i = 1; i < steps; i++) {
        const double t = (double)i / steps;
        const double over_m =
            surface_m(ground, mix(eye_x, column, t), mix(eye_y, row, t)) - drop_m * t * t - eye_m;
        if (over_m > highest_m * t)
            highest_m = over_m / t;
    }
    return highest_m - target_m;
}
