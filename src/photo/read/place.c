#include "photo/read/place.h"

#include <gdal_alg.h>
#include <glib.h>
#include <stdlib.h>

#include "photo/read/points.h"
#include "raster/gdal/beside.h"
#include "raster/gdal/crs.h"
#include "raster/gdal/gdal.h"
#include "raster/gdal/grid_metric.h"
#include "scene/rect.h"

enum { POINTS_FOR_A_BEND = 10, POINTS_AT_ONCE = 256 };
static const double MISS_WORTH_A_WARNING_PX = 3;

static void bend_points(const struct photo_place *place, bool to_pixels, int count, double *xs,
                        double *ys)
{
    double zs[POINTS_AT_ONCE] = { 0 };
    int carried[POINTS_AT_ONCE];
    if (place->bend)
        GDALGCPTransform(place->bend, to_pixels, count, xs, ys, zs, carried);
}

static void report_misses(const struct photo_place *place, const struct control_points *points,
                          const char *name, const struct reporter *reporter)
{
    double squares = 0, worst_px = 0;
    int worst = 0;
    for (int i = 0; i < points->count; i++) {
        const struct control_point *point = &points->at[i];
        struct grid_point pixel = grid_from_map(&place->grid, point->map.x, point->map.y);
        bend_points(place, true, 1, &pixel.x, &pixel.y);
        const double miss_px = hypot(pixel.x - point->pixel.x, pixel.y - point->pixel.y);
        squares += miss_px * miss_px;
        worst = miss_px > worst_px ? i : worst;
        worst_px = fmax(worst_px, miss_px);
    }
    report_remark(reporter, REMARK_NOTE, "%s: %d control points, %s fit, %.2f pixels RMS", name,
                  points->count, place->bend ? "quadratic" : "affine",
                  sqrt(squares / points->count));
    if (worst_px > MISS_WORTH_A_WARNING_PX)
        report_remark(reporter, REMARK_WARNING,
                      "%s: the point at column %.0f, row %.0f misses the fit by %.1f pixels. Check "
                      "it, or leave it out.",
                      name, points->at[worst].pixel.x, points->at[worst].pixel.y, worst_px);
}

/* The narrowest spread of the pixels, or of the map points, against the widest. */
static double spread_ratio(const struct control_points *points, bool on_map)
{
    double x = 0, y = 0, xx = 0, xy = 0, yy = 0;
    const struct grid_point first = on_map ? points->at[0].map : points->at[0].pixel;
    for (int i = 0; i < points->count; i++) {
        const struct grid_point at = on_map ? points->at[i].map : points->at[i].pixel;
        const double dx = at.x - first.x, dy = at.y - first.y;
        x += dx, y += dy, xx += dx * dx, xy += dx * dy, yy += dy * dy;
    }
    xx -= x * x / points->count, xy -= x * y / points->count, yy -= y * y / points->count;
    return sqrt(xx * yy - xy * xy) / (xx + yy);
}

/* Points that lie in two lines do not pin a quadratic down, and it may then distort wildly. */
static bool bend_is_moderate(const struct photo_place *place)
{
    const double width = place->grid.width, height = place->grid.height;
    for (int i = 0; i < 9; i++) {
        const struct grid_point pixel = { width * (i % 3) / 2, height * floor(i / 3.0) / 2 };
        struct grid_point bent = pixel;
        bend_points(place, true, 1, &bent.x, &bent.y);
        if (!(hypot(bent.x - pixel.x, bent.y - pixel.y) < 0.15 * hypot(width, height)))
            return false;
    }
    return true;
}

static void fit_bend(struct photo_place *place, GDAL_GCP *ties, int count)
{
    for (int i = 0; i < count; i++) {
        const struct grid_point cell = grid_from_map(&place->grid, ties[i].dfGCPX, ties[i].dfGCPY);
        ties[i].dfGCPX = cell.x;
        ties[i].dfGCPY = cell.y;
    }
    place->bend = GDALCreateGCPTransformer(count, ties, 2, FALSE);
    if (place->bend && !bend_is_moderate(place))
        g_clear_pointer(&place->bend, GDALDestroyGCPTransformer);
}

static bool fit_points(struct photo_place *place, const struct control_points *points,
                       const char *name, struct error *error)
{
    g_autofree GDAL_GCP *ties = allocate((size_t)points->count, sizeof *ties, error);
    if (!ties)
        return false;
    char nameless[] = "";
    for (int i = 0; i < points->count; i++) {
        const struct control_point *at = &points->at[i];
        ties[i] =
            (GDAL_GCP){ nameless, nameless, at->pixel.x, at->pixel.y, at->map.x, at->map.y, 0 };
    }
    const bool ok = spread_ratio(points, false) > 0.002 && spread_ratio(points, true) > 0.002 &&
                    GDALGCPsToGeoTransform(points->count, ties, place->grid.transform, TRUE);
    if (ok && points->count >= POINTS_FOR_A_BEND)
        fit_bend(place, ties, points->count);
    return ok || fail(error, "%s: the control points lie in a line. Add one off to a side.", name);
}

