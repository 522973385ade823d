#include "terrain/sight/lookout.h"

#include "scene/rect.h"

/* On such steps, sums are exact, so every cell falls to just one of the sweep's quarters. */
#define STEPS_PER_CELL 65536.0

double sight_ground_at(const struct sight_ground *ground, double x, double y)
{
    const struct rect rect = ground->rect;
    x = clamp(x - rect.x, 0, rect.width - 1);
    y = clamp(y - rect.y, 0, rect.height - 1);
    const int left = (int)x, right = (int)ceil(x);
    const float *upper = ground->height_m + cell_index(0, (int)y, rect.width);
    const float *lower = ground->height_m + cell_index(0, (int)ceil(y), rect.width);
    const double height_m = mix(mix(upper[left], upper[right], x - left),
                                mix(lower[left], lower[right], x - left), y - floor(y));
    return isnan(height_m) ? (y - floor(y) < 0.5 ? upper : lower)[lround(x)] : height_m;
}

static void square_at(const struct metric *metric, double across, double down, double square[3])
{
    const struct cell_axes a = metric_at(metric, across, down).axes;
    square[0] = a.column_east_m * a.column_east_m + a.column_north_m * a.column_north_m;
    square[1] = 2 * (a.column_east_m * a.row_east_m + a.column_north_m * a.row_north_m);
    square[2] = a.row_east_m * a.row_east_m + a.row_north_m * a.row_north_m;
}

void sight_begin(struct sight *sight, const struct lookout *lookout, const struct metric *metric,
                 int width, int height)
{
    *sight = (struct sight){ round((lookout->column - 0.5) * STEPS_PER_CELL) / STEPS_PER_CELL,
                             round((lookout->row - 0.5) * STEPS_PER_CELL) / STEPS_PER_CELL,
                             .radius_m = lookout->radius_m,
                             .drop_per_m2 = (1 - lookout->refraction) / (2 * metric->radius_m) };
    const double across = lookout->column / width, down = lookout->row / height;
    const double *square = sight->square;
    double right[3], below[3];
    square_at(metric, across, down, sight->square);
    square_at(metric, across + 1.0 / width, down, right);
    square_at(metric, across, down + 1.0 / height, below);
    /* The cells halfway along a line measure it. */
    for (int i = 0; i < 3; i++) {
        sight->cubic[i] += (right[i] - square[i]) / 2;
        sight->cubic[i + 1] += (below[i] - square[i]) / 2;
    }
    const double area_m4 = square[0] * square[2] - square[1] * square[1] / 4;
    const int columns =
        (int)fmin(1.1 * sight->radius_m * sqrt(fabs(square[2] / area_m4)), width) + 2;
    const int rows = (int)fmin(1.1 * sight->radius_m * sqrt(fabs(square[0] / area_m4)), height) + 2;
    sight->rect =
        rect_overlap((struct rect){ (int)lookout->column - columns, (int)lookout->row - rows,
                                    2 * columns + 1, 2 * rows + 1 },
                     (struct rect){ 0, 0, width, height });
}

double sight_distance_m(const struct sight *sight, double x, double y)
{
    const double *s = sight->square, *c = sight->cubic;
    x -= sight->x;
    y -= sight->y;
    const double square = s[0] * x * x + s[1] * x * y + s[2] * y * y;
    const double cubic = x * x * (c[0] * x + c[1] * y) + y * y * (c[2] * x + c[3] * y);
    return sqrt(fmax(square + cubic, square / 4));
}
