#include "prepare/plan/buildings.h"

#include <glib.h>
#include <stdlib.h>

#include "raster/gdal/grid_metric.h"
#include "raster/vector/features.h"
#include "scene/rect.h"
#include "scene/walls.h"

/* Anything taller is in another unit, or a code for "unknown". */
#define HEIGHT_MOST_M 1000.0

enum { FOOTPRINT_CELLS_MOST = 1 << 26 };

struct building {
    const struct feature *footprint;
    struct rect cells; /* around it */
    bool small;        /* it covers no cell's centre, so `cells` is the one cell at its middle */
    float height_m;
    float foot_m; /* the lowest ground in its cells */
    float roof_m; /* above the datum; NaN until the ground under it is read */
};

struct buildings {
    struct features features;
    struct building *at;
    struct walls *walls;
    double cell_m;
    int count;
};

/* Sets a flag for each of its cells whose centre is inside. Each edge flips all the cells to its
 * right, which leaves courtyards open. Returns how many are set. */
static size_t cover(const struct building *building, bool *inside)
{
    const struct rect cells = building->cells;
    memset(inside, building->small, rect_cells(cells));
    for (int ring = 0; !building->small && ring < building->footprint->part_count; ring++) {
        const struct feature_part *part = &building->footprint->parts[ring];
        for (int i = 0; i < part->count; i++) {
            const struct feature_vertex a = part->at[i], b = part->at[(i + 1) % part->count];
            const int end = (int)ceil(fmax(a.row, b.row) - 0.5);
            for (int row = (int)ceil(fmin(a.row, b.row) - 0.5); row < end; row++) {
                const double x = mix(a.column, b.column, (row + 0.5 - a.row) / (b.row - a.row));
                const int column = max_int((int)ceil(x - 0.5), cells.x);
                if (column < cells.x + cells.width)
                    inside[rect_index(cells, column, row)] ^= true;
            }
        }
    }
    size_t count = 0;
    for (size_t i = 0; i < rect_cells(cells); i++) {
        inside[i] ^= i % (size_t)cells.width && inside[i - 1];
        count += inside[i];
    }
    return count;
}

/* Moves the footprint from the crop's cells to the whole grid's. False when it is out of reach. */
static bool find_cells(const struct site *site, struct feature *footprint, struct rect *cells)
{
    struct grid_box box = { INFINITY, INFINITY, -INFINITY, -INFINITY };
    for (int ring = 0; ring < footprint->part_count; ring++)
        for (int i = 0; i < footprint->parts[ring].count; i++) {
            struct feature_vertex *at = &footprint->parts[ring].at[i];
            at->column += site->layout.crop.x;
            at->row += site->layout.crop.y;
            if (!(fabs(at->column) + fabs(at->row) < GRID_SIDE_MOST))
                return false;
            box = (struct grid_box){ fmin(box.left, at->column), fmin(box.top, at->row),
                                     fmax(box.right, at->column), fmax(box.bottom, at->row) };
        }
    if (box.left > box.right)
        return false;
    const int x = (int)floor(box.left), y = (int)floor(box.top);
    *cells = (struct rect){ x, y, (int)floor(box.right) + 1 - x, (int)floor(box.bottom) + 1 - y };
    return !rect_is_empty(
        rect_overlap(*cells, rect_grown(grid_rect(&site->layout.whole), site->skirt_cells)));
}

/* Footprints that share a fate, for one warning. */
struct footprint_tally {
    int count;
    const struct feature *first;
};

static void tally(struct footprint_tally *tally, const struct feature *footprint)
{
    tally->first = tally->count++ ? tally->first : footprint;
}

struct building_census {
    const char *field;
    struct footprint_tally shapeless, heightless, outside, small;
};

