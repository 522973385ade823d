#include "support/ray_march.h"

#include "support/suite.h"

static double bilinear_height_m(const struct terrain *terrain, double x, double y)
{
    const int column = min_int((int)x, terrain->width - 2);
    const int row = min_int((int)y, terrain->height - 2);
    const float *above = terrain->height_m + cell_index(column, row, terrain->width);
    const float *below = above + terrain->width;
    return mix(mix(above[0], above[1], x - column), mix(below[0], below[1], x - column), y - row);
}

double marched_horizon_deg(const struct terrain *terrain, int column, int row, double azimuth_deg,
                           double stride_cells)
{
    const struct cell_axes axes = terrain_at(terrain, column, row).axes;
    const double east = sin(radians(azimuth_deg)), north = cos(radians(azimuth_deg));
    const double cell_m2 =
        axes.column_east_m * axes.row_north_m - axes.row_east_m * axes.column_north_m;
    const double x_per_m = (axes.row_north_m * east - axes.row_east_m * north) / cell_m2;
    const double y_per_m = (axes.column_east_m * north - axes.column_north_m * east) / cell_m2;
    const double stride_m = stride_cells / hypot(x_per_m, y_per_m);
    const double eye_m = terrain->height_m[cell_index(column, row, terrain->width)];
    const double rounding = 1e-6;
    double steepest = -INFINITY;
    for (int stride = 1;; stride++) {
        const double distance_m = stride * stride_m;
        const double x = column + distance_m * x_per_m, y = row + distance_m * y_per_m;
        if (x < -rounding || y < -rounding || x > terrain->width - 1 + rounding ||
            y > terrain->height - 1 + rounding)
            return degrees(atan(steepest));
        const double drop_m = distance_m * distance_m / (2 * terrain->metric->radius_m);
        const double slope = (bilinear_height_m(terrain, x, y) - drop_m - eye_m) / distance_m;
        steepest = slope > steepest ? slope : steepest;
    }
}

void agreement_add(struct agreement *agreement, bool marched_lit, bool found_lit)
{
    agreement->cells++;
    agreement->lit += marched_lit;
    agreement->agreed += marched_lit == found_lit;
}

void assert_agreement(struct agreement agreement, double least_share)
{
    ck_assert_double_eq_tol(agreement.lit / agreement.cells, 0.5, 0.3);
    ck_assert_double_ge(agreement.agreed / agreement.cells, least_share);
}
