#include "raster/gdal/grid_metric.h"

#include "raster/gdal/crs.h"
#include "raster/gdal/gdal.h"

struct globe {
    OGRCoordinateTransformationH unproject; /* NULL when map coordinates are angles already */
    double unit_rad, meridian_deg;
    double major_m, minor_m;
};

struct globe_point {
    double longitude_rad, latitude_rad;
};

/* From the body's centre, with `up` along its axis. */
static struct vector position_m(const struct globe *globe, struct globe_point place)
{
    const double axis_ratio_squared =
        globe->minor_m * globe->minor_m / (globe->major_m * globe->major_m);
    const double sine = sin(place.latitude_rad), cosine = cos(place.latitude_rad);
    const double normal_m =
        globe->major_m / sqrt(cosine * cosine + axis_ratio_squared * sine * sine);
    return (struct vector){ normal_m * cosine * cos(place.longitude_rad),
                            normal_m * cosine * sin(place.longitude_rad),
                            normal_m * axis_ratio_squared * sine };
}

static bool locate(const struct globe *globe, const struct grid *grid, double column, double row,
                   struct globe_point *place)
{
    struct grid_point point = grid_to_map(grid, column, row);
    const bool found =
        !globe->unproject || OCTTransform(globe->unproject, 1, &point.x, &point.y, NULL);
    *place = (struct globe_point){ point.x * globe->unit_rad, point.y * globe->unit_rad };
    return found && isfinite(point.x + point.y);
}

/* Measures chords across one cell, and projects them on the local east and north. Unlike
 * differences of longitude, this works at the poles and across 180 degrees. */
static bool measure_knot(const struct globe *globe, const struct grid *grid, double column,
                         double row, struct metric_knot *knot)
{
    struct globe_point here, ends[4];
    if (!locate(globe, grid, column, row, &here) ||
        !locate(globe, grid, column - 0.5, row, &ends[0]) ||
        !locate(globe, grid, column + 0.5, row, &ends[1]) ||
        !locate(globe, grid, column, row - 0.5, &ends[2]) ||
        !locate(globe, grid, column, row + 0.5, &ends[3]))
        return false;
    const struct vector east = { -sin(here.longitude_rad), cos(here.longitude_rad), 0 };
    const struct vector north = { -sin(here.latitude_rad) * east.north,
                                  sin(here.latitude_rad) * east.east, cos(here.latitude_rad) };
    struct vector at[4];
    for (int i = 0; i < 4; i++)
        at[i] = position_m(globe, ends[i]);
    *knot = (struct metric_knot){
        .axes = { dot(at[1], east) - dot(at[0], east), dot(at[1], north) - dot(at[0], north),
                  dot(at[3], east) - dot(at[2], east), dot(at[3], north) - dot(at[2], north) },
        .latitude_deg = degrees(here.latitude_rad),
        .longitude_deg = degrees(here.longitude_rad) + globe->meridian_deg,
    };
    return true;
}

/* A knot outside the projection is moved towards the centre until it is inside. */
static void measure_knots(const struct globe *globe, const struct grid *grid,
                          const struct metric_knot *centre, struct metric *metric)
{
    const int middle = METRIC_KNOTS / 2;
    const double middle_deg = remainder(centre->longitude_deg, 360);
    for (int row = 0; row < METRIC_KNOTS; row++)
        for (int column = 0; column < METRIC_KNOTS; column++) {
            struct metric_knot knot = *centre;
            for (int reach = middle; reach > 0; reach--) {
                const double share = 0.5 * reach / (middle * middle);
                if (measure_knot(globe, grid, grid->width * (0.5 + (column - middle) * share),
                                 grid->height * (0.5 + (row - middle) * share), &knot))
                    break;
            }
            const double east_deg = knot.longitude_deg - centre->longitude_deg;
            knot.longitude_deg =
                middle_deg + (globe->unproject ? remainder(east_deg, 360) : east_deg);
            metric->knots[row][column] = knot;
        }
}

