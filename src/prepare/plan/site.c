#include "prepare/plan/site.h"

#include <glib.h>
#include <stdlib.h>

#include "prepare/plan/buildings.h"
#include "prepare/plan/far_horizon.h"
#include "prepare/plan/pieces.h"
#include "scene/rect.h"
#include "scene/surround.h"
#include "terrain/cover/land_cover.h"

enum { HELD_WHOLE_CELLS_MOST = 36 << 20, SKYLINE_MARGIN_CELLS = 1024 };

void site_begin(struct site *site, const struct ground_options *options)
{
    site->exaggeration = (float)number_or(&options->exaggeration, 1);
    const double cells = (double)rect_cells(grid_rect(&site->layout.whole));
    site->held_whole =
        cells <= fmin(HELD_WHOLE_CELLS_MOST, memory_bytes(options) / 8 / sizeof(float));
}

static void free_heights(struct site *site)
{
    if (site->bare.height_m != site->terrain.height_m)
        free((float *)site->bare.height_m);
    free((float *)site->terrain.height_m);
    site->terrain = site->bare = (struct terrain){ 0 };
    site->held = (struct rect){ 0 };
}

void site_close(struct site *site)
{
    free_heights(site);
    surround_free(site->far);
    dtm_close(site->surround);
    buildings_close(site->buildings);
    dtm_close(site->dtm);
}

static struct rect on_whole_grid(const struct site *site, struct rect part)
{
    part.x += site->layout.crop.x;
    part.y += site->layout.crop.y;
    return part;
}

bool site_read_grid(struct site *site, const struct grid *grid, float *height_m,
                    struct error *error)
{
    if (!dtm_read(site->dtm, grid, height_m, error) ||
        (site->surround && !far_horizon_fill(site, grid, height_m, error)))
        return false;
    for (size_t i = 0; site->exaggeration != 1 && i < area(grid->width, grid->height); i++)
        height_m[i] *= site->exaggeration;
    return true;
}

/* Adds the buildings, and returns the heights as they were, for free(). */
static float *build_on(struct site *site, struct rect rect, float *height_m, struct error *error)
{
    g_autofree float *bare_m = allocate(rect_cells(rect), sizeof *bare_m, error);
    if (bare_m)
        memcpy(bare_m, height_m, rect_cells(rect) * sizeof *bare_m);
    return bare_m && buildings_raise(site, rect, bare_m, height_m, error) ? g_steal_pointer(&bare_m)
                                                                          : NULL;
}

static bool hold(struct site *site, struct rect rect, struct error *error)
{
    free_heights(site);
    const struct grid grid = grid_crop(&site->layout.whole, rect);
    float *height_m = allocate(rect_cells(rect), sizeof *height_m, error);
    site->terrain = (struct terrain){
        .width = rect.width, .height = rect.height, .height_m = height_m, .metric = &site->metric
    };
    if (!height_m || !layout_metric(&site->layout, &grid, &site->metric, error) ||
        !site_read_grid(site, &grid, height_m, error))
        return false;
    site->bare = site->terrain;
    if (site->buildings && !(site->bare.height_m = build_on(site, rect, height_m, error)))
        return false;
    site->held = rect;
    if (site->surround || !rects_equal(rect, grid_rect(&site->layout.whole))) {
        site->terrain.raise_skyline = far_horizon_raise;
        site->terrain.context = site;
    }
    return true;
}

bool site_load(struct site *site, struct rect part, enum site_reach reach, struct rect *place,
               struct error *error)
{
    const struct rect whole = rect_grown(grid_rect(&site->layout.whole), site->skirt_cells);
    const struct rect cells = on_whole_grid(site, part);
    const int margin = reach == REACH_SKYLINE ? SKYLINE_MARGIN_CELLS : LAND_COVER_REACH_CELLS;
    const struct rect needed =
        site->held_whole ? whole : rect_overlap(rect_grown(cells, margin), whole);
    if (!rect_contains(site->held, needed) && !hold(site, needed, error))
        return false;
    *place = rect_within(cells, site->held);
    return true;
}

bool site_read(struct site *site, struct rect part, float *height_m, struct error *error)
{
    const struct rect cells = on_whole_grid(site, part);
    struct rect place;
    if (site->held_whole && !site_load(site, part, REACH_NEIGHBOURS, &place, error))
        return false;
    if (rect_contains(site->held, cells)) {
        rect_copy(height_m, cells, site->terrain.height_m, site->held, sizeof *height_m);
        return true;
    }
    const struct grid grid = grid_crop(&site->layout.whole, cells);
    if (!site_read_grid(site, &grid, height_m, error))
        return false;
    g_autofree float *bare_m = site->buildings ? build_on(site, cells, height_m, error) : NULL;
    return bare_m || !site->buildings;
}

struct height_range relief_of(const struct terrain *terrain, struct rect rect)
{
    float low_m = INFINITY, high_m = -INFINITY;
    int voids = 0;
#pragma omp parallel for reduction(min : low_m) reduction(max : high_m) reduction(| : voids)
    for (int row = rect.y; row < rect.y + rect.height; row++) {
        const float *line = terrain->height_m + cell_index(rect.x, row, terrain->width);
#pragma omp simd reduction(min : low_m) reduction(max : high_m) reduction(| : voids)
        for (int i = 0; i < rect.width; i++) {
            low_m = min_float(low_m, line[i]);
            high_m = max_float(high_m, line[i]);
            voids |= isnan(line[i]);
        }
    }
    return (struct height_range){ low_m, high_m, voids };
}
