#include "raster/gdal/grid.h"

#include "raster/gdal/beside.h"
#include "raster/gdal/crs.h"
#include "raster/gdal/gdal.h"

/* Corners this close, in cells, count as equal, as text formats round their coordinates. */
#define ALIGNED_WITHIN_CELLS 0.01

struct grid_point grid_to_map(const struct grid *grid, double column, double row)
{
    const double *t = grid->transform;
    return (struct grid_point){ t[0] + column * t[1] + row * t[2],
                                t[3] + column * t[4] + row * t[5] };
}

struct grid_point grid_from_map(const struct grid *grid, double x, double y)
{
    const double *t = grid->transform;
    const double determinant = t[1] * t[5] - t[2] * t[4];
    return (struct grid_point){ ((x - t[0]) * t[5] - (y - t[3]) * t[2]) / determinant,
                                ((y - t[3]) * t[1] - (x - t[0]) * t[4]) / determinant };
}

struct grid grid_crop(const struct grid *grid, struct rect rect)
{
    const struct grid_point corner = grid_to_map(grid, rect.x, rect.y);
    struct grid part = *grid;
    part.width = rect.width;
    part.height = rect.height;
    part.transform[0] = corner.x;
    part.transform[3] = corner.y;
    return part;
}

struct grid grid_coarsened(const struct grid *grid, int step)
{
    const double *t = grid->transform;
    return (struct grid){ grid->width / step,
                          grid->height / step,
                          { t[0], t[1] * step, t[2] * step, t[3], t[4] * step, t[5] * step },
                          grid->crs_wkt };
}

static int nearest_edge(double cells)
{
    return (int)floor(clamp(cells + 0.5, -1e9, 1e9));
}

struct rect grid_box_cells(const struct grid_box *box)
{
    const int left = nearest_edge(box->left), top = nearest_edge(box->top);
    return (struct rect){ left, top, nearest_edge(box->right) - left,
                          nearest_edge(box->bottom) - top };
}

static bool has_axis_in(GDALDatasetH dataset, const char *pattern)
{
    for (CSLConstList item = (CSLConstList)GDALGetMetadata(dataset, NULL); item && *item; item++)
        if (g_regex_match_simple(pattern, *item, G_REGEX_CASELESS, 0))
            return true;
    return false;
}

/* By the CF conventions, such axes need no CRS. Projected axes may have arrays of latitudes and
 * longitudes beside them, which GDAL reports as geolocation. */
static bool has_axes_in_degrees(GDALDatasetH dataset, const struct grid *grid)
{
    const struct grid_point centre = grid_to_map(grid, grid->width / 2.0, grid->height / 2.0);
    return fabs(centre.x) <= 360 && fabs(centre.y) <= 90 &&
           has_axis_in(dataset, "#(units=degrees?_?e(ast)?|(standard|long)_name=longitude)$") &&
           has_axis_in(dataset, "#(units=degrees?_?n(orth)?|(standard|long)_name=latitude)$") &&
           !GDALGetMetadata(dataset, "GEOLOCATION");
}

bool grid_of_raster(GDALDatasetH dataset, struct grid *grid)
{
    gdal_enter();
    const char *wkt = GDALGetProjectionRef(dataset);
    *grid = (struct grid){ GDALGetRasterXSize(dataset), GDALGetRasterYSize(dataset),
                           .crs_wkt = wkt && *wkt ? wkt : NULL };
    double *t = grid->transform;
    bool located = GDALGetGeoTransform(dataset, t) == CE_None || beside_find_transform(dataset, t);
    if (located && !grid->crs_wkt && has_axes_in_degrees(dataset, grid))
        grid->crs_wkt = SRS_WKT_WGS84_LAT_LONG;
    gdal_leave();
    /* Some drivers report the identity as if it were real. */
    located = located && isnormal(t[1] * t[5] - t[2] * t[4]) && isfinite(t[0] + t[3]) &&
              !(t[0] == 0 && t[1] == 1 && t[3] == 0 && t[5] == 1 && !grid->crs_wkt);
    if (!located)
        *grid = (struct grid){ grid->width, grid->height, { 0, 1, 0, 0, 0, -1 }, grid->crs_wkt };
    return located;
}

bool grid_link_open(struct grid_link *link, const struct grid *from, const struct grid *onto)
{
    *link = (struct grid_link){
        .from = *from,
        .onto = *onto,
        .full_turn = crs_full_turn(onto->crs_wkt),
        .middle_x = grid_to_map(onto, onto->width / 2.0, onto->height / 2.0).x,
    };
    if (crs_agree(from->crs_wkt, onto->crs_wkt))
        return true;
    link->transformation = crs_transformation(from->crs_wkt, onto->crs_wkt);
    return link->transformation != NULL;
}

