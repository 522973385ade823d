#include "photo/site.h"

#include <stdarg.h>
#include <stdlib.h>

#include "raster/gdal/grid_metric.h"
#include "scene/rect.h"
#include "terrain/horizon/horizon.h"

enum { RELIEF_SIDE = 128, MARGIN_LEAST_CELLS = 192, MARGIN_MOST_CELLS = 1024 };

static bool measure_relief(struct photo_site *site, struct error *error)
{
    const int side = min_int(RELIEF_SIDE, max_int(site->work.width, site->work.height));
    const struct grid grid = site_overview(site, map_box_of_grid(&site->terrain), side);
    LOCAL_PLANES heights = { 0 };
    const bool ok = planes_new(&heights, grid.width, grid.height, 1, error) &&
                    site->heights.read(site->heights.context, &grid, heights.at, error);
    if (ok)
        site->relief_m = percentile(heights.at, plane_cells(&heights), 1) -
                         percentile(heights.at, plane_cells(&heights), 0);
    return ok;
}

bool site_survey(struct photo_site *site, struct grid_point pixel, struct error *error)
{
    const double *t = site->terrain.transform;
    const double cells_a_pixel = fmin(pixel.x / hypot(t[1], t[2]), pixel.y / hypot(t[4], t[5]));
    const int step = (int)clamp(cells_a_pixel / 1.5, 1, 1e6);
    site->work = (struct grid){ (site->terrain.width - 1) / step + 1,
                                (site->terrain.height - 1) / step + 1,
                                { t[0], t[1] * step, t[2] * step, t[3], t[4] * step, t[5] * step },
                                site->terrain.crs_wkt };
    struct metric metric;
    if (!grid_metric(&site->work, &metric, error))
        return false;
    site->centre = metric_at(&metric, 0.5, 0.5);
    site->on_earth = grid_is_placed(&site->work) && metric_is_on_earth(&metric);
    return measure_relief(site, error);
}

void site_record(struct photo_site *site, const char *key, const char *format, ...)
{
    char text[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    g_strdelimit(text, "\n\r", ' ');
    report_remark(site->reporter, REMARK_NOTE, "%s: %s", key, text);
    g_string_append_printf(site->provenance, "%s: %s\n", key, text);
}

/* The ground length of a step on the map. */
static double metres_of(const struct photo_site *site, double x, double y)
{
    const double *t = site->work.transform;
    const struct grid_point step = grid_from_map(&site->work, t[0] + x, t[3] + y);
    const struct cell_axes axes = site->centre.axes;
    return hypot(step.x * axes.column_east_m + step.y * axes.row_east_m,
                 step.x * axes.column_north_m + step.y * axes.row_north_m);
}

struct grid site_overview(const struct photo_site *site, struct grid_box box, int longer_side)
{
    const double across = box.right - box.left, down = box.bottom - box.top;
    const double across_m = metres_of(site, across, 0), down_m = metres_of(site, 0, down);
    const double cells_a_metre = longer_side / fmax(across_m, down_m);
    const int width = (int)clamp(round(across_m * cells_a_metre), 1, longer_side);
    const int height = (int)clamp(round(down_m * cells_a_metre), 1, longer_side);
    return (struct grid){ width,
                          height,
                          { box.left, across / width, 0, box.bottom, 0, -down / height },
                          site->terrain.crs_wkt };
}

bool terrain_crop_open(struct terrain_crop *crop, const struct photo_site *site,
                       const struct grid *grid, struct rect rect, double sun_elevation_deg,
                       struct error *error)
{
    const double *t = grid->transform;
    const double cell_m = fmin(metres_of(site, t[1], t[4]), metres_of(site, t[2], t[5]));
    const double shadow_cells = site->relief_m / tan(radians(sun_elevation_deg)) / cell_m;
    const int margin = (int)clamp(shadow_cells, MARGIN_LEAST_CELLS, MARGIN_MOST_CELLS);
    const struct rect around = rect_overlap(rect_grown(rect, margin), grid_rect(grid));
    const struct grid wider = grid_crop(grid, around);
    *crop =
        (struct terrain_crop){ .grid = grid_crop(grid, rect), .rect = rect_within(rect, around) };
    crop->height_m = allocate(rect_cells(around), sizeof *crop->height_m, error);
    crop->metric = allocate(1, sizeof *crop->metric, error);
    crop->terrain =
        (struct terrain){ around.width, around.height, crop->height_m, .metric = crop->metric };
    return crop->height_m && crop->metric && grid_metric(&wider, crop->metric, error) &&
           site->heights.read(site->heights.context, &wider, crop->height_m, error);
}

void terrain_crop_close(struct terrain_crop *crop)
{
    free(crop->height_m);
    free(crop->metric);
}

bool terrain_crop_light(struct planes *light, const struct terrain_crop *crop, struct sun sun,
                        enum lighting lighting, struct error *error)
{
    LOCAL_PLANES ground = { 0 }, horizon_deg = { 0 };
    bool ok = planes_new(light, crop->rect.width, crop->rect.height, LIGHT_PLANES, error) &&
              ground_measure(&ground, &crop->terrain, crop->rect, lighting == LIGHT_IN_FULL, error);
    if (ok && lighting != LIGHT_BY_SLOPE)
        ok = planes_new(&horizon_deg, light->width, light->height, 1, error) &&
             terrain_horizon(&crop->terrain, crop->rect, sun.azimuth_deg, horizon_deg.at, error);
    if (ok)
        light_on_ground(light, &ground, horizon_deg.at, sun);
    return ok;
}
