#include "prepare/plan/layout.h"

#include "raster/gdal/crs.h"
#include "raster/gdal/gdal.h"
#include "raster/gdal/grid_metric.h"
#include "scene/file/file.h"
#include "scene/rect.h"

/* Over this distance the sun moves by less than a degree. */
#define SHARED_SUN_M 100e3

/* The cells of a grid under a box on the map. */
static struct rect cells_in(const struct grid *grid, struct grid_box box)
{
    const struct grid_box cells = map_box_in_cells(box, grid);
    return grid_box_cells(&cells);
}

/* Longitudes may run across 180 degrees, and be counted from 0 or from -180. */
static struct grid_box extent_on(const struct grid *grid, const struct numbers *extent)
{
    struct grid_box box = { extent->at[0], extent->at[1], extent->at[2], extent->at[3] };
    gdal_enter();
    const double turn = crs_full_turn(grid->crs_wkt);
    gdal_leave();
    if (turn == 0 || fmax(fabs(box.left), fabs(box.right)) > turn)
        return box;
    if (box.left - box.right > turn / 2)
        box.right += turn;
    const double middle_x = grid_to_map(grid, grid->width / 2.0, grid->height / 2.0).x;
    const double shift = turn * round((middle_x - (box.left + box.right) / 2) / turn);
    box.left += shift;
    box.right += shift;
    return box;
}

bool layout_extent(const struct grid *grid, const char *name, const struct numbers *extent,
                   struct rect *cells, struct error *error)
{
    const struct grid_box box = extent_on(grid, extent), all = map_box_of_grid(grid);
    if (box.left >= box.right || box.top >= box.bottom)
        return fail_usage(error, "--extent takes XMIN,YMIN,XMAX,YMAX, with each minimum below its "
                                 "maximum.");
    *cells = rect_overlap(cells_in(grid, box), grid_rect(grid));
    return !rect_is_empty(*cells) ||
           fail(error,
                "--extent holds no cell of %s, which covers %.10g,%.10g,%.10g,%.10g. Give "
                "XMIN,YMIN,XMAX,YMAX in those coordinates.",
                name, all.left, all.top, all.right, all.bottom);
}

static void move_metric(struct metric *metric, double from_latitude_deg, double from_longitude_deg,
                        double latitude_deg, double longitude_deg)
{
    const double widening =
        cos(radians(from_latitude_deg)) / fmax(cos(radians(latitude_deg)), 1e-3);
    for (int row = 0; row < METRIC_KNOTS; row++)
        for (int column = 0; column < METRIC_KNOTS; column++) {
            struct metric_knot *knot = &metric->knots[row][column];
            knot->latitude_deg += latitude_deg - from_latitude_deg;
            knot->longitude_deg =
                longitude_deg + (knot->longitude_deg - from_longitude_deg) * widening;
        }
}

static bool check_at(const struct numbers *at, struct error *error)
{
    return !at->count || fabs(at->at[0]) <= 90 ||
           fail_usage(error, "--at takes the latitude first, from -90 to 90, not %g.", at->at[0]);
}

bool layout_place_at(struct scene_facts *facts, const struct numbers *at, struct error *error)
{
    if (!check_at(at, error))
        return false;
    const struct metric_knot centre = metric_at(&facts->metric, 0.5, 0.5);
    move_metric(&facts->metric, centre.latitude_deg, centre.longitude_deg, at->at[0], at->at[1]);
    facts->latitude_deg = at->at[0];
    facts->longitude_deg = remainder(at->at[1], 360);
    facts->placed = true;
    return true;
}

bool layout_is_cropped(const struct layout *layout)
{
    return !rects_equal(layout->crop, layout->scope);
}

bool layout_metric(const struct layout *layout, const struct grid *grid, struct metric *metric,
                   struct error *error)
{
    if (layout->crs_places_it)
        return grid_metric(grid, metric, error);
    struct grid centred = *grid;
    centred.transform[0] -= layout->middle.x;
    centred.transform[3] -= layout->middle.y;
    if (!grid_metric(&centred, metric, error))
        return false;
    move_metric(metric, UNPLACED_LATITUDE_DEG, 0, layout->latitude_deg, layout->longitude_deg);
    return true;
}

/* Crops near the middle share its sun, so that a --time leaves no seams between them. */
static struct metric_knot place_of_sun(const struct layout *layout, const struct metric *metric)
{
    const struct rect crop = layout->crop, scope = layout->scope;
    const struct grid grid = grid_crop(&layout->whole, scope);
    const struct grid_point cell_m = metric_cell_m(metric);
    const double apart_m =
        hypot((crop.x - scope.x + (crop.width - scope.width) / 2.0) * cell_m.x,
              (crop.y - scope.y + (crop.height - scope.height) / 2.0) * cell_m.y);
    struct metric all;
    struct error unplaced;
    const bool shared = layout_is_cropped(layout) && apart_m < SHARED_SUN_M &&
                        layout_metric(layout, &grid, &all, &unplaced);
    return metric_at(shared ? &all : metric, 0.5, 0.5);
}

