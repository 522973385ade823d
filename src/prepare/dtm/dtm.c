/* Tiles are first joined on the DTM's own grid, and that mosaic is then resampled. So resampling
 * leaves no seams between tiles. */
#include "prepare/dtm/dtm.h"

#include <glib.h>
#include <stdlib.h>

#include "prepare/dtm/terraces.h"
#include "prepare/dtm/tile.h"
#include "raster/gdal/crs.h"
#include "raster/gdal/gdal.h"
#include "raster/gdal/warp.h"
#include "scene/rect.h"
#include "terrain/landscape/landscape.h"
#include "terrain/terrain.h"

enum {
    TILES_KEPT_OPEN = 16,
    SAMPLES_IN_A_CELL = 4, /* along each side, at the least, when coarsening */
};

struct placed_tile {
    struct dtm_tile file;
    struct rect place; /* on the DTM's grid */
    double cell_area;  /* in the first tile's cells */
    int order;
};

struct dtm {
    struct grid grid;
    int count;
    struct placed_tile *tiles; /* coarsest first, so that finer ones cover them */
    float *landscape_m;        /* in place of tiles */
    int seam;                  /* the column where a shifted global DTM's edges meet, or 0 */
    struct dtm_remarks remarks;
    char name[PATH_MAX];
};

static bool generate_landscape(struct dtm *dtm, const struct ground_options *options,
                               struct error *error)
{
    const double seed = number_or(&options->seed, LANDSCAPE_SEED), cell_m = LANDSCAPE_CELL_M;
    if (seed != floor(seed))
        return fail_usage(error, "--seed takes a whole number, not %g.", seed);
    if (options->z_unit || options->crs || options->cell_size_m.count || options->terrain_rgb)
        return fail_usage(error, "--z-unit, --crs, --cell-size and --terrain-rgb describe a DTM "
                                 "file. Name one.");
    snprintf(dtm->name, sizeof dtm->name, "the built-in landscape");
    dtm->grid =
        (struct grid){ LANDSCAPE_WIDTH, LANDSCAPE_HEIGHT,
                       .transform = { 0, cell_m, 0, LANDSCAPE_HEIGHT * cell_m, 0, -cell_m } };
    const size_t count = area(LANDSCAPE_WIDTH, LANDSCAPE_HEIGHT);
    dtm->landscape_m = allocate(count, sizeof *dtm->landscape_m, error);
    return dtm->landscape_m && landscape_generate((uint32_t)seed, dtm->landscape_m, error);
}

static bool open_tiles(struct dtm *dtm, const struct texts *names,
                       const struct ground_options *options, struct error *error)
{
    dtm->tiles = allocate((size_t)names->count, sizeof *dtm->tiles, error);
    for (int i = 0; dtm->tiles && i < names->count; i++) {
        struct placed_tile *tile = &dtm->tiles[dtm->count++];
        tile->order = i;
        if (!dtm_tile_open(&tile->file, names->at[i], options, &dtm->remarks, error)) {
            const bool only_one_left = dtm->count == 1 && i == names->count - 1;
            if (only_one_left || !dtm_tile_is_blank(&tile->file))
                return false;
            report_remark(dtm->remarks.reporter, REMARK_NOTE,
                          "%s is empty and has no place on the map, so it is skipped.",
                          names->at[i]);
            dtm_tile_close(&dtm->tiles[--dtm->count].file);
        } else if (names->count > TILES_KEPT_OPEN)
            dtm_tile_close_dataset(&tile->file);
    }
    return dtm->tiles != NULL;
}

static bool find_footprint(const struct dtm_tile *tile, const struct grid *onto,
                           struct grid_box *box, struct error *error)
{
    if (!grid_footprint(&tile->grid, onto, box))
        return fail(error, "%s cannot be placed in the other tiles' CRS. Check it with gdalinfo.",
                    tile->path);
    return fmax(fmax(-box->left, box->right), fmax(-box->top, box->bottom)) <
               GRID_SIDE_MOST / 2.0 ||
           fail(error, "%s lies too far from the other tiles. Check its CRS with gdalinfo.",
                tile->path);
}

/* Cells of nearly one size keep their order, and the first tile named lies on top. */
static int coarser_first(const void *a, const void *b)
{
    const struct placed_tile *one = a, *other = b;
    const long finer = lround(log2(other->cell_area)) - lround(log2(one->cell_area));
    return finer ? (int)finer : other->order - one->order;
}

