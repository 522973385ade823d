/* On the coarse copy, the terrain that the site holds is cleared away, and the part being made
 * becomes a level platform. A sweep then gives the far skyline as seen from that level. Each cell
 * takes its own from the platforms above and below it. */
#include "prepare/plan/far_horizon.h"

#include <glib.h>
#include <stdlib.h>

#include "raster/gdal/grid_metric.h"
#include "scene/rect.h"
#include "terrain/horizon/sweep.h"

enum { PLATFORMS = 5, COARSE_SIDE_MOST = 2048, REACH_CELLS_MOST = 32768 };

/* From farther than this, the Earth's curve hides all but the Himalaya. */
#define REACH_M 300e3

/* A platform's own skyline is just below level. */
#define LEAST_TANGENT 1e-4F

struct far_terrain {
    int step;         /* the site's cells along one coarse cell */
    struct rect rect; /* of the copy, in coarse cells of the whole grid */
    struct metric metric;
    float height_m[];
};

/* The coarse cells that a rect of the whole grid touches. */
static struct rect cells_over(struct rect rect, int step)
{
    const int x = rect.x / step, y = rect.y / step;
    return (struct rect){ x, y, (rect.x + rect.width - 1) / step + 1 - x,
                          (rect.y + rect.height - 1) / step + 1 - y };
}

static bool load(struct site *site, struct error *error)
{
    const struct rect whole = grid_rect(&site->layout.whole);
    const struct grid_point cell_m = metric_cell_m(&site->metric);
    const int reach = (int)fmin(REACH_CELLS_MOST, REACH_M / fmin(cell_m.x, cell_m.y));
    int step = 4;
    while (min_int(max_int(whole.width, whole.height), 2 * reach) > step * COARSE_SIDE_MOST)
        step *= 2;
    const struct rect rect = cells_over(rect_overlap(rect_grown(site->held, reach), whole), step);
    if (site->far && site->far->step == step && rect_contains(site->far->rect, rect))
        return true;
    g_clear_pointer(&site->far, free);
    g_autofree struct far_terrain *copy =
        allocate(1, sizeof *copy + rect_cells(rect) * sizeof(float), error);
    const struct grid coarse = grid_coarsened(&site->layout.whole, step),
                      grid = grid_crop(&coarse, rect);
    if (!copy || !layout_metric(&site->layout, &grid, &copy->metric, error) ||
        !site_read_grid(site, &grid, copy->height_m, error))
        return false;
    copy->step = step;
    copy->rect = rect;
    site->far = g_steal_pointer(&copy);
    return true;
}

static void fill(struct far_terrain *copy, struct rect rect, float height_m)
{
    for (int row = rect.y; row < rect.y + rect.height; row++)
        for (int column = rect.x; column < rect.x + rect.width; column++)
            copy->height_m[rect_index(copy->rect, column, row)] = height_m;
}

struct platforms {
    struct rect rect; /* in coarse cells of the whole grid */
    float lowest_m, rise_m;
    float *tangents; /* PLATFORMS planes, from the lowest */
};

static bool sweep_platforms(struct far_terrain *copy, struct rect held, double azimuth_deg,
                            const struct platforms *platforms, struct error *error)
{
    const struct terrain terrain = { .width = copy->rect.width,
                                     .height = copy->rect.height,
                                     .height_m = copy->height_m,
                                     .metric = &copy->metric };
    const struct rect cleared = cells_over(held, copy->step);
    g_autofree float *saved = allocate(rect_cells(cleared), sizeof *saved, error);
    if (!saved)
        return false;
    rect_copy(saved, cleared, copy->height_m, copy->rect, sizeof *saved);
    fill(copy, cleared, NAN);
    bool ok = true;
    for (int level = 0; ok && level < PLATFORMS; level++) {
        fill(copy, platforms->rect, platforms->lowest_m + (float)level * platforms->rise_m);
        ok =
            horizon_sweep(&terrain, rect_within(platforms->rect, copy->rect), azimuth_deg,
                          platforms->tangents + (size_t)level * rect_cells(platforms->rect), error);
    }
    rect_copy(copy->height_m, copy->rect, saved, cleared, sizeof *saved);
    return ok;
}

/* A place between two neighbours of a series. */
struct between {
    int first, second;
    float share;
};

static inline struct between between_at(float place, int count)
{
    const float inside = min_float(max_float(0, place), (float)(count - 1));
    const int first = (int)inside;
    return (struct between){ first, min_int(first + 1, count - 1), inside - (float)first };
}

static inline float tangent_at(const struct platforms *platforms, int level, struct between row,
                               struct between column)
{
    const float *plane = platforms->tangents + (size_t)level * rect_cells(platforms->rect);
    const float *upper = plane + cell_index(0, row.first, platforms->rect.width);
    const float *lower = plane + cell_index(0, row.second, platforms->rect.width);
    return mix_float(mix_float(upper[column.first], upper[column.second], column.share),
                     mix_float(lower[column.first], lower[column.second], column.share), row.share);
}

static void raise_row(const struct site *site, const struct platforms *platforms, struct rect cells,
                      float *tangents)
{
    const int step = site->far->step;
    const struct rect under = platforms->rect;
    const float *height_m = site->terrain.height_m + rect_index(site->held, cells.x, cells.y);
    const float per_cell = 1 / (float)step, first = per_cell / 2 - 0.5F;
    const struct between row =
        between_at(first + (float)(cells.y - under.y * step) * per_cell, under.height);
    for (int i = 0; i < cells.width; i++) {
        const struct between column =
            between_at(first + (float)(cells.x + i - under.x * step) * per_cell, under.width);
        const float floor = max_float(LEAST_TANGENT, tangents[i]);
        if (isnan(height_m[i]) || tangent_at(platforms, 0, row, column) <= floor)
            continue;
        const struct between level =
            between_at((height_m[i] - platforms->lowest_m) / platforms->rise_m, PLATFORMS);
        const float far = mix_float(tangent_at(platforms, level.first, row, column),
                                    tangent_at(platforms, level.second, row, column), level.share);
        tangents[i] = far > floor ? far : tangents[i];
    }
}

bool far_horizon_raise(void *context, struct rect rect, double azimuth_deg, float *tangents,
                       struct error *error)
{
    struct site *site = context;
    const struct height_range relief = relief_of(&site->terrain, rect);
    if (relief.low_m > relief.high_m)
        return true;
    if (!load(site, error))
        return false;
    const int step = site->far->step;
    const struct rect cells = { site->held.x + rect.x, site->held.y + rect.y, rect.width,
                                rect.height };
    struct platforms platforms = {
        rect_overlap(rect_grown(cells_over(cells, step), 1), cells_over(site->held, step)),
        relief.low_m,
        fmaxf(relief.high_m - relief.low_m, 1) / (PLATFORMS - 1),
        NULL,
    };
    g_autofree float *room = allocate(PLATFORMS * rect_cells(platforms.rect), sizeof *room, error);
    platforms.tangents = room;
    if (!room || !sweep_platforms(site->far, site->held, azimuth_deg, &platforms, error))
        return false;
#pragma omp parallel for
    for (int y = 0; y < rect.height; y++)
        raise_row(site, &platforms, (struct rect){ cells.x, cells.y + y, cells.width, 1 },
                  tangents + cell_index(0, y, rect.width));
    return true;
}