static bool add_building(struct site *site, struct feature *footprint,
                         struct building_census *census, struct error *error)
{
    struct buildings *buildings = site->buildings;
    const struct features *features = &buildings->features;
    struct building building = { footprint, .roof_m = NAN };
    double height_m = 0;
    if (footprint->kind != FEATURE_POLYGON) {
        tally(&census->shapeless, footprint);
        return true;
    }
    if (!feature_number(features, footprint, census->field, &height_m, error))
        return false;
    if (height_m > HEIGHT_MOST_M)
        return fail(error, "%s is %g m high. Give heights in metres above the ground, up to %g.",
                    feature_label(features, footprint).text, height_m, HEIGHT_MOST_M);
    if (!(height_m > 0) || !find_cells(site, footprint, &building.cells)) {
        tally(height_m > 0 ? &census->outside : &census->heightless, footprint);
        return true;
    }
    if (rect_cells(building.cells) > FOOTPRINT_CELLS_MOST)
        return fail(error, "%s spans %d x %d cells, too many for a building. Check its CRS.",
                    feature_label(features, footprint).text, building.cells.width,
                    building.cells.height);
    g_autofree bool *inside = allocate(rect_cells(building.cells), sizeof *inside, error);
    if (!inside)
        return false;
    if (!cover(&building, inside)) {
        const struct rect box = building.cells;
        building.cells = (struct rect){ box.x + box.width / 2, box.y + box.height / 2, 1, 1 };
        building.small = true;
        tally(&census->small, footprint);
    }
    building.height_m = (float)height_m * site->exaggeration;
    buildings->at[buildings->count++] = building;
    return true;
}

static bool refuse_all(const struct site *site, const struct building_census *census,
                       struct error *error)
{
    const char *path = site->buildings->features.path;
    if (census->outside.count)
        return fail(error, "no building of %s stands on %s. Check its CRS with ogrinfo.", path,
                    dtm_name(site->dtm));
    if (!census->heightless.count)
        return fail(error, "%s has no polygons. Buildings need their footprints.", path);
    char fields[200] = "";
    for (int i = 0; i < census->heightless.first->field_count; i++) {
        g_strlcat(fields, i ? ", " : "", sizeof fields);
        g_strlcat(fields, census->heightless.first->fields[i].key, sizeof fields);
    }
    return fail(error,
                "%s has no heights in a field \"%s\". Name the right one with --height-field. "
                "Its fields are: %s.",
                path, census->field, *fields ? fields : "none");
}

static void warn(const struct features *features, struct footprint_tally tally, const char *fate,
                 const struct reporter *reporter)
{
    if (tally.count)
        report_remark(reporter, REMARK_WARNING, "%s %s. That holds for %d of %d footprints.",
                      feature_label(features, tally.first).text, fate, tally.count,
                      features->count);
}

bool buildings_open(struct site *site, const struct scene_facts *facts,
                    const struct ground_options *options, const struct reporter *reporter,
                    struct error *error)
{
    if (!options->buildings)
        return !options->height_field ||
               fail_usage(error, "--height-field names a field of --buildings. Pass that too.");
    struct buildings *buildings = site->buildings = allocate(1, sizeof *buildings, error);
    const struct locator locator = locator_of(facts);
    if (!buildings || !features_read(options->buildings, &locator, &buildings->features, error))
        return false;
    buildings->cell_m = metric_cell_m(&facts->metric).x;
    struct features *features = &buildings->features;
    struct building_census census = { .field = options->height_field ? options->height_field
                                                                     : "height" };
    buildings->at = allocate((size_t)features->count, sizeof *buildings->at, error);
    bool ok = buildings->at != NULL;
    for (int i = 0; ok && i < features->count; i++)
        ok = add_building(site, &features->at[i], &census, error);
    if (!ok || !buildings->count)
        return ok && refuse_all(site, &census, error);
    warn(features, census.shapeless, "is not a polygon, and is left out", reporter);
    warn(features, census.heightless, "has no height above 0, and is left out", reporter);
    warn(features, census.small,
         "is narrower than a cell, and takes one whole cell. A finer --resolution keeps its shape",
         reporter);
    return true;
}

void buildings_close(struct buildings *buildings)
{
    if (!buildings)
        return;
    features_free(&buildings->features);
    free(buildings->walls);
    free(buildings->at);
    free(buildings);
}

