#include "analysis/sun/spot.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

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
    if (spot->height_m)
        sunny_intervals_find(&spot->day, spot->latitude_deg, &spot->skyline, &spot->behind);
}

bool spot_stand_on(struct spot *spot, const struct vantage *vantage, struct grid_point cell,
                   struct error *error)
{
    if (!vantage_stand(vantage, cell, spot->above_ground_m, &spot->observer))
        return fail(error, "%s has no height at %g,%g. Choose a spot outside the void with --at.",
                    vantage->name, spot->latitude_deg, spot->longitude_deg);
    if (!vantage_skyline(vantage, &spot->observer, 1, &spot->skyline, error))
        return false;
    spot->height_m = vantage->height_m;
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