static bool adopt_crs(struct photo_place *place, const char *text, const char *name,
                      struct error *error)
{
    if (!text)
        return true;
    place->crs_wkt = crs_from_text(text, error);
    return place->crs_wkt ||
           fail(error, "%s states a CRS that is not known. Pass --image-crs.", name);
}

static bool place_by_points(struct photo_place *place, GDALDatasetH dataset, const char *path,
                            const struct place_hints *hints, struct error *error)
{
    const char *name = hints->points_path ? hints->points_path : path;
    struct control_points points;
    const bool ok = (hints->points_path ? control_points_read(&points, name, &place->grid, error)
                                        : control_points_of_raster(&points, dataset, error)) &&
                    fit_points(place, &points, name, error) &&
                    adopt_crs(place, hints->crs_wkt ? hints->crs_wkt : points.crs, name, error);
    if (ok)
        report_misses(place, &points, name, hints->reporter);
    control_points_free(&points);
    return ok;
}

/* A plain height map and a picture of the same shape belong together. */
static bool stretch_over_terrain(struct photo_place *place, const char *path,
                                 const struct place_hints *hints, struct error *error)
{
    const struct grid *terrain = hints->terrain;
    const double across = (double)terrain->width / place->grid.width;
    const double down = (double)terrain->height / place->grid.height;
    if (terrain->crs_wkt || fabs(across / down - 1) > 0.02)
        return fail(
            error, "%s is not georeferenced. Put a world file beside it, or pass --control-points.",
            path);
    for (int i = 0; i < 6; i++)
        place->grid.transform[i] = terrain->transform[i] * (i % 3 == 0   ? 1
                                                            : i % 3 == 1 ? across
                                                                         : down);
    report_remark(hints->reporter, REMARK_NOTE,
                  "%s is not georeferenced: taken to cover the whole terrain", path);
    return true;
}

static bool find_grid(struct photo_place *place, GDALDatasetH dataset, const char *path,
                      const struct place_hints *hints, struct error *error)
{
    const bool located = grid_of_raster(dataset, &place->grid);
    if (hints->points_path || (!located && GDALGetGCPCount(dataset) >= 3))
        return place_by_points(place, dataset, path, hints, error);
    if (!located)
        return stretch_over_terrain(place, path, hints, error);
    const char *wkt = hints->crs_wkt ? hints->crs_wkt : place->grid.crs_wkt;
    place->crs_wkt = wkt ? strdup(wkt) : NULL;
    return wkt || beside_find_crs(dataset, &place->crs_wkt, error);
}

void photo_place_to_pixels(const struct photo_place *place, int count, double *xs, double *ys)
{
    GDAL_SCOPE;
    for (int first = 0; first < count; first += POINTS_AT_ONCE) {
        const int some = min_int(count - first, POINTS_AT_ONCE);
        double *x = xs + first, *y = ys + first;
        int carried[POINTS_AT_ONCE];
        for (int i = 0; i < some; i++) {
            const struct grid_point cell = grid_from_map(&place->link.from, x[i], y[i]);
            x[i] = cell.x;
            y[i] = cell.y;
        }
        grid_link_carry(&place->link, some, x, y, carried);
        bend_points(place, true, some, x, y);
        for (int i = 0; i < some; i++)
            if (!carried[i] || !isfinite(x[i] + y[i]))
                x[i] = y[i] = NAN;
    }
}

/* The cells of the straight grid that the bent pixels reach. */
static struct rect straight_cover(const struct photo_place *place)
{
    enum { STEPS = 8 };
    struct grid_box box = MAP_BOX_EMPTY;
    for (int row = 0; row <= STEPS; row++)
        for (int column = 0; column <= STEPS; column++) {
            struct grid_point at = { (double)place->grid.width * column / STEPS,
                                     (double)place->grid.height * row / STEPS };
            bend_points(place, false, 1, &at.x, &at.y);
            box = map_box_with(box, at);
        }
    const int left = (int)clamp(floor(box.left), -1e8, 1e8),
              top = (int)clamp(floor(box.top), -1e8, 1e8);
    return (struct rect){ left, top, (int)clamp(ceil(box.right) - left, 0, 1e9),
                          (int)clamp(ceil(box.bottom) - top, 0, 1e9) };
}

