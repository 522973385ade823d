#include "raster/gdal/xyz.h"

#include <cpl_conv.h>
#include <cpl_string.h>
#include <float.h>
#include <glib.h>
#include <stdlib.h>

#include "base/maths.h"
#include "base/rows.h"
#include "raster/gdal/beside.h"
#include "scene/rect.h"

enum { BYTES_MOST = 1 << 28, CELLS_PER_POINT_MOST = 50, AXES = 3 };

/* Coordinates are rounded when they are printed. */
#define ON_GRID_WITHIN_CELLS 0.05

static const char *const HEADINGS[AXES] = {
    " x e lon long lng longitude east easting ost rechts rechtswert est este xcoord ",
    " y n lat latitude north northing nord hoch hochwert norte ycoord ",
    " z h height elevation elev ele alt altitude h\u00f6he hoehe zcoord ",
};

struct xyz_axis {
    double first, step;
    int count;
};

bool xyz_is(const char *name)
{
    static const char *const XYZ_ONLY[] = { "XYZ", NULL };
    static const char *const GRIDS[] = { "AAIGrid", "GRASSASCIIGrid", "GSAG", "ISG", "ZMap", NULL };
    g_autofree char *lower = g_ascii_strdown(name, -1);
    VSIStatBufL status;
    /* GDAL reads a larger one, if it is sorted, without holding its text. */
    return VSIStatL(name, &status) == 0 && status.st_size <= BYTES_MOST &&
           (g_regex_match_simple("\\.(xyz|csv|tsv)(\\.txt)?(\\.gz)?$", lower, 0, 0) ||
            GDALIdentifyDriverEx(name, GDAL_OF_RASTER, XYZ_ONLY, NULL)) &&
           !GDALIdentifyDriverEx(name, GDAL_OF_RASTER, GRIDS, NULL);
}

bool xyz_refuse_cloud(const char *name, const char *what, struct error *error)
{
    return fail(error,
                "%s is %s, and terralut needs a grid of heights. Grid the point cloud first: with "
                "gdal_grid, or with `pdal translate POINTS dem.tif --writers.gdal.resolution=1 "
                "--writers.gdal.output_type=idw`.",
                name, what);
}

/* The axis that a heading's first word names, or -1. */
static int axis_named(const char *heading)
{
    g_autofree char *lower = g_utf8_strdown(heading + strspn(heading, "/# "), -1);
    lower[strcspn(lower, " _([")] = '\0';
    g_autofree char *word = g_strdup_printf(" %s ", lower);
    for (int axis = 0; axis < AXES; axis++)
        if (strstr(HEADINGS[axis], word))
            return axis;
    return -1;
}

static bool counts_rows(const struct rows *rows, int first)
{
    double start = 0, next = 0;
    bool counts = rows->at[first].count > AXES && rows_number(rows, first, 0, &start, NULL);
    for (int row = first + 1; counts && row < rows->count; row++)
        counts = rows_number(rows, row, 0, &next, NULL) && next == start + (row - first);
    return counts;
}

/* x, y and z in that order, after any row numbers, unless the heading says otherwise. */
static void choose_columns(const struct rows *rows, int first, int columns[AXES])
{
    const int skipped = counts_rows(rows, first);
    int named[AXES] = { -1, -1, -1 };
    /* R leaves its row numbers without a heading. */
    const int shift = first > 0 && skipped && rows->at[first - 1].count < rows->at[first].count;
    for (int i = first > 0 ? rows->at[first - 1].count - 1 : -1; i >= 0; i--) {
        const int axis = axis_named(rows_cell(rows, first - 1, i));
        if (axis >= 0)
            named[axis] = i + shift;
    }
    /* Between blanks, "x (m)" is two cells, so only the order of the headings can be trusted. */
    const bool placed = named[0] >= 0 && named[1] >= 0;
    if (!placed || rows->at[first - 1].count + shift != rows->at[first].count) {
        const bool swapped = placed && named[1] < named[0];
        named[0] = skipped + swapped, named[1] = skipped + !swapped, named[2] = -1;
    }
    for (int column = skipped; named[2] < 0; column++)
        if (column != named[0] && column != named[1])
            named[2] = column;
    memcpy(columns, named, sizeof named);
}

static bool marks_void(const char *cell)
{
    static const char *const MARKS[] = { "", "nan", "-nan", "na", "n/a", "#n/a", "null", NULL };
    return CSLFindString((CSLConstList)MARKS, cell) >= 0;
}

/* All the x, then all the y, then all the z. */
static bool read_points(const struct rows *rows, int first, double *points, struct error *error)
{
    int columns[AXES];
    choose_columns(rows, first, columns);
    for (int axis = 0; axis < AXES; axis++)
        for (int row = first; row < rows->count; row++, points++)
            if (axis == 2 && marks_void(rows_cell(rows, row, columns[axis])))
                *points = NAN;
            else if (!rows_number(rows, row, columns[axis], points, error))
                return false;
    return true;
}

static int ascending(const void *a, const void *b)
{
    const double one = *(const double *)a, other = *(const double *)b;
    return (one > other) - (one < other);
}