/* A rotated pole's angles are no latitudes, although GDAL counts its CRS as geographic. */
static OGRSpatialReferenceH true_angles(OGRSpatialReferenceH crs)
{
    if (!OSRIsDerivedGeographic(crs))
        return OSRCloneGeogCS(crs);
    OGRSpatialReferenceH angles = OSRNewSpatialReference(NULL);
    OSRSetGeogCS(angles, "unknown", "unknown", "unknown", OSRGetSemiMajor(crs, NULL),
                 OSRGetInvFlattening(crs, NULL), NULL, 0, NULL, 0);
    return angles;
}

static bool measure_on_globe(OGRSpatialReferenceH crs, const struct grid *grid,
                             struct metric *metric, struct error *error)
{
    g_auto(OGRSpatialReferenceH) angles = true_angles(crs);
    if (!angles)
        return gdal_fail(error, "its CRS has no latitudes. Pass --crs");
    OSRSetAxisMappingStrategy(angles, OAMS_TRADITIONAL_GIS_ORDER);
    const bool projected = OSRIsProjected(crs) || OSRIsDerivedGeographic(crs);
    const struct globe globe = {
        .unproject = projected ? OCTNewCoordinateTransformation(crs, angles) : NULL,
        .unit_rad = OSRGetAngularUnits(angles, NULL),
        .meridian_deg = OSRGetPrimeMeridian(angles, NULL),
        .major_m = OSRGetSemiMajor(angles, NULL),
        .minor_m = OSRGetSemiMinor(angles, NULL),
    };
    struct metric_knot centre;
    const bool ok = (globe.unproject || !projected) &&
                    measure_knot(&globe, grid, grid->width / 2.0, grid->height / 2.0, &centre) &&
                    fabs(centre.latitude_deg) <= 90;
    if (ok)
        measure_knots(&globe, grid, &centre, metric);
    metric->radius_m = (2 * globe.major_m + globe.minor_m) / 3;
    if (globe.unproject)
        OCTDestroyCoordinateTransformation(globe.unproject);
    return ok ||
           fail(error, "its coordinates lie outside its CRS, %s. If that is wrong, pass --crs.",
                OSRGetName(crs));
}

static void measure_on_plane(const struct grid *grid, double unit_m, struct metric *metric)
{
    const double *t = grid->transform;
    const double unit_deg = degrees(unit_m / EARTH_RADIUS_M);
    metric->radius_m = EARTH_RADIUS_M;
    for (int row = 0; row < METRIC_KNOTS; row++)
        for (int column = 0; column < METRIC_KNOTS; column++) {
            const struct grid_point point =
                grid_to_map(grid, (double)grid->width * column / (METRIC_KNOTS - 1),
                            (double)grid->height * row / (METRIC_KNOTS - 1));
            metric->knots[row][column] = (struct metric_knot){
                .axes = { t[1] * unit_m, t[4] * unit_m, t[2] * unit_m, t[5] * unit_m },
                .latitude_deg = UNPLACED_LATITUDE_DEG + point.y * unit_deg,
                .longitude_deg = point.x * unit_deg / cos(radians(UNPLACED_LATITUDE_DEG)),
            };
        }
}

static bool has_latitudes(OGRSpatialReferenceH crs)
{
    return crs && (OSRIsProjected(crs) || OSRIsGeographic(crs));
}

bool grid_metric(const struct grid *grid, struct metric *metric, struct error *error)
{
    GDAL_SCOPE;
    g_auto(OGRSpatialReferenceH) crs = crs_horizontal(grid->crs_wkt);
    if (has_latitudes(crs))
        return measure_on_globe(crs, grid, metric, error);
    measure_on_plane(grid, crs ? OSRGetLinearUnits(crs, NULL) : 1, metric);
    return true;
}

bool grid_is_placed(const struct grid *grid)
{
    GDAL_SCOPE;
    g_auto(OGRSpatialReferenceH) crs = crs_horizontal(grid->crs_wkt);
    return has_latitudes(crs);
}

struct grid_point metric_cell_m(const struct metric *metric)
{
    const struct cell_axes axes = metric_at(metric, 0.5, 0.5).axes;
    return (struct grid_point){ hypot(axes.column_east_m, axes.column_north_m),
                                hypot(axes.row_east_m, axes.row_north_m) };
}
