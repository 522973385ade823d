#include "photo/resample.h"

/* Rounding in a transform must not blur a picture whose cells match the grid's. */
static double snapped(double value)
{
    const double near = round(2 * value) / 2;
    return fabs(value - near) < 1e-5 ? near : value;
}

/* The mean over a box. With a span of 1 this is bilinear interpolation. */
static float box_mean(const struct planes *from, int plane, struct spot spot, struct spot span)
{
    const double left = fmax(spot.x - span.x / 2, 0), top = fmax(spot.y - span.y / 2, 0);
    const double right = fmin(spot.x + span.x / 2, from->width);
    const double bottom = fmin(spot.y + span.y / 2, from->height);
    double sum = 0, weights = 0;
    for (int row = (int)top; row < bottom; row++) {
        const float *values = plane_at(from, plane) + cell_index(0, row, from->width);
        const double height = clamp(bottom, row, row + 1) - clamp(top, row, row + 1);
        for (int column = (int)left; column < right; column++) {
            if (isnan(values[column]))
                continue;
            const double width = clamp(right, column, column + 1) - clamp(left, column, column + 1);
            sum += width * height * values[column];
            weights += width * height;
        }
    }
    return (float)(sum / weights);
}

/* Catmull-Rom between values[1] and values[2]. */
static float cubic(const float values[4], float share)
{
    const float a = values[0], b = values[1], c = values[2], d = values[3];
    const float bend = 2 * a - 5 * b + 4 * c - d + share * (3 * (b - c) + d - a);
    return b + share / 2 * (c - a + share * bend);
}

/* NaN when any of the sixteen cells is missing. */
static float bicubic(const struct planes *from, int plane, struct spot spot)
{
    const int column = (int)(spot.x + 0.5) - 2, row = (int)(spot.y + 0.5) - 2;
    if (column < 0 || row < 0 || column + 4 > from->width || row + 4 > from->height)
        return NAN;
    const float *values = plane_at(from, plane) + cell_index(column, row, from->width);
    float rows[4], least = INFINITY, most = -INFINITY;
    for (int i = 0; i < 4; i++, values += from->width) {
        rows[i] = cubic(values, (float)(spot.x - column - 1.5));
        for (int j = 1; j < 3 && (i == 1 || i == 2); j++) {
            least = values[j] < least ? values[j] : least;
            most = values[j] > most ? values[j] : most;
        }
    }
    const float value = cubic(rows, (float)(spot.y - row - 1.5));
    return value < least ? least : (value > most ? most : value);
}

void resample_cell(const struct planes *to, size_t cell, const struct planes *from,
                   struct spot spot, struct spot span)
{
    spot = (struct spot){ snapped(spot.x), snapped(spot.y) };
    const bool inside = spot.x >= 0 && spot.y >= 0 && spot.x < from->width && spot.y < from->height;
    const bool shrinks = span.x > 1.1 || span.y > 1.1;
    const struct spot box = { shrinks ? fmax(span.x, 1) : 1, shrinks ? fmax(span.y, 1) : 1 };
    const size_t under = inside ? cell_index((int)spot.x, (int)spot.y, from->width) : 0;
    const bool centred = inside && spot.x - (int)spot.x == 0.5 && spot.y - (int)spot.y == 0.5;
    for (int plane = 0; plane < from->count; plane++) {
        float value = inside ? plane_at(from, plane)[under] : NAN;
        if (!isnan(value) && (shrinks || !centred)) {
            value = shrinks ? NAN : bicubic(from, plane, spot);
            value = isnan(value) ? box_mean(from, plane, spot, box) : value;
        }
        plane_at(to, plane)[cell] = value;
    }
}

void resample_affine(const struct planes *to, const struct planes *from, struct spot corner,
                     struct spot across, struct spot down)
{
    const struct spot span = { hypot(across.x, down.x), hypot(across.y, down.y) };
#pragma omp parallel for
    for (int row = 0; row < to->height; row++)
        for (int column = 0; column < to->width; column++) {
            const double x = column + 0.5, y = row + 0.5;
            const struct spot spot = { corner.x + x * across.x + y * down.x,
                                       corner.y + x * across.y + y * down.y };
            resample_cell(to, cell_index(column, row, to->width), from, spot, span);
        }
}
