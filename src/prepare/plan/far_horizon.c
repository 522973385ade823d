#include "prepare/plan/far_horizon.h"

#include <glib.h>
#include <stdlib.h>

#include "raster/gdal/grid_metric.h"
#include "raster/gdal/warp.h"
#include "scene/rect.h"
#include "terrain/horizon/far.h"

enum { REACH_CELLS_MOST = 32768, TIER_GROWTH = 4, SAMPLES_IN_A_CELL = 4, CHECKED_SIDE = 32 };

/* From farther than this, the Earth's curve hides all but the Himalaya. */
#define REACH_M 300e3

/* Two DTMs differ where they meet. The surround is bent to fit over this many of its cells, and
 * where it stands higher, no more steeply than this, or it would be a wall that casts a shadow. */
#define JOIN_CELLS 2.0
#define JOIN_SLOPE 0.1

/* More than the geoid and the ellipsoid differ by in most places. */
#define SUSPECT_OFFSET_M 40.0

/* The coarse cells that a rect of the whole grid touches. */
static struct rect cells_over(struct rect rect, int step)
{
    const int x = (int)floor((double)rect.x / step), y = (int)floor((double)rect.y / step);
    return (struct rect){ x, y, (int)ceil((double)(rect.x + rect.width) / step) - x,
                          (int)ceil((double)(rect.y + rect.height) / step) - y };
}

static struct grid coarse_grid(const struct site *site, struct rect rect, int step)
{
    const struct grid coarse = grid_coarsened(&site->layout.whole, step);
    return grid_crop(&coarse, cells_over(rect, step));
}

struct surround_sampling {
    struct dtm *dtm;
    int step;
};

static bool read_samples(void *context, struct rect rect, float *height_m, struct error *error)
{
    const struct surround_sampling *sampling = context;
    return dtm_sample(sampling->dtm, rect, sampling->step, height_m, error);
}

/* In the site's cells. */
static double cell_side(const struct site *site, const struct grid *grid)
{
    return sqrt(grid_cell_area(grid) / grid_cell_area(&site->layout.whole));
}

static bool read_surround(const struct site *site, const struct grid *grid, float *height_m,
                          struct error *error)
{
    const struct grid *own = dtm_grid(site->surround);
    const double cells =
        fmin(cell_side(site, grid) / site->surround_cell, min_int(own->width, own->height));
    struct surround_sampling sampling = { site->surround, 1 };
    while (2.0 * sampling.step * SAMPLES_IN_A_CELL <= cells)
        sampling.step *= 2;
    const struct warp_source source = { grid_coarsened(own, sampling.step), read_samples,
                                        &sampling };
    fill_with_nan(height_m, area(grid->width, grid->height));
    return warp(&source, grid, RESAMPLE_SMOOTH, height_m, error) ||
           fail_at(error, "%s: ", dtm_name(site->surround));
}

/* How the two DTMs differ at the nearest cell that both have. */
struct misfit {
    float offset_m, cells_away;
};

/* One of a distance transform's two passes. `way` is 1 or -1. */
static void spread_misfits(struct misfit *misfits, int width, int height, int way)
{
    static const int BEHIND[4][2] = { { 1, 0 }, { 1, 1 }, { 0, 1 }, { -1, 1 } };
    for (int y = way > 0 ? 0 : height - 1; y >= 0 && y < height; y += way)
        for (int x = way > 0 ? 0 : width - 1; x >= 0 && x < width; x += way) {
            struct misfit *here = &misfits[cell_index(x, y, width)];
            for (int i = 0; here->cells_away > 0 && i < 4; i++) {
                const int column = x - way * BEHIND[i][0], row = y - way * BEHIND[i][1];
                if (column < 0 || column >= width || row < 0 || row >= height)
                    continue;
                struct misfit other = misfits[cell_index(column, row, width)];
                other.cells_away += i % 2 ? (float)M_SQRT2 : 1;
                *here = other.cells_away < here->cells_away ? other : *here;
            }
        }
}

