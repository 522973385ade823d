#include "cli/spot_print.h"

#include <stdio.h>
#include <string.h>

#include "base/json.h"

static void print_event(const struct spot *spot, const char *name, double unix_s)
{
    if (isnan(unix_s))
        return;
    const struct clock_text clock = spot_clock(spot, unix_s, true);
    const struct sun sun = solar_day_sun(&spot->day, spot->latitude_deg, unix_s);
    const bool noon = unix_s == spot->day.noon_s;
    printf("%-16s%s  %s %.1f", name, clock.time, noon ? "elevation" : "azimuth",
           noon ? sun.elevation_deg : sun.azimuth_deg);
    if (strcmp(clock.date, spot_clock(spot, spot->instant.unix_s, true).date) != 0)
        printf("  on %s", clock.date);
    putchar('\n');
}

static void print_hours(const char *name, const struct sunny_intervals *intervals,
                        const char *if_never)
{
    char text[32];
    hours_text(sunny_intervals_hours(intervals), text, sizeof text);
    printf("%-16s%s", name, text);
    if (intervals->count == 0)
        printf(": %s", if_never);
    else if (intervals->count == 1 && intervals->up_at_start && intervals->up_at_end)
        printf(": the sun does not set");
    putchar('\n');
}

static void print_terrain(const struct spot *spot)
{
    const struct sunny_intervals *intervals = &spot->behind;
    printf("\nBehind the terrain, from %.0f m\n", spot->observer.eye_m);
    printf("%-16s%.2f towards the sun, which %s\n", "skyline",
           skyline_at(&spot->skyline, spot->sun.azimuth_deg),
           spot_sees(spot, spot->sun) ? "shows" : "is hidden");
    print_event(spot, "sunrise", sunny_intervals_first_rise_s(intervals));
    for (int i = 1; i < intervals->count; i++)
        printf("%-16s%s to %s\n", "hidden", spot_clock(spot, intervals->at[i - 1].end_s, true).time,
               spot_clock(spot, intervals->at[i].start_s, true).time);
    print_event(spot, "sunset", sunny_intervals_last_set_s(intervals));
    print_hours("direct sun", intervals, "the sun does not clear the skyline");
}

void spot_print(const struct spot *spot)
{
    char place[48];
    spot_place_text(spot, place, sizeof place);
    const struct clock_text clock = spot_clock(spot, spot->instant.unix_s, true);
    printf("%-16s%s\n", "place", place);
    printf("%-16s%s %s %s\n", "time", clock.date, clock.time, clock.offset);
    printf("%-16s%.4f\n", "azimuth", spot->sun.azimuth_deg);
    printf("%-16s%.4f\n", "elevation", spot->sun.elevation_deg);
    printf("%-16s%.4f\n", "true elevation", spot->sun.true_elevation_deg);
    print_event(spot, "sunrise", sunny_intervals_first_rise_s(&spot->open));
    print_event(spot, "solar noon", spot->day.noon_s);
    print_event(spot, "sunset", sunny_intervals_last_set_s(&spot->open));
    print_hours("daylight", &spot->open, "the sun does not rise");
    if (spot->height_m)
        print_terrain(spot);
}

static double rounded(double value, int decimals)
{
    return round(value * pow(10, decimals)) / pow(10, decimals);
}

/* NaN gives null. */
static void put_time(json_object *object, const char *key, const struct spot *spot, double unix_s)
{
    char text[INSTANT_TEXT_BYTES];
    if (!isnan(unix_s)) {
        const struct instant instant = spot_instant(spot, unix_s);
        instant_format(&instant, text);
    }
    json_put_text(object, key, isnan(unix_s) ? NULL : text);
}

static void put_day(json_object *object, const struct spot *spot,
                    const struct sunny_intervals *intervals)
{
    put_time(object, "sunrise", spot, sunny_intervals_first_rise_s(intervals));
    put_time(object, "sunset", spot, sunny_intervals_last_set_s(intervals));
    json_put_number(object, "hours", rounded(sunny_intervals_hours(intervals), 3));
}

static void put_terrain(json_object *terrain, const struct spot *spot)
{
    json_put_number(terrain, "altitude", rounded(spot->observer.eye_m, 1));
    json_put_number(terrain, "skyline",
                    rounded(skyline_at(&spot->skyline, spot->sun.azimuth_deg), 3));
    json_put_flag(terrain, "sunlit", spot_sees(spot, spot->sun));
    put_day(terrain, spot, &spot->behind);
    json_object *intervals = json_put_array(terrain, "spells");
    for (int i = 0; i < spot->behind.count; i++) {
        json_object *interval = json_put_object(intervals, NULL);
        put_time(interval, "from", spot, spot->behind.at[i].start_s);
        put_time(interval, "to", spot, spot->behind.at[i].end_s);
    }
}

void spot_print_json(const struct spot *spot)
{
    json_object *root = json_object_new_object();
    json_put_number(root, "latitude", spot->latitude_deg);
    json_put_number(root, "longitude", spot->longitude_deg);
    put_time(root, "time", spot, spot->instant.unix_s);
    json_put_number(root, "azimuth", rounded(spot->sun.azimuth_deg, 5));
    json_put_number(root, "elevation", rounded(spot->sun.elevation_deg, 5));
    json_put_number(root, "true_elevation", rounded(spot->sun.true_elevation_deg, 5));
    put_time(root, "noon", spot, spot->day.noon_s);
    put_day(root, spot, &spot->open);
    if (spot->height_m)
        put_terrain(json_put_object(root, "terrain"), spot);
    json_print(stdout, root);
}
