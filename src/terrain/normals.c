/* Horn's 3x3 stencil (1981) gives the rise per column and per row. The metric turns that pair into
 * rises per metre east and north. */
#include "terrain/normals.h"

#include <stdbool.h>

#include "base/vectorised.h"

enum { SPAN_CELLS = 128 };

/* Cells of one row, over which the metric is taken to change evenly. Spans start at multiples of
 * their length, so that a cell's normal does not depend on the rectangle asked for. */
struct span {
    int row, origin;
    int first, end; /* the cells wanted, counted from `origin` */
    float per_column[SPAN_CELLS], per_row[SPAN_CELLS];
};

/* Grid steps in a metre east and in a metre north. */
struct steps_per_metre {
    float east_columns, east_rows, north_columns, north_rows;
};

static struct steps_per_metre steps_per_metre_at(const struct terrain *terrain, int column, int row)
{
    const struct cell_axes axes = terrain_at(terrain, column, row).axes;
    const struct grid_step east = grid_step_of(axes, 1, 0), north = grid_step_of(axes, 0, 1);
    return (struct steps_per_metre){ (float)east.columns, (float)east.rows, (float)north.columns,
                                     (float)north.rows };
}

/* Horn's weighted mean of three differences along (dx, dy). A difference that lacks one end is
 * taken from the middle, and one that lacks more is left out, so a plane keeps its slope. */
static float rise_among_voids(const struct terrain *terrain, int column, int row, int dx, int dy)
{
    float sum = 0, weights = 0;
    for (int side = -1; side <= 1; side++) {
        const int x = column + side * dy, y = row + side * dx;
        const float before = terrain_height(terrain, x - dx, y - dy);
        const float middle = terrain_height(terrain, x, y);
        const float after = terrain_height(terrain, x + dx, y + dy);
        float rise = (after - before) / 2;
        if (isnan(rise))
            rise = isnan(after) ? middle - before : after - middle;
        if (isnan(rise))
            continue;
        const float weight = side ? 1 : 2;
        sum += weight * rise;
        weights += weight;
    }
    return weights > 0 ? sum / weights : 0;
}

/* Fills the rises of cells that have eight neighbours. Returns whether any met a void. */
VECTORISED static bool rises_inside(const float *middle, int width, int first, int end,
                                    struct span *span)
{
    const float *above = middle - width, *below = middle + width;
    int voids = 0;
#pragma omp simd reduction(| : voids)
    for (int i = first; i < end; i++) {
        const float falling = below[i + 1] - above[i - 1], rising = above[i + 1] - below[i - 1];
        const float per_column = (falling + rising + 2 * (middle[i + 1] - middle[i - 1])) / 8;
        const float per_row = (falling - rising + 2 * (below[i] - above[i])) / 8;
        const float unless_void = 0 * (middle[i] + per_row);
        span->per_column[i] = per_column + unless_void;
        span->per_row[i] = per_row;
        voids |= isnan(per_column + unless_void);
    }
    return voids;
}

static void find_rises(const struct terrain *terrain, struct span *span)
{
    int first = span->first, end = span->first;
    if (span->row > 0 && span->row < terrain->height - 1) {
        first = max_int(span->first, 1 - span->origin);
        end = min_int(span->end, terrain->width - 1 - span->origin);
    }
    const float *middle = terrain->height_m + cell_index(span->origin, span->row, terrain->width);
    const bool voids = first < end && rises_inside(middle, terrain->width, first, end, span);
    if (!voids && first == span->first && end == span->end)
        return;
    for (int i = span->first; i < span->end; i++) {
        if (i >= first && i < end && !isnan(span->per_column[i]))
            continue;
        const int column = span->origin + i;
        const bool level = isnan(middle[i]);
        span->per_column[i] = level ? 0 : rise_among_voids(terrain, column, span->row, 1, 0);
        span->per_row[i] = level ? 0 : rise_among_voids(terrain, column, span->row, 0, 1);
    }
}

VECTORISED static void encode_span(const struct span *span, struct steps_per_metre from,
                                   struct steps_per_metre to, float share_per_cell,
                                   uint16_t *east_codes, uint16_t *north_codes)
{
    const float level = (float)CODING_OF_NORMALS.top / 2;
    const int first = span->first, end = span->end;
#pragma omp simd
    for (int i = first; i < end; i++) {
        const float share = (float)i * share_per_cell;
        const float across = span->per_column[i], down = span->per_row[i];
        const float east = across * mix_float(from.east_columns, to.east_columns, share) +
                           down * mix_float(from.east_rows, to.east_rows, share);
        const float north = across * mix_float(from.north_columns, to.north_columns, share) +
                            down * mix_float(from.north_rows, to.north_rows, share);
        /* The stereographic pair of the unit vector along (-east, -north, 1). */
        const float scale = level / (1 + sqrtf(1 + east * east + north * north));
        const bool finite = scale > 0;
        east_codes[i - first] = (uint16_t)(int32_t)(level + 0.5F - (finite ? east * scale : 0));
        north_codes[i - first] = (uint16_t)(int32_t)(level + 0.5F - (finite ? north * scale : 0));
    }
}

static void normals_of_row(const struct terrain *terrain, struct rect rect, int row,
                           uint16_t *east_codes, uint16_t *north_codes)
{
    const int length = clamp_int(terrain->width / (METRIC_KNOTS - 1), 1, SPAN_CELLS);
    struct span span = { .row = row, .origin = rect.x / length * length };
    struct steps_per_metre from = steps_per_metre_at(terrain, span.origin, row);
    for (; span.origin < rect.x + rect.width; span.origin += length) {
        const struct steps_per_metre to = steps_per_metre_at(terrain, span.origin + length, row);
        span.first = max_int(rect.x - span.origin, 0);
        span.end = min_int(rect.x + rect.width - span.origin, length);
        find_rises(terrain, &span);
        const int place = span.origin + span.first - rect.x;
        encode_span(&span, from, to, 1 / (float)length, east_codes + place, north_codes + place);
        from = to;
    }
}

void terrain_normals(const struct terrain *terrain, struct rect rect, uint16_t *east_codes,
                     uint16_t *north_codes)
{
#pragma omp parallel for schedule(dynamic, 16)
    for (int y = 0; y < rect.height; y++) {
        const size_t start = cell_index(0, y, rect.width);
        normals_of_row(terrain, rect, rect.y + y, east_codes + start, north_codes + start);
    }
}