static bool sort_tiles(struct dtm *dtm, struct error *error)
{
    for (int i = 0; i < dtm->count; i++) {
        struct placed_tile *tile = &dtm->tiles[i];
        struct grid_box box;
        if (!find_footprint(&tile->file, &dtm->tiles[0].file.grid, &box, error))
            return false;
        tile->cell_area = (box.right - box.left) * (box.bottom - box.top) /
                          (double)area(tile->file.grid.width, tile->file.grid.height);
    }
    qsort(dtm->tiles, (size_t)dtm->count, sizeof *dtm->tiles, coarser_first);
    return true;
}

static bool place_tiles(struct dtm *dtm, struct error *error)
{
    if (dtm->count > 1 && !sort_tiles(dtm, error))
        return false;
    struct placed_tile *top = &dtm->tiles[dtm->count - 1];
    struct rect all = top->place = grid_rect(&top->file.grid);
    for (struct placed_tile *tile = dtm->tiles; tile < top; tile++) {
        struct grid_box box;
        if (!find_footprint(&tile->file, &top->file.grid, &box, error))
            return false;
        tile->place = grid_box_cells(&box);
        if (rects_equal(tile->place, top->place) && !tile->file.crs_wkt)
            return fail(error,
                        "%s and %s are not georeferenced apart, so they make no mosaic. "
                        "Give each a world file.",
                        top->file.path, tile->file.path);
        all = rect_union(all, tile->place);
    }
    for (int i = 0; i < dtm->count; i++)
        dtm->tiles[i].place = rect_within(dtm->tiles[i].place, all);
    dtm->grid = grid_crop(&top->file.grid, all);
    return true;
}

/* Shifts the columns of a global DTM, so that an extent across its edge lies in its middle. */
static void move_seam_outside(struct dtm *dtm, const struct numbers *extent)
{
    const struct grid *grid = &dtm->grid;
    const double *t = grid->transform;
    gdal_enter();
    const double turn = crs_full_turn(grid->crs_wkt);
    gdal_leave();
    if (turn == 0 || t[1] <= 0 || t[2] != 0 || t[4] != 0 || (grid->width + 0.5) * t[1] < turn)
        return;
    const double start = extent->at[0] - t[0], span = extent->at[2] - extent->at[0];
    const double first = (start - turn * floor(start / turn)) / t[1];
    const double columns = (span - turn * floor(span / turn)) / t[1];
    if (first + columns <= grid->width + 0.5 || first > grid->width - 0.5)
        return;
    const int shift = (int)fmax(1, first + (columns - grid->width) / 2);
    dtm->seam = grid->width - shift;
    dtm->grid = grid_crop(grid, (struct rect){ shift, 0, grid->width, grid->height });
}

static bool open_files(struct dtm *dtm, const struct texts *paths,
                       const struct ground_options *options, struct error *error)
{
    if (options->seed.count)
        return fail_usage(error, "--seed grows the built-in landscape. Leave out it or %s.",
                          paths->at[0]);
    if (options->crs && options->cell_size_m.count)
        return fail_usage(error,
                          "--cell-size is for a terrain without a CRS. Leave out it or --crs.");
    snprintf(dtm->name, sizeof dtm->name, "%s%s", paths->count > 1 ? "the mosaic with " : "",
             paths->at[0]);
    LOCAL_TEXTS names = { 0 };
    bool ok = true;
    for (int i = 0; ok && i < paths->count; i++)
        ok = raster_list_archive(paths->at[i], &names, error);
    ok = ok && open_tiles(dtm, &names, options, error) && place_tiles(dtm, error);
    if (ok && options->extent.count)
        move_seam_outside(dtm, &options->extent);
    return ok;
}

struct dtm *dtm_open(const struct texts *paths, const struct ground_options *options,
                     const struct reporter *reporter, struct error *error)
{
    struct dtm *dtm = allocate(1, sizeof *dtm, error);
    if (!dtm)
        return NULL;
    dtm->remarks.reporter = reporter;
    if (paths->count ? open_files(dtm, paths, options, error)
                     : generate_landscape(dtm, options, error))
        return dtm;
    dtm_close(dtm);
    return NULL;
}

void dtm_close(struct dtm *dtm)
{
    if (!dtm)
        return;
    for (int i = 0; i < dtm->count; i++)
        dtm_tile_close(&dtm->tiles[i].file);
    free(dtm->tiles);
    free(dtm->landscape_m);
    free(dtm);
}

