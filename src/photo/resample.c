#include "photo/resample.h"

/* Rounding in a transform must not blur a picture whose cells match the grid's. */
static double snapped(double value)
{
    const double near = round(2 * value) / 2;
    return fabs(value - near) < 1e-5 ? near : value;
}

/* A box of pixels is centred on its spot only if it is a whole number of them wide. So a span in
 * between is a blend of the two such boxes around it. */
struct box_filter {
    double centre, half_width; /* of the narrower */
    double narrow, wide;       /* the weight of a pixel inside each */
    int first, end;
};

static struct box_filter box_around(double centre, double span, int size)
{
    const double width = floor(span), rest = span - width, reach = ceil(span) / 2;
    return (struct box_filter){ centre,
                                width / 2,
                                (1 - rest) / width,
                                rest / (width + 1),
                                (int)fmax(centre - reach, 0),
                                (int)fmin(ceil(centre + reach), size) };
}

static double box_weight(const struct box_filter *box, int pixel)
{
    const double inside = box->half_width + 0.5 - fabs(pixel + 0.5 - box->centre);
    return box->narrow * clamp(inside, 0, 1) + box->wide * clamp(inside + 0.5, 0, 1);
}

/* With a span of 1 this is bilinear interpolation. */
static float box_mean(const struct planes *from, int plane, struct grid_point spot,
                      struct grid_point span)
{
    const struct box_filter across = box_around(spot.x, span.x, from->width);
    const struct box_filter down = box_around(spot.y, span.y, from->height);
    double sum = 0, weights = 0;
    for (int row = down.first; row < down.end; row++) {
        const float *values = plane_at(from, plane) + cell_index(0, row, from->width);
        const double of_row = box_weight(&down, row);
        for (int column = across.first; column < across.end; column++) {
            if (isnan(values[column]))
                continue;
            const double weight = of_row * box_weight(&across, column);
            sum += weight * values[column];
            weights += weight;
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
static float bicubic(const struct planes *from, int plane, struct grid_point spot)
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
                   struct grid_point spot, struct grid_point span)
{
    spot = (struct grid_point){ snapped(spot.x), snapped(spot.y) };
    const bool inside = spot.x >= 0 && spot.y >= 0 && spot.x < from->width && spot.y < from->height;
    const bool shrinks = span.x > 1.1 || span.y > 1.1;
    const struct grid_point box = { shrinks ? fmax(snapped(span.x), 1) : 1,
                                    shrinks ? fmax(snapped(span.y), 1) : 1 };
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

void resample_between(const struct planes *to, const struct grid *to_grid,
                      const struct planes *from, const struct grid *from_grid)
{
    struct grid_point at[3];
    for (int i = 0; i < 3; i++) {
        const struct grid_point place = grid_to_map(to_grid, i == 1, i == 2);
        at[i] = grid_from_map(from_grid, place.x, place.y);
    }
    const struct grid_point corner = at[0];
    const struct grid_point across = { at[1].x - corner.x, at[1].y - corner.y };
    const struct grid_point down = { at[2].x - corner.x, at[2].y - corner.y };
    const struct grid_point span = { hypot(across.x, down.x), hypot(across.y, down.y) };
#pragma omp parallel for
    for (int row = 0; row < to->height; row++)
        for (int column = 0; column < to->width; column++) {
            const double x = column + 0.5, y = row + 0.5;
            const struct grid_point spot = { corner.x + x * across.x + y * down.x,
                                             corner.y + x * across.y + y * down.y };
            resample_cell(to, cell_index(column, row, to->width), from, spot, span);
        }
}
