#include "raster/gdal/surface.h"

enum { FIT_MARGIN_CELLS = 2 };

/* A point this close to an edge is inside, so that tiles which meet leave no gap. */
#define ON_EDGE_CELLS 1e-6

/* A run of cells along one axis. */
struct taps {
    int first, count;
    double weights[SURFACE_SPAN_MOST + 2];
};

static double value_at(const struct surface *surface, int column, int row)
{
    if (column < 0 || row < 0 || column >= surface->width || row >= surface->height)
        return NAN;
    return surface->values[cell_index(column, row, surface->width)];
}

/* Catmull and Rom's, between p[1] and p[2]. Missing points carry on the line of the others. */
static double cubic_through(double p[4], double share)
{
    if (isnan(p[0] + p[1] + p[2] + p[3])) {
        p[1] = isnan(p[1]) ? 2 * p[2] - p[3] : p[1];
        p[2] = isnan(p[2]) ? 2 * p[1] - p[0] : p[2];
        p[0] = isnan(p[0]) ? 2 * p[1] - p[2] : p[0];
        p[3] = isnan(p[3]) ? 2 * p[2] - p[1] : p[3];
    }
    const double square = 2 * p[0] - 5 * p[1] + 4 * p[2] - p[3];
    const double cube = 3 * (p[1] - p[2]) + p[3] - p[0];
    return p[1] + share / 2 * (p[2] - p[0] + share * (square + share * cube));
}

static double cubic_at(const struct surface *surface, double column, double row)
{
    const int left = (int)floor(column - 0.5), top = (int)floor(row - 0.5);
    double down[4];
    for (int y = 0; y < 4; y++) {
        double across[4];
        for (int x = 0; x < 4; x++)
            across[x] = value_at(surface, left - 1 + x, top - 1 + y);
        down[y] = cubic_through(across, column - 0.5 - left);
    }
    return cubic_through(down, row - 0.5 - top);
}

/* Each cell's share of a span, tilted so that the shares balance on the span's centre. */
static void find_shares(struct taps *taps, double centre, double span)
{
    const double length = clamp(span, 1, SURFACE_SPAN_MOST);
    const double from = centre - length / 2, to = centre + length / 2;
    taps->first = (int)floor(from + ON_EDGE_CELLS);
    taps->count = max_int(1, (int)ceil(to - ON_EDGE_CELLS) - taps->first);
    double sum = 0, off_centre = 0;
    for (int i = 0; i < taps->count; i++)
        sum += taps->weights[i] = fmin(to, taps->first + i + 1) - fmax(from, taps->first + i);
    for (int i = 0; i < taps->count; i++) {
        taps->weights[i] /= sum;
        off_centre += taps->weights[i] * (taps->first + i + 0.5 - centre);
    }
    const double tilt = off_centre / max_int(1, taps->count - 1);
    taps->weights[0] += tilt;
    taps->weights[taps->count - 1] -= tilt;
}

/* The least-squares plane through the cells in and around a rect, where near ones count most. */
static double plane_at(const struct surface *surface, struct rect cells, double column, double row)
{
    double n = 0, x = 0, y = 0, z = 0, xx = 0, xy = 0, yy = 0, xz = 0, yz = 0;
    for (int j = cells.y - FIT_MARGIN_CELLS; j < cells.y + cells.height + FIT_MARGIN_CELLS; j++)
        for (int i = cells.x - FIT_MARGIN_CELLS; i < cells.x + cells.width + FIT_MARGIN_CELLS;
             i++) {
            const double value = value_at(surface, i, j), u = i + 0.5 - column, v = j + 0.5 - row;
            if (isnan(value))
                continue;
            const double apart = 1 + pow(2 * u / cells.width, 2) + pow(2 * v / cells.height, 2);
            const double w = 1 / (apart * apart);
            n += w, x += w * u, y += w * v, z += w * value;
            xx += w * u * u, xy += w * u * v, yy += w * v * v;
            xz += w * u * value, yz += w * v * value;
        }
    /* Cells in one line say nothing of the slope across it, and this makes that level. */
    const double damping = 1e-7 * n;
    xx += damping - x * x / n, xy -= x * y / n, yy += damping - y * y / n;
    xz -= x * z / n, yz -= y * z / n;
    return (z - (x * (xz * yy - yz * xy) + y * (yz * xx - xz * xy)) / (xx * yy - xy * xy)) / n;
}

static double mean_at(const struct surface *surface, double column, double row)
{
    struct taps across, down;
    find_shares(&across, column, surface->span.x);
    find_shares(&down, row, surface->span.y);
    double sum = 0;
    bool any = false;
    for (int y = 0; y < down.count; y++)
        for (int x = 0; x < across.count; x++) {
            const double value = value_at(surface, across.first + x, down.first + y);
            sum += down.weights[y] * across.weights[x] * value;
            any |= !isnan(value);
        }
    const struct rect cells = { across.first, down.first, across.count, down.count };
    return any && isnan(sum) ? plane_at(surface, cells, column, row) : sum;
}

int surface_reach(struct grid_point span)
{
    return (int)ceil(clamp(fmax(span.x, span.y), 1, SURFACE_SPAN_MOST) / 2) + FIT_MARGIN_CELLS + 1;
}

float surface_at(const struct surface *surface, double column, double row)
{
    const double slack = surface->mean ? SURFACE_SPAN_MOST : ON_EDGE_CELLS;
    if (!(column > -slack && row > -slack && column < surface->width + slack &&
          row < surface->height + slack))
        return NAN;
    if (surface->mean)
        return (float)mean_at(surface, column, row);
    const struct rect cell = { min_int((int)(column + ON_EDGE_CELLS), surface->width - 1),
                               min_int((int)(row + ON_EDGE_CELLS), surface->height - 1), 1, 1 };
    if (isnan(value_at(surface, cell.x, cell.y)))
        return NAN;
    const double value = cubic_at(surface, column, row);
    return (float)(isnan(value) ? plane_at(surface, cell, column, row) : value);
}
