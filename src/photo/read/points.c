#include "photo/read/points.h"

#include <stdlib.h>
#include <string.h>

#include "raster/gdal/gdal.h"

enum { PIXEL_X, PIXEL_Y, MAP_X, MAP_Y, COORDINATES };

/* The first name that a header has wins, so that "x" is a map coordinate only as a last resort. */
static const char *const NAMES[COORDINATES][12] = {
    { "sourcex", "pixelx", "imagex", "imgx", "srcx", "column", "col", "pixel", "sample", "px",
      "u" },
    { "sourcey", "pixely", "imagey", "imgy", "srcy", "row", "line", "py", "v" },
    { "mapx", "easting", "east", "worldx", "geox", "longitude", "lon", "long", "lng", "x" },
    { "mapy", "northing", "north", "worldy", "geoy", "latitude", "lat", "y" },
};

struct point_columns {
    int header; /* its row, or -1 */
    int columns[COORDINATES], enable;
};

static bool read_header(struct point_columns *layout, const struct rows *rows, int row)
{
    struct point_columns found = { .header = row, .enable = rows_find_column(rows, row, "enable") };
    for (int i = 0; i < COORDINATES; i++)
        found.columns[i] = rows_find_heading(rows, row, NAMES[i]);
    const int x = rows_find_column(rows, row, "x"), y = rows_find_column(rows, row, "y");
    if (found.columns[PIXEL_X] < 0 && found.columns[MAP_X] != x) {
        found.columns[PIXEL_X] = x;
        found.columns[PIXEL_Y] = y;
    }
    for (int i = 0; i < COORDINATES; i++)
        if (found.columns[i] < 0)
            return false;
    *layout = found;
    return true;
}

static bool refuse_layout(const struct rows *rows, struct error *error)
{
    return fail(error,
                "%s does not say which columns place the points. Give it the header "
                "column,row,x,y, or save the points from QGIS's georeferencer.",
                rows->name);
}

/* Without a header there must be just four columns, in the order of gdal_translate -gcp. */
static bool find_layout(struct point_columns *layout, const struct rows *rows, struct error *error)
{
    const int first = rows_first_numeric(rows, COORDINATES);
    for (int row = min_int(first, rows->count - 1); row >= 0; row--)
        if (read_header(layout, rows, row))
            return true;
    *layout = (struct point_columns){ -1, { 0, 1, 2, 3 }, -1 };
    const bool bare = first < rows->count && rows->at[first].count == COORDINATES &&
                      (first == 0 || rows->at[first - 1].count < COORDINATES);
    layout->header = first - 1;
    return bare || refuse_layout(rows, error);
}

static bool is_switched_off(const struct rows *rows, int row, int column)
{
    double value = 1;
    return column >= 0 && (EQUAL(rows_cell(rows, row, column), "false") ||
                           (rows_number(rows, row, column, &value, NULL) && value == 0));
}

static bool read_point(struct control_points *points, const struct rows *rows, int row,
                       const struct point_columns *layout, struct error *error)
{
    double values[COORDINATES];
    struct point_columns repeated;
    if (is_switched_off(rows, row, layout->enable) || read_header(&repeated, rows, row))
        return true;
    for (int i = 0; i < COORDINATES; i++)
        if (!rows_number(rows, row, layout->columns[i], &values[i], error))
            return false;
    points->at[points->count++] = (struct control_point){ { values[PIXEL_X], values[PIXEL_Y] },
                                                          { values[MAP_X], values[MAP_Y] },
                                                          rows->at[row].line };
    return true;
}

/* The ways in which programs count a picture's pixels. */
enum counting { FROM_TOP, NEGATIVE_ROWS, MAP_UNITS, SWAPPED, SWAPPED_NEGATIVE, COUNTINGS };

static struct control_point recounted(struct control_point point, enum counting counting,
                                      const struct grid *picture)
{
    if (counting >= SWAPPED)
        point = (struct control_point){ point.map, point.pixel, point.line };
    if (counting == NEGATIVE_ROWS || counting == SWAPPED_NEGATIVE)
        point.pixel.y = -point.pixel.y;
    if (counting == MAP_UNITS)
        point.pixel = grid_from_map(picture, point.pixel.x, point.pixel.y);
    return point;
}

