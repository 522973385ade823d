#include "analysis/sun/spot.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "raster/gdal/crs.h"
#include "raster/gdal/gdal.h"
#include "raster/gdal/grid_metric.h"

enum { CELLS_MOST = 600000000 };

bool scene_has_sun(const struct scene *scene, const char *name, struct error *error)
{
    if (scene->facts.perspective)
        return fail(error, "%s is a perspective view. Pass its terrain, or a plan scene.", name);
    if (!scene->facts.placed)
        return fail(
            error, "%s has no place on Earth, so it has no sun. Pass --at LAT,LON or --crs.", name);
    return scene->facts.on_earth ||
           fail(error, "%s is not on the Earth, and the sun's path is known only from there.",
                name);
}

void spot_follow_sun(struct spot *spot)
{
    spot->day = solar_day_near(spot->longitude_deg,
                               instant_solar_noon(&spot->instant, spot->longitude_deg));
    if (spot->instant.date_only)
        spot->instant = spot_instant(spot, round(spot->day.noon_s));
    spot->sun = sun_at(spot->latitude_deg, spot->longitude_deg, spot->instant.unix_s);
    sunny_intervals_find(&spot->day, spot->latitude_deg, NULL, &spot->open);
}

static bool project(const struct spot *spot, const struct grid *grid, struct grid_point *point,
                    struct error *error)
{
    gdal_enter();
    char *wgs84 = crs_from_text("EPSG:4326", error);
    const struct grid here = {
        1, 1, { spot->longitude_deg, 1, 0, spot->latitude_deg, 0, -1 }, wgs84
    };
    struct grid_link link;
    int carried = 0;
    *point = (struct grid_point){ 0, 0 };
    if (wgs84 && grid_link_open(&link, &here, grid)) {
        grid_link_carry(&link, 1, &point->x, &point->y, &carried);
        grid_link_close(&link);
    }
    free(wgs84);
    gdal_leave();
    return carried;
}

/* From the scene's centre, as on a flat map. */
static struct vector offset_m(const struct spot *spot, const struct scene_facts *facts)
{
    const double east_deg = remainder(spot->longitude_deg - scene_place(facts).longitude_deg, 360);
    return (struct vector){
        radians(east_deg) * cos(radians(scene_place(facts).latitude_deg)) * EARTH_RADIUS_M,
        radians(spot->latitude_deg - scene_place(facts).latitude_deg) * EARTH_RADIUS_M, 0
    };
}

/* Counted from the grid's outer corner. */
static bool locate(const struct spot *spot, const struct scene_facts *facts,
                   struct grid_point *point, struct error *error)
{
    struct grid grid = { facts->width, facts->height, .crs_wkt = facts->crs_wkt };
    memcpy(grid.transform, facts->transform, sizeof grid.transform);
    const struct vector offset = offset_m(spot, facts);
    const struct grid_step step =
        grid_step_of(metric_at(&facts->metric, 0.5, 0.5).axes, offset.east, offset.north);
    *point =
        (struct grid_point){ facts->width / 2.0 + step.columns, facts->height / 2.0 + step.rows };
    if (dot(offset, offset) > 0 && facts->georeferenced && grid_is_placed(&grid) &&
        !project(spot, &grid, point, error))
        return false;
    return point->x >= 0 && point->y >= 0 && point->x <= facts->width && point->y <= facts->height;
}

bool spot_stand_on(struct spot *spot, struct scene *scene, const char *name, bool cropped,
                   struct error *error)
{
    const struct scene_facts *facts = &scene->facts;
    struct grid_point point;
    if (!locate(spot, facts, &point, error))
        return fail(error,
                    "%g,%g lies outside %s, whose centre is at %.4f,%.4f. --at takes the latitude "
                    "first, with south and west negative.",
                    spot->latitude_deg, spot->longitude_deg, name, scene_place(facts).latitude_deg,
                    scene_place(facts).longitude_deg);
    if (area(facts->width, facts->height) > CELLS_MOST)
        return fail(error,
                    "%s has over %d million cells, too many to hold for a skyline. Pass "
                    "--extent with a box around the spot: the terrain outside it still counts.",
                    name, CELLS_MOST / 1000000);
    spot->height_m = allocate(area(facts->width, facts->height), sizeof *spot->height_m, error);
    if (!spot->height_m || !scene_read_heights(scene, spot->height_m, error))
        return false;
    const struct terrain terrain = { facts->width, facts->height, spot->height_m,
                                     .metric = &facts->metric };
    if (!observer_init(&spot->observer, &terrain, point.x - 0.5, point.y - 0.5,
                       spot->above_ground_m))
        return fail(error, "%s has no height at %g,%g. Choose a spot outside the void with --at.",
                    name, spot->latitude_deg, spot->longitude_deg);
    observer_skyline(&spot->observer, &spot->skyline);
    if (cropped && scene_has_bank(scene, "horizon") &&
        !observer_add_surroundings(&spot->observer, scene, &spot->skyline, error))
        return false;
    sunny_intervals_find(&spot->day, spot->latitude_deg, &spot->skyline, &spot->behind);
    return true;
}

bool spot_sees(const struct spot *spot, struct sun sun)
{
    return sun.elevation_deg + SUN_RADIUS_DEG >
           (spot->height_m ? skyline_at(&spot->skyline, sun.azimuth_deg) : 0);
}

struct instant spot_instant(const struct spot *spot, double unix_s)
{
    struct instant instant = { .unix_s = unix_s, .offset_s = spot->instant.offset_s };
    struct error already_checked;
    instant_in_zone(&instant, spot->zone, &already_checked);
    return instant;
}

struct clock_text spot_clock(const struct spot *spot, double unix_s, bool seconds)
{
    const struct instant instant = spot_instant(spot, seconds ? unix_s : unix_s + 29.5);
    char written[INSTANT_TEXT_BYTES];
    instant_format(&instant, written);
    const char *time = strchr(written, 'T') + 1, *offset = time + strlen("00:00:00");
    struct clock_text text;
    snprintf(text.date, sizeof text.date, "%.*s", (int)(time - written - 1), written);
    snprintf(text.time, sizeof text.time, "%.*s", seconds ? 8 : 5, time);
    snprintf(text.offset, sizeof text.offset, "UTC%.9s", instant.offset_s ? offset : "");
    return text;
}

void spot_place_text(const struct spot *spot, char *text, size_t bytes)
{
    snprintf(text, bytes, "%.4f %c, %.4f %c", fabs(spot->latitude_deg),
             spot->latitude_deg < 0 ? 'S' : 'N', fabs(spot->longitude_deg),
             spot->longitude_deg < 0 ? 'W' : 'E');
}

void hours_text(double hours, char *text, size_t bytes)
{
    const long minutes = lround(hours * 60);
    snprintf(text, bytes, "%ld h %02ld min", minutes / 60, minutes % 60);
}