const char *dtm_name(const struct dtm *dtm)
{
    return dtm->name;
}

const struct grid *dtm_grid(const struct dtm *dtm)
{
    return &dtm->grid;
}

/* Every `step`th cell of the DTM, or of one tile from its cell (x, y) on. */
struct dtm_sampling {
    struct dtm *dtm;
    int step;
    struct dtm_tile *tile;
    int x, y;
    struct rect near; /* the tile and what touches it, on the DTM's grid */
};

static bool read_tile(void *context, struct rect rect, float *height_m, struct error *error)
{
    const struct dtm_sampling *sampling = context;
    const struct rect cells = { sampling->x + rect.x * sampling->step,
                                sampling->y + rect.y * sampling->step, rect.width * sampling->step,
                                rect.height * sampling->step };
    return dtm_tile_read(sampling->tile, cells, sampling->step, height_m, &sampling->dtm->remarks,
                         error);
}

/* With the cells around it from tiles that line up with it, so that resampling leaves no crease. */
static bool read_tile_and_margin(void *context, struct rect rect, float *height_m,
                                 struct error *error)
{
    const struct dtm_sampling *sampling = context;
    struct dtm *dtm = sampling->dtm;
    const struct grid around = grid_crop(&sampling->tile->grid, rect);
    bool ok = true;
    fill_with_nan(height_m, rect_cells(rect));
    for (int i = 0; ok && i <= dtm->count; i++) {
        struct dtm_sampling other = { dtm, 1,
                                      .tile =
                                          i < dtm->count ? &dtm->tiles[i].file : sampling->tile };
        int column = 0, row = 0;
        if (i < dtm->count && (other.tile == sampling->tile ||
                               rect_is_empty(rect_overlap(dtm->tiles[i].place, sampling->near)) ||
                               !grid_aligned(&other.tile->grid, &around, &column, &row)))
            continue;
        ok = warp(&(struct warp_source){ other.tile->grid, read_tile, &other }, &around,
                  RESAMPLE_HEIGHTS, height_m, error);
        if (dtm->count > TILES_KEPT_OPEN)
            dtm_tile_close_dataset(other.tile);
    }
    return ok;
}

/* The sample of an even number of cells lies half a cell past their middle. */
static struct grid grid_of_samples(const struct grid *grid, int step)
{
    const double past = step % 2 ? 0 : 0.5;
    const struct grid_point corner = grid_to_map(grid, past, past);
    struct grid samples = grid_coarsened(grid, step);
    samples.transform[0] = corner.x;
    samples.transform[3] = corner.y;
    return samples;
}

static bool warp_tile(struct dtm *dtm, struct placed_tile *tile, int step, const struct grid *onto,
                      float *height_m, struct error *error)
{
    /* A coarser tile has fewer cells to skip. */
    const double finest_area = dtm->tiles[dtm->count - 1].cell_area;
    if (tile->cell_area > 1.1 * finest_area)
        step = max_int(1, (int)(step * sqrt(finest_area / tile->cell_area)));
    const struct grid *own = &tile->file.grid;
    struct dtm_sampling sampling = { dtm,
                                     step,
                                     &tile->file,
                                     (step - tile->place.x % step) % step,
                                     (step - tile->place.y % step) % step,
                                     rect_grown(tile->place, 1) };
    const struct grid rest =
        grid_crop(own, (struct rect){ sampling.x, sampling.y, own->width - sampling.x,
                                      own->height - sampling.y });
    const bool joined = step == 1 && !grid_aligned(own, onto, &(int){ 0 }, &(int){ 0 });
    const struct warp_source source = { grid_of_samples(&rest, step),
                                        joined ? read_tile_and_margin : read_tile, &sampling };
    const bool ok = rect_is_empty(grid_rect(&source.grid)) ||
                    warp(&source, onto, joined ? RESAMPLE_TILE : RESAMPLE_HEIGHTS, height_m, error);
    if (dtm->count > TILES_KEPT_OPEN)
        dtm_tile_close_dataset(&tile->file);
    return ok;
}