bool far_horizon_fill(const struct site *site, const struct grid *grid, float *height_m,
                      struct error *error)
{
    const size_t cells = area(grid->width, grid->height);
    g_autofree float *wide_m = allocate(cells, sizeof *wide_m, error);
    g_autofree struct misfit *misfits = allocate(cells, sizeof *misfits, error);
    if (!wide_m || !misfits || !read_surround(site, grid, wide_m, error))
        return false;
    for (size_t i = 0; i < cells; i++)
        misfits[i] = isnan(height_m[i] - wide_m[i]) ? (struct misfit){ 0, INFINITY }
                                                    : (struct misfit){ height_m[i] - wide_m[i], 0 };
    spread_misfits(misfits, grid->width, grid->height, 1);
    spread_misfits(misfits, grid->width, grid->height, -1);
    const float cell_m = (float)(cell_side(site, grid) * site->cell_m);
    const float join_m = (float)(JOIN_CELLS * site->surround_cell * site->cell_m);
    for (size_t i = 0; i < cells; i++) {
        const float length_m = max_float(join_m, -misfits[i].offset_m / (float)JOIN_SLOPE);
        const float share = max_float(0, 1 - misfits[i].cells_away * cell_m / length_m);
        height_m[i] = isnan(height_m[i]) ? wide_m[i] + share * misfits[i].offset_m : height_m[i];
    }
    return true;
}

static bool add_tier(struct site *site, struct rect rect, int step, struct error *error)
{
    const struct grid grid = coarse_grid(site, rect, step);
    struct tier *tier = &site->far->tiers[site->far->count++];
    tier->width = grid.width;
    tier->height = grid.height;
    memcpy(tier->transform, grid.transform, sizeof grid.transform);
    tier->height_m = allocate(area(grid.width, grid.height), sizeof *tier->height_m, error);
    return tier->height_m && layout_metric(&site->layout, &grid, &tier->metric, error) &&
           site_read_grid(site, &grid, tier->height_m, error);
}

/* On the whole grid: all the ground that either DTM has, as far as it can matter. */
static struct rect far_bounds(const struct site *site)
{
    const struct grid *whole = &site->layout.whole, *own = dtm_grid(site->surround);
    struct rect bounds = rect_grown(site->layout.crop, (int)fmin(REACH_M / site->cell_m, 1 << 28));
    struct grid_box box;
    /* A continent has no sound outline in a local projection. */
    if (max_int(own->width, own->height) * site->surround_cell * site->cell_m < 8 * REACH_M &&
        grid_footprint(own, whole, &box))
        bounds = rect_overlap(bounds, rect_union(grid_box_cells(&box), grid_rect(whole)));
    return bounds;
}

static bool make_tiers(struct site *site, struct error *error)
{
    const struct rect crop = site->layout.crop, bounds = far_bounds(site);
    const int side = max_int(crop.width, crop.height);
    int step =
        max_int((int)fmin(site->surround_cell + 0.01, 1 << 14), 1 + 2 * side / TIER_SIDE_MOST);
    site->skirt_cells = min_int(2 * step + SKIRT_CELLS_FEWEST, SKIRT_CELLS_MOST);
    site->far = allocate(1, sizeof *site->far, error);
    bool ok = site->far != NULL;
    for (struct rect rect = { 0 };
         ok && site->far->count < TIERS_MOST && step < 1 << 18 && !rects_equal(rect, bounds);
         step *= TIER_GROWTH) {
        rect = rect_overlap(rect_grown(crop, (step * (TIER_SIDE_MOST - 2) - side) / 2), bounds);
        ok = add_tier(site, rect, step, error);
    }
    return ok;
}