/* False when the values do not lie at even steps. `sorted` is room to work in. */
static bool find_axis(const double *values, size_t count, double *sorted, struct xyz_axis *axis)
{
    memcpy(sorted, values, count * sizeof *sorted);
    qsort(sorted, count, sizeof *sorted, ascending);
    const double length = sorted[count - 1] - sorted[0];
    double least = length, steps = 0;
    for (size_t i = 1; i < count; i++)
        if (sorted[i] - sorted[i - 1] > 1e-7 * length)
            least = fmin(least, sorted[i] - sorted[i - 1]);
    for (size_t i = 1; i < count; i++)
        steps += round((sorted[i] - sorted[i - 1]) / least);
    if (!(steps >= 1 && steps < 1e8))
        return false;
    *axis = (struct xyz_axis){ sorted[0], length / steps, (int)steps + 1 };
    for (size_t i = 0; i < count; i++)
        if (fabs(remainder((sorted[i] - axis->first) / axis->step, 1)) > ON_GRID_WITHIN_CELLS)
            return false;
    return true;
}

static int place_on(const struct xyz_axis *axis, double value)
{
    return (int)lround((value - axis->first) / axis->step);
}

static GDALDatasetH dataset_of(const char *name, float *heights, const struct xyz_axis *x,
                               const struct xyz_axis *y, struct error *error)
{
    GDALDatasetH dataset =
        GDALCreate(GDALGetDriverByName("MEM"), "", x->count, y->count, 1, GDT_Float32, NULL);
    if (!dataset || GDALRasterIO(GDALGetRasterBand(dataset, 1), GF_Write, 0, 0, x->count, y->count,
                                 heights, x->count, y->count, GDT_Float32, 0, 0) != CE_None) {
        GDALClose(dataset);
        return fail_null(error, "out of memory for %s.", name);
    }
    const double left = x->first - x->step / 2, top = y->first + (y->count - 0.5) * y->step;
    GDALSetGeoTransform(dataset, (double[]){ left, x->step, 0, top, 0, -y->step });
    GDALSetDescription(dataset, name);
    return dataset;
}

static GDALDatasetH grid_points(const struct rows *rows, int first, struct error *error)
{
    const size_t count = (size_t)(rows->count - first);
    g_autofree double *xs = allocate((AXES + 1) * count, sizeof *xs, error);
    if (!xs || !read_points(rows, first, xs, error))
        return NULL;
    double *ys = xs + count, *zs = ys + count;
    struct xyz_axis x, y;
    if (!find_axis(xs, count, zs + count, &x) || !find_axis(ys, count, zs + count, &y) ||
        area(x.count, y.count) > CELLS_PER_POINT_MOST * count) {
        xyz_refuse_cloud(rows->name, "a list of points that lie on no regular grid", error);
        return NULL;
    }
    g_autofree float *heights = allocate(area(x.count, y.count), sizeof *heights, error);
    if (!heights)
        return NULL;
    fill_with_nan(heights, area(x.count, y.count));
    for (size_t i = 0; i < count; i++) {
        float *cell =
            heights + cell_index(place_on(&x, xs[i]), y.count - 1 - place_on(&y, ys[i]), x.count);
        const float height = fabs(zs[i]) <= FLT_MAX ? (float)zs[i] : NAN;
        if (!isnan(*cell) && *cell != height)
            return fail_null(error,
                             "%s:%d: %.10g, %.10g has a second height. Keep one, or grid the "
                             "point cloud with gdal_grid.",
                             rows->name, rows->at[(size_t)first + i].line, xs[i], ys[i]);
        *cell = height;
    }
    return dataset_of(rows->name, heights, &x, &y, error);
}

/* A void or a slip in the first rows must not pass for a heading. */
static bool is_flawed_point(const struct rows *rows, int row)
{
    const int count = rows->at[row].count;
    int numbers = 0;
    double value = 0;
    for (int column = 0; column < count; column++)
        numbers += rows_number(rows, row, column, &value, NULL);
    return numbers >= 2 && (numbers == count || count == rows->at[row + 1].count);
}

GDALDatasetH xyz_parse(const char *name, const char *text, struct error *error)
{
    struct rows rows;
    if (!rows_parse(name, text, &rows, error))
        return NULL;
    int first = rows_first_numeric(&rows, AXES);
    GDALDatasetH dataset = NULL;
    if (first == rows.count && rows.separator == '\t' && strchr(text, '\t')) {
        g_autofree char *with_blanks = g_strdelimit(g_strdup(text), "\t", ' ');
        dataset = xyz_parse(name, with_blanks, error);
    } else if (first == rows.count) {
        error_set(error, false, "%s has no rows of x, y and height, so it is not terrain.", name);
    } else {
        while (first > 0 && is_flawed_point(&rows, first - 1))
            first--;
        dataset = grid_points(&rows, first, error);
    }
    rows_free(&rows);
    return dataset;
}

GDALDatasetH xyz_open(const char *name, struct error *error)
{
    g_autofree char *text = beside_read(name, BYTES_MOST, error);
    return text ? xyz_parse(name, text, error) : NULL;
}