static void measure_pixel(struct photo_place *place)
{
    const struct grid_box *box = &place->box;
    const double x = (box->left + box->right) / 2, y = (box->top + box->bottom) / 2;
    const double dx = (box->right - box->left) / 16, dy = (box->bottom - box->top) / 16;
    double xs[] = { x, x + dx, x }, ys[] = { y, y, y + dy };
    photo_place_to_pixels(place, 3, xs, ys);
    place->pixel = (struct grid_point){ dx / hypot(xs[1] - xs[0], ys[1] - ys[0]),
                                        dy / hypot(xs[2] - xs[0], ys[2] - ys[0]) };
}

/* Only the part near the terrain: the far parts of a world map may not project into its CRS. */
static void measure_cover(struct photo_place *place, const struct grid *terrain)
{
    struct grid_box cells;
    if (!grid_link_box(&place->link, rect_grown(grid_rect(terrain), PLACE_SLACK_CELLS), &cells))
        return;
    const struct rect window =
        place->bend ? grid_rect(&place->grid) : cell_box_cells(cells, &place->grid, 1);
    const struct grid part = grid_crop(&place->grid, place->bend ? straight_cover(place) : window);
    const struct grid_point centre =
        grid_to_map(terrain, terrain->width / 2.0, terrain->height / 2.0);
    const struct grid map = { 0, 0, { centre.x, 1, 0, centre.y, 0, 1 }, terrain->crs_wkt };
    if (rect_is_empty(window) || !grid_footprint(&part, &map, &cells))
        return;
    place->box = map_box_moved(cells, centre);
    measure_pixel(place);
    if (isnormal(place->pixel.x) && isnormal(place->pixel.y))
        place->window = window;
}

bool photo_place_open(struct photo_place *place, GDALDatasetH dataset, const char *path,
                      const struct place_hints *hints, struct error *error)
{
    *place = (struct photo_place){ .box = MAP_BOX_EMPTY };
    GDAL_SCOPE;
    bool ok = find_grid(place, dataset, path, hints, error);
    place->grid.crs_wkt = place->crs_wkt ? place->crs_wkt : hints->terrain->crs_wkt;
    ok = ok && (grid_link_open(&place->link, hints->terrain, &place->grid) ||
                fail(error, "%s: there is no way from its CRS to the terrain's. Pass --image-crs.",
                     path));
    if (ok)
        measure_cover(place, hints->terrain);
    return ok;
}

void photo_place_close(struct photo_place *place)
{
    gdal_enter();
    grid_link_close(&place->link);
    if (place->bend)
        GDALDestroyGCPTransformer(place->bend);
    gdal_leave();
    free(place->crs_wkt);
}

/* "its centre is 412 km east", by the great circle between the two centres. */
static void describe_gap(char *text, size_t bytes, const struct grid *terrain,
                         const struct grid *picture)
{
    static const char *const ways[] = { "north", "north-east", "east", "south-east",
                                        "south", "south-west", "west", "north-west" };
    struct metric metric;
    struct error ignored;
    struct metric_knot ends[2];
    snprintf(text, bytes, "its coordinates have no place on the terrain's map");
    struct grid grids[2] = { *terrain, *picture };
    grids[1].crs_wkt = terrain->crs_wkt ? picture->crs_wkt : NULL;
    for (int i = 0; i < 2; i++) {
        if (!grid_metric(&grids[i], &metric, &ignored))
            return;
        ends[i] = metric_at(&metric, 0.5, 0.5);
    }
    const double from = radians(ends[0].latitude_deg), to = radians(ends[1].latitude_deg);
    const double turn = radians(ends[1].longitude_deg - ends[0].longitude_deg);
    const double east = cos(to) * sin(turn),
                 north = cos(from) * sin(to) - sin(from) * cos(to) * cos(turn);
    const double up = sin(from) * sin(to) + cos(from) * cos(to) * cos(turn);
    const double gap_km = metric.radius_m * atan2(hypot(east, north), up) / 1000;
    snprintf(text, bytes, "its centre is %.*f km %s", gap_km < 10, gap_km,
             ways[lround(atan2(east, north) / M_PI_4 + 8) % 8]);
}

bool photo_place_overlaps(const struct photo_place *place, const char *path, struct error *error)
{
    const struct grid *terrain = &place->link.from;
    if (!rect_is_empty(place->window) && !rect_is_empty(map_box_cells(place->box, terrain, 0)))
        return true;
    char gap[80];
    describe_gap(gap, sizeof gap, terrain, &place->grid);
    return fail(error, "%s does not overlap the terrain (%s). %s, pass --image-crs.", path, gap,
                place->crs_wkt ? "If its CRS is wrong"
                               : "It states no CRS. If that is not the terrain's");
}