static bool read_tiles(const struct dtm_sampling *sampling, struct rect rect, float *height_m,
                       struct error *error)
{
    struct dtm *dtm = sampling->dtm;
    const int step = sampling->step;
    const struct rect cells = { rect.x * step, rect.y * step, rect.width * step,
                                rect.height * step };
    if (dtm->count == 1 && !dtm->seam && rect_is_inside(cells, dtm->grid.width, dtm->grid.height))
        return dtm_tile_read(&dtm->tiles[0].file, cells, step, height_m, &dtm->remarks, error);
    fill_with_nan(height_m, rect_cells(rect));
    const struct terrain landscape = { .width = LANDSCAPE_WIDTH,
                                       .height = LANDSCAPE_HEIGHT,
                                       .height_m = dtm->landscape_m };
    for (int y = 0; dtm->landscape_m && y < rect.height; y++)
        for (int x = 0; x < rect.width; x++)
            height_m[cell_index(x, y, rect.width)] = terrain_height(
                &landscape, cells.x + x * step + step / 2, cells.y + y * step + step / 2);
    const struct grid part = grid_crop(&dtm->grid, cells), onto = grid_of_samples(&part, step);
    for (int i = 0; i < dtm->count; i++)
        if ((dtm->seam ||
             !rect_is_empty(rect_overlap(cells, rect_grown(dtm->tiles[i].place, 1)))) &&
            !warp_tile(dtm, &dtm->tiles[i], step, &onto, height_m, error))
            return false;
    return true;
}

/* The two sides of a seam are read separately, as their longitudes differ by a full turn. */
static bool read_mosaic(void *context, struct rect rect, float *height_m, struct error *error)
{
    const struct dtm_sampling *sampling = context;
    const int before = sampling->dtm->seam / sampling->step - rect.x;
    if (!sampling->dtm->seam || before <= 0 || before >= rect.width)
        return read_tiles(sampling, rect, height_m, error);
    const struct rect sides[2] = { { rect.x, rect.y, before, rect.height },
                                   { rect.x + before, rect.y, rect.width - before, rect.height } };
    g_autofree float *side_m = allocate(rect_cells(rect), sizeof *side_m, error);
    bool ok = side_m != NULL;
    for (int i = 0; ok && i < 2; i++) {
        ok = read_tiles(sampling, sides[i], side_m, error);
        rect_copy(height_m, rect, side_m, sides[i], sizeof *side_m);
    }
    return ok;
}

/* Rounded heights would show as terraces on finer cells. */
static bool read_smoothed(void *context, struct rect rect, float *height_m, struct error *error)
{
    const struct dtm *dtm = ((const struct dtm_sampling *)context)->dtm;
    const struct dtm_tile *top = &dtm->tiles[dtm->count - 1].file;
    const struct rect wide =
        rect_overlap(rect_grown(rect, TERRACE_REACH_CELLS), grid_rect(&dtm->grid));
    g_autofree float *around = allocate(rect_cells(wide), sizeof *around, error);
    const bool ok =
        around && read_mosaic(context, wide, around, error) &&
        terraces_smooth(around, wide.width, wide.height, top->scale_m, top->offset_m, error);
    if (ok)
        rect_copy(height_m, rect, around, wide, sizeof *height_m);
    return ok;
}

/* How many of the DTM's cells lie along one of the grid's. */
static double coarseness(const struct dtm *dtm, const struct grid *grid)
{
    return sqrt(grid_cell_area(grid) / grid_cell_area(&dtm->grid));
}

bool dtm_read(struct dtm *dtm, const struct grid *grid, float *height_m, struct error *error)
{
    struct dtm_sampling sampling = { .dtm = dtm, .step = 1 };
    struct rect rect = grid_rect(grid);
    if (grid_aligned(grid, &dtm->grid, &rect.x, &rect.y))
        return read_mosaic(&sampling, rect, height_m, error);
    const double cells = fmin(coarseness(dtm, grid), min_int(dtm->grid.width, dtm->grid.height));
    while (2.0 * sampling.step * SAMPLES_IN_A_CELL <= cells)
        sampling.step *= 2;
    const struct warp_source source = {
        grid_of_samples(&dtm->grid, sampling.step),
        dtm->count && coarseness(dtm, grid) < 0.99 ? read_smoothed : read_mosaic,
        &sampling,
    };
    fill_with_nan(height_m, rect_cells(rect));
    return warp(&source, grid, RESAMPLE_HEIGHTS, height_m, error);
}

bool dtm_sample(struct dtm *dtm, struct rect rect, int step, float *height_m, struct error *error)
{
    struct dtm_sampling sampling = { .dtm = dtm, .step = step };
    return read_mosaic(&sampling, rect, height_m, error);
}
