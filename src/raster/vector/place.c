#include "raster/vector/place.h"

#include <cpl_conv.h>
#include <string.h>

#include "base/gdal_scope.h"
#include "raster/gdal/crs.h"
#include "raster/gdal/grid_metric.h"
#include "terrain/terrain.h"

const char LOCATOR_DEGREES[] = "degrees";

struct locator locator_of(const struct scene_facts *plan)
{
    struct locator locator = { { plan->width, plan->height, .transform = { 0, 1, 0, 0, 0, 1 } },
                               plan->placed ? &plan->metric : NULL };
    if (plan->georeferenced) {
        memcpy(locator.grid.transform, plan->transform, sizeof plan->transform);
        locator.grid.crs_wkt = plan->crs_wkt;
    }
    return locator;
}

static bool has_own_place(const struct locator *locator)
{
    return locator->grid.crs_wkt && grid_is_placed(&locator->grid);
}

/* For CPLFree(). */
static char *degrees_wkt(const struct locator *locator)
{
    g_auto(OGRSpatialReferenceH) own =
        has_own_place(locator) ? crs_horizontal(locator->grid.crs_wkt) : NULL;
    if (!own || fabs(OSRGetSemiMajor(own, NULL) / EARTH_RADIUS_M - 1) < 0.01)
        return CPLStrdup(SRS_WKT_WGS84_LAT_LONG);
    g_auto(OGRSpatialReferenceH) body = OSRCloneGeogCS(own);
    char *wkt = NULL;
    OSRExportToWkt(body, &wkt);
    return wkt;
}

static bool carry_between(const struct grid *from, const struct grid *onto, int count, double *xs,
                          double *ys)
{
    struct grid_link link;
    if (!grid_link_open(&link, from, onto))
        return false;
    int *carried = g_new(int, (size_t)count + 1);
    grid_link_carry(&link, count, xs, ys, carried);
    grid_link_close(&link);
    for (int i = 0; i < count; i++)
        if (!carried[i] || !isfinite(xs[i] + ys[i]))
            xs[i] = ys[i] = NAN;
    g_free(carried);
    return true;
}

static struct grid map_units(const char *crs_wkt)
{
    return (struct grid){ 0, 0, { 0, 1, 0, 0, 0, 1 }, crs_wkt };
}

/* Steps from the centre towards a longitude and latitude, by the metric alone. */
static void walk_to(const struct locator *locator, double *x, double *y)
{
    const struct grid *grid = &locator->grid;
    struct grid_point cell = { grid->width / 2.0, grid->height / 2.0 };
    for (int round = 0; round < 4 && (!round || locator_holds(locator, cell.x, cell.y)); round++) {
        const struct metric_knot knot =
            metric_at(locator->metric, cell.x / grid->width, cell.y / grid->height);
        const double metres_per_deg = radians(locator->metric->radius_m);
        const struct grid_step step = grid_step_of(
            knot.axes, remainder(*x - knot.longitude_deg, 360) * cos(radians(*y)) * metres_per_deg,
            (*y - knot.latitude_deg) * metres_per_deg);
        cell = (struct grid_point){ cell.x + step.columns, cell.y + step.rows };
    }
    *x = cell.x;
    *y = cell.y;
}

bool locator_carry(const struct locator *locator, const char *crs_wkt, int count, double *xs,
                   double *ys, struct error *error)
{
    GDAL_SCOPE;
    const bool in_degrees = crs_wkt == LOCATOR_DEGREES;
    const bool on_globe = in_degrees || crs_full_turn(crs_wkt) > 0;
    const bool by_metric = on_globe && !has_own_place(locator);
    if (by_metric && !locator->metric)
        return fail(error, "the terrain has no place on Earth, so a latitude and longitude cannot "
                           "be found on it. Pass --crs or --at, or give X,Y.");
    for (int i = 0; by_metric && i < count; i++)
        walk_to(locator, &xs[i], &ys[i]);
    char *degrees = in_degrees ? degrees_wkt(locator) : NULL;
    const struct grid from = map_units(in_degrees ? degrees : crs_wkt);
    const bool ok = by_metric || carry_between(&from, &locator->grid, count, xs, ys);
    CPLFree(degrees);
    return ok || fail(error, "there is no way from its CRS to the terrain's. Check both CRSs.");
}

struct place_text place_text(const struct place *place)
{
    char x[G_ASCII_DTOSTR_BUF_SIZE], y[G_ASCII_DTOSTR_BUF_SIZE];
    const double *at = place->at;
    g_ascii_formatd(x, sizeof x, "%.10g", place->lettered ? fabs(at[0]) : at[0]);
    g_ascii_formatd(y, sizeof y, "%.10g", place->lettered ? fabs(at[1]) : at[1]);
    struct place_text written;
    if (place->lettered)
        snprintf(written.text, sizeof written.text, "%.24s%c,%.24s%c", y, at[1] < 0 ? 'S' : 'N', x,
                 at[0] < 0 ? 'W' : 'E');
    else
        snprintf(written.text, sizeof written.text, "%.24s,%.24s", x, y);
    return written;
}

struct place place_at(const struct locator *locator, struct grid_point cell, bool lettered)
{
    const struct grid *grid = &locator->grid;
    const struct grid_point map = grid_to_map(grid, cell.x, cell.y);
    if (!lettered || !locator->metric)
        return (struct place){ 2, .at = { map.x, map.y } };
    GDAL_SCOPE;
    const struct metric_knot knot =
        metric_at(locator->metric, cell.x / grid->width, cell.y / grid->height);
    char *degrees = degrees_wkt(locator);
    const struct grid globe = map_units(degrees);
    if (!has_own_place(locator) || !carry_between(grid, &globe, 1, &cell.x, &cell.y) ||
        isnan(cell.x))
        cell = (struct grid_point){ knot.longitude_deg, knot.latitude_deg };
    CPLFree(degrees);
    return (struct place){ 2, .lettered = true,
                           .at = { round(remainder(cell.x, 360) * 1e6) / 1e6,
                                   round(cell.y * 1e6) / 1e6 } };
}

bool place_on_grid(const struct locator *locator, const char *what, const struct place *place,
                   struct grid_point *cell, struct error *error)
{
    *cell = (struct grid_point){ place->at[0], place->at[1] };
    if (!locator_carry(locator, place->lettered ? LOCATOR_DEGREES : NULL, 1, &cell->x, &cell->y,
                       error))
        return fail_at(error, "%s %s: ", what, place_text(place).text);
    if (!isnan(cell->x))
        return true;
    g_autofree char *named = g_strdup_printf("%s %s", what, place_text(place).text);
    return place_refuse_outside(locator, named, error);
}

bool place_inside(const struct locator *locator, const char *what, const struct place *place,
                  struct grid_point *cell, struct error *error)
{
    g_autofree char *named = g_strdup_printf("%s %s", what, place_text(place).text);
    return place_on_grid(locator, what, place, cell, error) &&
           (locator_holds(locator, cell->x, cell->y) ||
            place_refuse_outside(locator, named, error));
}

bool place_refuse_outside(const struct locator *locator, const char *what, struct error *error)
{
    const struct grid_point centre = { locator->grid.width / 2.0, locator->grid.height / 2.0 };
    const struct place map = place_at(locator, centre, false);
    const struct place globe = place_at(locator, centre, true);
    return fail(error,
                "%s lies outside the terrain, whose centre is at %s%s%s. Plain numbers are the "
                "terrain's own coordinates, x (or longitude) first.",
                what, place_text(&map).text, globe.lettered ? " or " : "",
                globe.lettered ? place_text(&globe).text : "");
}
