#include "raster/gdal/warp.h"

#include <cpl_string.h>
#include <gdal_alg.h>
#include <gdalwarper.h>
#include <glib.h>

#include "raster/gdal/gdal.h"
#include "raster/gdal/surface.h"
#include "scene/rect.h"

enum { WINDOW_CELLS_MOST = 1 << 21, KERNEL_REACH = 3, TILE_MARGIN_CELLS = 2 };
#define PLACED_WITHIN_CELLS 0.002

struct warp_task {
    const struct warp_source *source;
    struct grid_link back, forth; /* back leads from the target to the source */
    GDALResampleAlg algorithm;
    bool heights;
    int margin;             /* cells around the source that shape its edge */
    struct grid_point span; /* of a target cell, in the source's */
    struct rect whole;      /* of the target */
    float *values;
    struct rect part, window; /* being resampled, and its source cells */
};

static void copy_valid_cells(const struct warp_task *task, struct rect part,
                             const float *part_values)
{
    for (int row = 0; row < part.height; row++) {
        float *to = task->values + rect_index(task->whole, part.x, part.y + row);
        const float *from = part_values + cell_index(0, row, part.width);
        for (int column = 0; column < part.width; column++)
            to[column] = isnan(from[column]) ? to[column] : from[column];
    }
}

static bool copy_aligned(const struct warp_task *task, int column, int row, struct error *error)
{
    const struct grid *grid = &task->source->grid;
    const struct rect place = { column, row, grid->width, grid->height };
    const struct rect both = rect_overlap(place, task->whole);
    if (rect_is_empty(both))
        return true;
    const int rows = clamp_int(WINDOW_CELLS_MOST / both.width, 1, both.height);
    g_autofree float *part_values = allocate(area(both.width, rows), sizeof *part_values, error);
    bool ok = part_values != NULL;
    for (int top = both.y; ok && top < both.y + both.height; top += rows) {
        const struct rect strip =
            rect_overlap(both, (struct rect){ both.x, top, both.width, rows });
        ok = task->source->read(task->source->context, rect_within(strip, place), part_values,
                                error);
        if (ok)
            copy_valid_cells(task, strip, part_values);
    }
    return ok;
}

/* A GDALTransformerFunc between the task's part and its window. */
static int transform_points(void *context, int to_source, int count, double *xs, double *ys,
                            double *zs, // NOLINT(readability-non-const-parameter): GDAL's signature
                            int *carried)
{
    (void)zs;
    const struct warp_task *task = context;
    const struct rect from = to_source ? task->part : task->window;
    const struct rect onto = to_source ? task->window : task->part;
    for (int i = 0; i < count; i++) {
        xs[i] += from.x;
        ys[i] += from.y;
    }
    grid_link_carry(to_source ? &task->back : &task->forth, count, xs, ys, carried);
    for (int i = 0; i < count; i++) {
        xs[i] -= onto.x;
        ys[i] -= onto.y;
    }
    return TRUE;
}

static GDALDatasetH dataset_in_memory(float *values, struct rect rect)
{
    GDALDatasetH dataset =
        GDALCreate(GDALGetDriverByName("MEM"), "", rect.width, rect.height, 0, GDT_Float32, NULL);
    char pointer[64];
    snprintf(pointer, sizeof pointer, "DATAPOINTER=%p", (void *)values);
    char *options[] = { pointer, NULL };
    if (dataset)
        GDALAddBand(dataset, GDT_Float32, options);
    return dataset;
}

static bool run_warper(struct warp_task *task, float *window_values, float *part_values)
{
    GDALWarpOptions *options = GDALCreateWarpOptions();
    options->hSrcDS = dataset_in_memory(window_values, task->window);
    options->hDstDS = dataset_in_memory(part_values, task->part);
    options->eResampleAlg = task->algorithm;
    options->eWorkingDataType = GDT_Float32;
    options->dfWarpMemoryLimit = 64.0 * WINDOW_CELLS_MOST;
    GDALWarpInitDefaultBandMapping(options, 1);
    GDALWarpInitSrcNoDataReal(options, NAN);
    /* GDAL would widen the kernel by each window's own shape, and seams would show. */
    options->papszWarpOptions =
        CSLSetNameValue(CSLSetNameValue(NULL, "XSCALE", "1"), "YSCALE", "1");
    options->pfnTransformer = GDALApproxTransform;
    options->pTransformerArg =
        GDALCreateApproxTransformer(transform_points, task, PLACED_WITHIN_CELLS);

    GDALWarpOperationH operation = GDALCreateWarpOperation(options);
    const bool ok =
        operation && GDALWarpRegionToBuffer(operation, 0, 0, task->part.width, task->part.height,
                                            part_values, GDT_Float32, 0, 0, task->window.width,
                                            task->window.height) == CE_None;
    if (operation)
        GDALDestroyWarpOperation(operation);
    GDALDestroyApproxTransformer(options->pTransformerArg);
    raster_close(options->hSrcDS);
    raster_close(options->hDstDS);
    GDALDestroyWarpOptions(options);
    return ok;
}

static bool lies_in_margin(const struct warp_task *task, double column, double row)
{
    const struct grid *grid = &task->source->grid;
    const double x = column + task->window.x, y = row + task->window.y;
    return task->margin &&
           fmax(fmax(-x, x - grid->width), fmax(-y, y - grid->height)) > 2 * PLACED_WITHIN_CELLS;
}