/* Its height counts from the mean of all the ground under it, whichever part is being made. */
static bool find_roof(struct site *site, struct building *building, const bool *inside,
                      struct rect rect, const float *bare_m, struct error *error)
{
    const struct rect cells = building->cells;
    const struct grid grid = grid_crop(&site->layout.whole, cells);
    g_autofree float *under_m = allocate(rect_cells(cells), sizeof *under_m, error);
    if (under_m && rect_contains(rect, cells))
        rect_copy(under_m, cells, bare_m, rect, sizeof *under_m);
    else if (!under_m || !site_read_grid(site, &grid, under_m, error))
        return false;
    double sum_m = 0, count = 0;
    building->foot_m = INFINITY;
    for (size_t i = 0; i < rect_cells(cells); i++) {
        building->foot_m = min_float(building->foot_m, under_m[i]);
        if (inside[i] && !isnan(under_m[i])) {
            sum_m += under_m[i];
            count++;
        }
    }
    building->roof_m = count > 0 ? (float)(sum_m / count) + building->height_m : -INFINITY;
    return true;
}

bool buildings_raise(struct site *site, struct rect rect, const float *bare_m, float *height_m,
                     struct error *error)
{
    for (int i = 0; i < site->buildings->count; i++) {
        struct building *building = &site->buildings->at[i];
        const struct rect both = rect_overlap(building->cells, rect);
        if (rect_is_empty(both))
            continue;
        g_autofree bool *inside = allocate(rect_cells(building->cells), sizeof *inside, error);
        if (!inside)
            return false;
        cover(building, inside);
        if (isnan(building->roof_m) && !find_roof(site, building, inside, rect, bare_m, error))
            return false;
        for (int row = both.y; row < both.y + both.height; row++)
            for (int column = both.x; column < both.x + both.width; column++) {
                float *here_m = &height_m[rect_index(rect, column, row)];
                if (inside[rect_index(building->cells, column, row)])
                    *here_m = max_float(*here_m, building->roof_m);
            }
    }
    return true;
}

static void add_walls(const struct site *site, const struct building *building, int ring,
                      struct walls *walls)
{
    const struct grid *whole = &site->layout.whole;
    const struct feature_part *part = &building->footprint->parts[ring];
    struct wall *first = walls->at + walls->count;
    double twice_area = 0;
    for (int i = 0; i < part->count; i++) {
        const struct feature_vertex a = part->at[i], b = part->at[(i + 1) % part->count];
        const struct grid_point from = grid_to_map(whole, a.column, a.row);
        const struct grid_point to = grid_to_map(whole, b.column, b.row);
        if (from.x == to.x && from.y == to.y)
            continue;
        walls->at[walls->count++] = (struct wall){
            from.x, from.y, to.x, to.y, building->foot_m - site->buildings->cell_m, building->roof_m
        };
        twice_area +=
            (from.x - first->from_x) * (to.y - from.y) - (from.y - first->from_y) * (to.x - from.x);
    }
    const bool backward = (twice_area > 0) != (ring == 0); /* a courtyard runs clockwise */
    for (struct wall *wall = first; backward && wall < walls->at + walls->count; wall++)
        *wall = (struct wall){ wall->to_x,   wall->to_y,   wall->from_x,
                               wall->from_y, wall->foot_m, wall->roof_m };
}

static bool is_shown(const struct site *site, const struct building *building)
{
    return isfinite(building->roof_m) &&
           !rect_is_empty(rect_overlap(building->cells, site->layout.crop));
}

const struct walls *buildings_walls(const struct site *site, struct error *error)
{
    struct buildings *buildings = site->buildings;
    const struct building *end = buildings->at + buildings->count;
    size_t count = 0;
    for (const struct building *one = buildings->at; one < end; one++)
        for (int ring = 0; is_shown(site, one) && ring < one->footprint->part_count; ring++)
            count += (size_t)one->footprint->parts[ring].count;
    if (count > WALLS_MOST)
        return fail_null(error,
                         "%s has over %d million walls here. Crop the terrain with --extent.",
                         buildings->features.path, WALLS_MOST / 1000000);
    buildings->walls = allocate(1, sizeof(struct walls) + count * sizeof(struct wall), error);
    for (const struct building *one = buildings->at; buildings->walls && one < end; one++)
        for (int ring = 0; is_shown(site, one) && ring < one->footprint->part_count; ring++)
            add_walls(site, one, ring, buildings->walls);
    return buildings->walls;
}