bool layout_facts(const struct layout *layout, struct scene_facts *facts, struct error *error)
{
    const struct grid grid = grid_crop(&layout->whole, layout->crop);
    if (!layout_metric(layout, &grid, &facts->metric, error))
        return false;
    const struct metric_knot centre = place_of_sun(layout, &facts->metric);
    facts->width = grid.width;
    facts->height = grid.height;
    facts->georeferenced = true;
    facts->placed = layout->placed;
    facts->on_earth = metric_is_on_earth(&facts->metric);
    memcpy(facts->transform, grid.transform, sizeof grid.transform);
    facts->latitude_deg = centre.latitude_deg;
    facts->longitude_deg = remainder(centre.longitude_deg, 360);
    facts->crs_wkt = (char *)grid.crs_wkt;
    return true;
}

/* A map's own metres and feet count as true, so that 10 gives cells of 10 in UTM. Degrees, and a
 * projection as stretched as Mercator's, are measured on the ground. */
static double cell_length_m(double on_map, double on_ground_m)
{
    const double units_m[] = { 1, 0.3048 };
    for (size_t i = 0; i < COUNT_OF(units_m); i++)
        if (fabs(on_map * units_m[i] / on_ground_m - 1) < 0.05)
            return on_map * units_m[i];
    return on_ground_m;
}

static bool resample(struct layout *layout, double resolution_m, struct error *error)
{
    struct grid *grid = &layout->whole;
    struct metric metric;
    if (!layout_metric(layout, grid, &metric, error))
        return false;
    double *t = grid->transform;
    const struct grid_point ground_m = metric_cell_m(&metric);
    const double across = resolution_m / cell_length_m(hypot(t[1], t[4]), ground_m.x);
    const double down = resolution_m / cell_length_m(hypot(t[2], t[5]), ground_m.y);
    if (!(fmax(grid->width / across, grid->height / down) < GRID_SIDE_MOST))
        return fail(error, "--resolution is in metres, and %g is far too fine for it.",
                    resolution_m);
    *grid = (struct grid){ max_int(1, (int)lround(grid->width / across)),
                           max_int(1, (int)lround(grid->height / down)),
                           { t[0], t[1] * across, t[2] * down, t[3], t[4] * across, t[5] * down },
                           grid->crs_wkt };
    return true;
}

/* The imagery's cells, carried on over all of the DTM. */
static bool take_finer_cells(struct grid *grid, const struct footprint *imagery,
                             struct error *error)
{
    if (imagery->cell.x * imagery->cell.y > 0.99 * grid_cell_area(grid))
        return true;
    const struct grid lattice = {
        .transform = { imagery->box.left, imagery->cell.x, 0, imagery->box.bottom, 0,
                       -imagery->cell.y },
        .crs_wkt = grid->crs_wkt,
    };
    const struct rect cells = cells_in(&lattice, map_box_of_grid(grid));
    *grid = grid_crop(&lattice, cells);
    return max_int(cells.width, cells.height) < GRID_SIDE_MOST ||
           fail(error, "it is too large for cells as fine as the imagery's. Pass --resolution.");
}

static bool choose_crop(struct layout *layout, const char *name, const struct footprint *imagery,
                        const struct numbers *extent, struct error *error)
{
    struct rect *crop = &layout->crop;
    *crop = grid_rect(&layout->whole);
    layout->scope = imagery ? rect_overlap(*crop, cells_in(&layout->whole, imagery->box)) : *crop;
    if (extent->count && !layout_extent(&layout->whole, name, extent, crop, error))
        return false;
    *crop = rect_overlap(*crop, layout->scope);
    if (imagery && rect_is_empty(*crop))
        return fail(error, "the imagery covers %.10g,%.10g,%.10g,%.10g, which is no cell of %s%s.",
                    imagery->box.left, imagery->box.top, imagery->box.right, imagery->box.bottom,
                    name, extent->count ? " inside --extent" : "");
    if (max_int(crop->width, crop->height) > SCENE_SIDE_MOST ||
        rect_cells(*crop) > SCENE_CELLS_MOST)
        return fail(
            error,
            "%s would make a scene of %d x %d cells, and the limit is %d a side and %.0f "
            "billion in all. Crop it with --extent, or coarsen it with --resolution METRES.",
            name, crop->width, crop->height, SCENE_SIDE_MOST, SCENE_CELLS_MOST / 1e9);
    return true;
}

static bool choose_cells(struct layout *layout, const struct footprint *imagery,
                         const struct numbers *resolution_m, struct error *error)
{
    if (max_int(layout->whole.width, layout->whole.height) >= GRID_SIDE_MOST &&
        !resolution_m->count)
        return fail(error, "it has over %d cells a side. Pass --resolution METRES.",
                    GRID_SIDE_MOST);
    if (resolution_m->count)
        return resample(layout, resolution_m->at[0], error);
    return !imagery || take_finer_cells(&layout->whole, imagery, error);
}

bool layout_choose(struct layout *layout, const struct dtm *dtm, const struct footprint *imagery,
                   const struct ground_options *options, const struct numbers *at,
                   struct error *error)
{
    const struct grid *own = dtm_grid(dtm);
    *layout = (struct layout){
        .whole = *own,
        .crs_places_it = own->crs_wkt && grid_is_placed(own),
        .middle = grid_to_map(own, own->width / 2.0, own->height / 2.0),
        .latitude_deg = number_or(at, UNPLACED_LATITUDE_DEG),
        .longitude_deg = at->at[1],
    };
    layout->placed = layout->crs_places_it || at->count;
    if (!choose_cells(layout, imagery, &options->resolution_m, error))
        return fail_at(error, "%s: ", dtm_name(dtm));
    return check_at(at, error) &&
           choose_crop(layout, dtm_name(dtm), imagery, &options->extent, error);
}