static bool sample_surface(struct warp_task *task, const float *window_values, float *part_values)
{
    const struct surface surface = { task->window.width, task->window.height, window_values,
                                     task->span, task->algorithm == GRA_Average };
    const int width = task->part.width;
    struct error unsaid;
    g_autofree double *xs = allocate(area(3, width), sizeof *xs, &unsaid);
    g_autofree int *carried = allocate((size_t)width, sizeof *carried, &unsaid);
    if (!xs || !carried)
        return false;
    double *ys = xs + width;
    void *transformer = GDALCreateApproxTransformer(transform_points, task, PLACED_WITHIN_CELLS);
    for (int row = 0; row < task->part.height; row++) {
        for (int i = 0; i < width; i++)
            xs[i] = i + 0.5, ys[i] = row + 0.5;
        GDALApproxTransform(transformer, TRUE, width, xs, ys, ys + width, carried);
        for (int i = 0; i < width; i++)
            if (carried[i] && !lies_in_margin(task, xs[i], ys[i]))
                part_values[cell_index(i, row, width)] = surface_at(&surface, xs[i], ys[i]);
    }
    GDALDestroyApproxTransformer(transformer);
    return true;
}

static bool resample(struct warp_task *task, struct error *error)
{
    g_autofree float *window = allocate(rect_cells(task->window), sizeof *window, error);
    g_autofree float *part_values =
        window ? allocate(rect_cells(task->part), sizeof *part_values, error) : NULL;
    if (!part_values || !task->source->read(task->source->context, task->window, window, error))
        return false;
    fill_with_nan(part_values, rect_cells(task->part));
    if (task->heights ? !sample_surface(task, window, part_values)
                      : !run_warper(task, window, part_values))
        return gdal_fail(error, "cannot resample");
    copy_valid_cells(task, task->part, part_values);
    return true;
}

static struct rect source_window(const struct grid_box *box, const struct warp_task *task)
{
    const struct warp_source *source = task->source;
    const int reach = task->heights ? surface_reach(task->span) : KERNEL_REACH;
    const struct grid_box wide = { floor(box->left) - reach, floor(box->top) - reach,
                                   ceil(box->right) + reach, ceil(box->bottom) + reach };
    const int least = -task->margin;
    const int right = source->grid.width - least, bottom = source->grid.height - least;
    const int left = (int)clamp(wide.left, least, right), top = (int)clamp(wide.top, least, bottom);
    return (struct rect){ left, top, (int)clamp(wide.right, least, right) - left,
                          (int)clamp(wide.bottom, least, bottom) - top };
}

/* Halves the part until it and its source cells are few enough to hold. */
static bool warp_part(struct warp_task *task, struct rect part, struct error *error)
{
    struct grid_box box;
    if (rect_is_empty(part) || !grid_link_box(&task->back, part, &box))
        return true;
    task->part = part;
    task->window = source_window(&box, task);
    if (rect_is_empty(task->window))
        return true;
    if (rect_cells(task->window) + rect_cells(part) <= WINDOW_CELLS_MOST || rect_cells(part) == 1)
        return resample(task, error);
    struct rect first = part, second = part;
    if (part.width > part.height) {
        first.width /= 2;
        second.x += first.width;
        second.width -= first.width;
    } else {
        first.height /= 2;
        second.y += first.height;
        second.height -= first.height;
    }
    return warp_part(task, first, error) && warp_part(task, second, error);
}

/* Measured at the source's centre, so that every part of the target gets the same answer. Sets
 * the span if so. */
static bool coarsens(struct warp_task *task)
{
    const double x = task->source->grid.width / 2.0, y = task->source->grid.height / 2.0;
    double columns[] = { x, x + 1, x }, rows[] = { y, y, y + 1 };
    int carried[3];
    grid_link_carry(&task->forth, 3, columns, rows, carried);
    const double cell_area = fabs((columns[1] - columns[0]) * (rows[2] - rows[0]) -
                                  (columns[2] - columns[0]) * (rows[1] - rows[0]));
    if (!(carried[0] && carried[1] && carried[2] && cell_area > 0 && cell_area < 0.3))
        return false;
    task->span =
        (struct grid_point){ hypot(columns[2] - columns[0], rows[2] - rows[0]) / cell_area,
                             hypot(columns[1] - columns[0], rows[1] - rows[0]) / cell_area };
    return true;
}

bool warp(const struct warp_source *source, const struct grid *onto, enum resampling resampling,
          float *values, struct error *error)
{
    struct warp_task task = { .source = source, .whole = { 0, 0, onto->width, onto->height } };
    task.values = values;
    task.heights = resampling == RESAMPLE_HEIGHTS || resampling == RESAMPLE_TILE;
    task.margin = resampling == RESAMPLE_TILE ? TILE_MARGIN_CELLS : 0;
    int column = 0, row = 0;
    if (grid_aligned(&source->grid, onto, &column, &row))
        return copy_aligned(&task, column, row, error);
    GDAL_SCOPE;
    bool ok = (grid_link_open(&task.back, onto, &source->grid) &&
               grid_link_open(&task.forth, &source->grid, onto)) ||
              fail(error, "there is no way from its CRS to the terrain's.");
    if (ok) {
        task.algorithm = resampling == RESAMPLE_CLASSES ? GRA_NearestNeighbour
                         : coarsens(&task)              ? GRA_Average
                                                        : GRA_Cubic;
        ok = warp_part(&task, task.whole, error);
    }
    grid_link_close(&task.back);
    grid_link_close(&task.forth);
    return ok;
}