void grid_link_close(struct grid_link *link)
{
    g_clear_pointer(&link->transformation, OCTDestroyCoordinateTransformation);
}

/* What to add to a longitude to bring it within half a turn of `near_x`. */
static double whole_turns(const struct grid_link *link, double x, double near_x)
{
    const double turn = link->full_turn;
    return turn > 0 && fabs(near_x - x) > turn * 0.500001 ? turn * round((near_x - x) / turn) : 0;
}

static void transform_to_map(const struct grid_link *link, int count, double *xs, double *ys,
                             int *carried)
{
    for (int i = 0; i < count; i++) {
        const struct grid_point point = grid_to_map(&link->from, xs[i], ys[i]);
        xs[i] = point.x;
        ys[i] = point.y;
        carried[i] = 1;
    }
    if (link->transformation)
        OCTTransformEx(link->transformation, count, xs, ys, NULL, carried);
}

void grid_link_carry(const struct grid_link *link, int count, double *columns, double *rows,
                     int *carried)
{
    transform_to_map(link, count, columns, rows, carried);
    for (int i = 0; i < count; i++) {
        const double x = columns[i] + whole_turns(link, columns[i], link->middle_x);
        const struct grid_point cell = grid_from_map(&link->onto, x, rows[i]);
        columns[i] = cell.x;
        rows[i] = cell.y;
    }
}

bool grid_link_box(const struct grid_link *link, struct rect rect, struct grid_box *box)
{
    enum { SIDE = 17, POINTS = SIDE * SIDE };
    double xs[POINTS], ys[POINTS];
    int carried[POINTS];
    for (int row = 0; row < SIDE; row++)
        for (int column = 0; column < SIDE; column++) {
            xs[row * SIDE + column] = rect.x + (double)rect.width * column / (SIDE - 1);
            ys[row * SIDE + column] = rect.y + (double)rect.height * row / (SIDE - 1);
        }
    transform_to_map(link, POINTS, xs, ys, carried);
    /* The rect stays in one piece, on the side where its centre is. */
    const double centre_x = carried[POINTS / 2] ? xs[POINTS / 2] : link->middle_x;
    const double near_x = centre_x + whole_turns(link, centre_x, link->middle_x);
    *box = (struct grid_box){ INFINITY, INFINITY, -INFINITY, -INFINITY };
    for (int i = 0; i < POINTS; i++) {
        const struct grid_point cell =
            grid_from_map(&link->onto, xs[i] + whole_turns(link, xs[i], near_x), ys[i]);
        if (carried[i] && isfinite(cell.x + cell.y))
            *box = (struct grid_box){ fmin(box->left, cell.x), fmin(box->top, cell.y),
                                      fmax(box->right, cell.x), fmax(box->bottom, cell.y) };
    }
    return box->left < box->right && box->top < box->bottom;
}

bool grid_footprint(const struct grid *from, const struct grid *onto, struct grid_box *box)
{
    GDAL_SCOPE;
    struct grid_link link;
    const bool ok = grid_link_open(&link, from, onto) && grid_link_box(&link, grid_rect(from), box);
    grid_link_close(&link);
    return ok;
}

static bool lies_at(const struct grid *from, const struct grid *onto, double shift_x, int column,
                    int row, struct grid_point start)
{
    const struct grid_point point = grid_to_map(from, column, row);
    const struct grid_point cell = grid_from_map(onto, point.x + shift_x, point.y);
    return hypot(cell.x - column - start.x, cell.y - row - start.y) < ALIGNED_WITHIN_CELLS;
}

bool grid_aligned(const struct grid *from, const struct grid *onto, int *column, int *row)
{
    gdal_enter();
    struct grid_link link;
    const bool same_crs = grid_link_open(&link, from, onto) && !link.transformation;
    grid_link_close(&link);
    gdal_leave();
    const double centre_x = grid_to_map(from, from->width / 2.0, from->height / 2.0).x;
    const double shift_x = whole_turns(&link, centre_x, link.middle_x);
    struct grid_point start = grid_from_map(onto, from->transform[0] + shift_x, from->transform[3]);
    start = (struct grid_point){ round(start.x), round(start.y) };
    if (!same_crs || !(fabs(start.x) + fabs(start.y) < 1e9))
        return false;
    *column = (int)start.x;
    *row = (int)start.y;
    return lies_at(from, onto, shift_x, 0, 0, start) &&
           lies_at(from, onto, shift_x, from->width, 0, start) &&
           lies_at(from, onto, shift_x, 0, from->height, start);
}