static bool check_fit(const struct site *site, const struct reporter *reporter, struct error *error)
{
    const struct rect crop = site->layout.crop;
    struct grid grid =
        coarse_grid(site, crop, 1 + max_int(crop.width, crop.height) / (CHECKED_SIDE - 2));
    float own_m[CHECKED_SIDE * CHECKED_SIDE], wide_m[CHECKED_SIDE * CHECKED_SIDE];
    if (!dtm_read(site->dtm, &grid, own_m, error) || !read_surround(site, &grid, wide_m, error))
        return false;
    double sum_m = 0;
    int count = 0;
    for (size_t i = 0; i < area(grid.width, grid.height); i++)
        if (!isnan(wide_m[i] - own_m[i])) {
            sum_m += wide_m[i] - own_m[i];
            count++;
        }
    if (fabs(sum_m) > SUSPECT_OFFSET_M * count)
        report_remark(reporter, REMARK_WARNING,
                      "%s lies %.0f m %s %s, which tilts the far skyline. Check that they have "
                      "one unit and one datum.",
                      dtm_name(site->surround), fabs(sum_m) / count, sum_m > 0 ? "above" : "below",
                      dtm_name(site->dtm));
    return true;
}

bool far_horizon_open(struct site *site, const struct ground_options *options,
                      const struct reporter *reporter, struct error *error)
{
    if (!options->surround.count)
        return true;
    /* --z-unit, --crs and the like describe the fine DTM alone. */
    site->surround = dtm_open(&options->surround, &(struct ground_options){ 0 }, reporter, error);
    const struct grid grid = grid_crop(&site->layout.whole, site->layout.crop);
    if (!site->surround || !layout_metric(&site->layout, &grid, &site->metric, error))
        return false;
    const struct grid_point cell_m = metric_cell_m(&site->metric);
    const struct grid *own = dtm_grid(site->surround);
    struct grid_box box;
    if (!grid_footprint(&grid, own, &box) || box.right < -1 || box.bottom < -1 ||
        box.left > own->width + 1 || box.top > own->height + 1)
        return fail(error,
                    "%s does not reach %s, so it cannot surround it. Check both CRSs with "
                    "gdalinfo%s.",
                    dtm_name(site->surround), dtm_name(site->dtm),
                    grid.crs_wkt ? "" : ", and give the terrain one with --crs");
    site->cell_m = sqrt(cell_m.x * cell_m.y);
    site->surround_cell = sqrt((double)area(grid.width, grid.height) /
                               fabs((box.right - box.left) * (box.bottom - box.top)));
    return check_fit(site, reporter, error) && make_tiers(site, error);
}

/* For a DTM that is too large to hold. The copy moves with the part that is being made. */
static bool copy_own_dtm(struct site *site, struct error *error)
{
    const struct rect whole = grid_rect(&site->layout.whole);
    const struct grid_point cell_m = metric_cell_m(&site->metric);
    const int reach = (int)fmin(REACH_CELLS_MOST, REACH_M / fmin(cell_m.x, cell_m.y));
    int step = 4;
    while (min_int(max_int(whole.width, whole.height), 2 * reach) > step * TIER_SIDE_MOST)
        step *= 2;
    const struct rect rect = rect_overlap(rect_grown(site->held, reach), whole);
    if (site->far && site->far_step == step && rect_contains(site->far_rect, rect))
        return true;
    surround_free(site->far);
    site->far = allocate(1, sizeof *site->far, error);
    const bool ok = site->far && add_tier(site, rect, step, error);
    site->far_rect = rect;
    site->far_step = ok ? step : 0;
    return ok;
}

bool far_horizon_raise(void *context, struct rect rect, double azimuth_deg, float *tangents,
                       struct error *error)
{
    struct site *site = context;
    if (!site->surround && !copy_own_dtm(site, error))
        return false;
    const struct grid held = grid_crop(&site->layout.whole, site->held);
    const struct far_site far = { site->far, held.transform, held.width, held.height };
    return far_raise_horizons(&far, &site->terrain, rect, azimuth_deg, tangents, error);
}