/* The first point that would lie well off the picture, or the count. */
static int first_stray(const struct control_points *points, enum counting counting,
                       const struct grid *picture)
{
    for (int i = 0; i < points->count; i++) {
        const struct grid_point pixel = recounted(points->at[i], counting, picture).pixel;
        if (!(fabs(pixel.x / picture->width - 0.5) < 0.55 &&
              fabs(pixel.y / picture->height - 0.5) < 0.55))
            return i;
    }
    return points->count;
}

static bool count_from_top(struct control_points *points, const struct rows *rows, bool named,
                           const struct grid *picture, struct error *error)
{
    int farthest = 0;
    for (enum counting counting = FROM_TOP; counting < (named ? SWAPPED : COUNTINGS); counting++) {
        farthest = max_int(farthest, first_stray(points, counting, picture));
        if (farthest < points->count)
            continue;
        for (int i = 0; i < points->count; i++)
            points->at[i] = recounted(points->at[i], counting, picture);
        return true;
    }
    return fail(error,
                "%s:%d: this point lies outside the photograph's %d x %d pixels. Are these the "
                "points of another picture?",
                rows->name, points->at[farthest].line, picture->width, picture->height);
}

/* QGIS writes "#CRS: WKT". Columns of latitude and longitude mean WGS 84. */
static char *stated_crs(const struct rows *rows, const struct point_columns *layout)
{
    const char *stated = strcasestr(rows->text, "#CRS:");
    if (stated) {
        stated += strlen("#CRS:");
        stated += strspn(stated, " ");
        size_t length = strcspn(stated, "\n");
        while (length && strchr(" ,;\t", stated[length - 1]))
            length--;
        return length ? strndup(stated, length) : NULL;
    }
    const bool degrees =
        layout->header >= 0 &&
        STARTS_WITH_CI(rows_cell(rows, layout->header, layout->columns[MAP_Y]), "lat");
    return degrees ? strdup("EPSG:4326") : NULL;
}

bool control_points_from_rows(struct control_points *points, const struct rows *rows,
                              const struct grid *picture, struct error *error)
{
    *points = (struct control_points){ 0 };
    struct point_columns layout, named;
    if (!find_layout(&layout, rows, error))
        return false;
    if (rows->count - layout.header - 1 > CONTROL_POINTS_MOST)
        return fail(error, "%s has more than %d points. Thin them out.", rows->name,
                    CONTROL_POINTS_MOST);
    points->at = allocate((size_t)rows->count, sizeof *points->at, error);
    bool ok = points->at != NULL;
    for (int row = layout.header + 1; ok && row < rows->count; row++)
        ok = read_point(points, rows, row, &layout, error);
    if (ok && points->count < 3)
        return fail(error, "%s has %d points in use. Placing a photograph takes three or more.",
                    rows->name, points->count);
    points->crs = stated_crs(rows, &layout);
    const bool has_header = layout.header >= 0 && read_header(&named, rows, layout.header);
    return ok && count_from_top(points, rows, has_header, picture, error);
}

bool control_points_read(struct control_points *points, const char *path,
                         const struct grid *picture, struct error *error)
{
    *points = (struct control_points){ 0 };
    struct rows rows;
    if (!rows_read(path, CONTROL_FILE_BYTES_MOST, &rows, error))
        return false;
    const bool ok = control_points_from_rows(points, &rows, picture, error);
    rows_free(&rows);
    return ok;
}

bool control_points_of_raster(struct control_points *points, GDALDatasetH dataset,
                              struct error *error)
{
    GDAL_SCOPE;
    const int count = GDALGetGCPCount(dataset);
    const GDAL_GCP *stored = GDALGetGCPs(dataset);
    const char *wkt = GDALGetGCPProjection(dataset);
    *points = (struct control_points){ 0, allocate((size_t)count + 1, sizeof *points->at, error),
                                       wkt && *wkt ? strdup(wkt) : NULL };
    for (int i = 0; points->at && i < count; i++)
        points->at[points->count++] =
            (struct control_point){ .pixel = { stored[i].dfGCPPixel, stored[i].dfGCPLine },
                                    .map = { stored[i].dfGCPX, stored[i].dfGCPY } };
    return points->at != NULL;
}

void control_points_free(struct control_points *points)
{
    free(points->at);
    free(points->crs);
}
