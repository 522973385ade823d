#include "optics/sun/sunny_intervals.h"

#include "base/maths.h"

enum { SEARCH_STEP_S = 15, HALVINGS = 8 };

static const double ALMANAC_HORIZON_DEG = -50.0 / 60;

struct sun_search {
    const struct solar_day *day;
    double latitude_deg;
    const struct skyline *skyline;
};

double skyline_at(const struct skyline *skyline, double azimuth_deg)
{
    const double place = (azimuth_deg / 360 - floor(azimuth_deg / 360)) * SKYLINE_AZIMUTHS;
    const int before = (int)place;
    return mix(skyline->elevation_deg[before % SKYLINE_AZIMUTHS],
               skyline->elevation_deg[(before + 1) % SKYLINE_AZIMUTHS], place - before);
}

static bool sun_shows(const struct sun_search *search, double unix_s)
{
    const struct sun sun = solar_day_sun(search->day, search->latitude_deg, unix_s);
    if (!search->skyline)
        return sun.true_elevation_deg > ALMANAC_HORIZON_DEG;
    return sun.elevation_deg + SUN_RADIUS_DEG > skyline_at(search->skyline, sun.azimuth_deg);
}

static double change_between(const struct sun_search *search, double before_s, double after_s)
{
    const bool shown_before = sun_shows(search, before_s);
    for (int i = 0; i < HALVINGS; i++) {
        const double middle_s = (before_s + after_s) / 2;
        *(sun_shows(search, middle_s) == shown_before ? &before_s : &after_s) = middle_s;
    }
    return (before_s + after_s) / 2;
}

void sunny_intervals_find(const struct solar_day *day, double latitude_deg,
                          const struct skyline *skyline, struct sunny_intervals *intervals)
{
    const struct sun_search search = { day, latitude_deg, skyline };
    const double start_s = day->noon_s - DAY_S / 2.0;
    bool shown = sun_shows(&search, start_s);
    *intervals =
        (struct sunny_intervals){ .count = shown, .at[0].start_s = start_s, .up_at_start = shown };
    for (int since_s = SEARCH_STEP_S; since_s <= DAY_S; since_s += SEARCH_STEP_S) {
        const double now_s = start_s + since_s;
        if (sun_shows(&search, now_s) == shown)
            continue;
        const double change_s = change_between(&search, now_s - SEARCH_STEP_S, now_s);
        shown = !shown;
        if (!shown)
            intervals->at[intervals->count - 1].end_s = change_s;
        else if (intervals->count < SUNNY_INTERVALS_MOST) /* or else the last interval runs on */
            intervals->at[intervals->count++].start_s = change_s;
    }
    intervals->up_at_end = shown;
    if (shown)
        intervals->at[intervals->count - 1].end_s = start_s + DAY_S;
}

double sunny_intervals_hours(const struct sunny_intervals *intervals)
{
    double sum_s = 0;
    for (int i = 0; i < intervals->count; i++)
        sum_s += intervals->at[i].end_s - intervals->at[i].start_s;
    return sum_s / 3600;
}

double sunny_intervals_first_rise_s(const struct sunny_intervals *intervals)
{
    const int first = intervals->up_at_start;
    return first < intervals->count ? intervals->at[first].start_s : NAN;
}

double sunny_intervals_last_set_s(const struct sunny_intervals *intervals)
{
    const int last = intervals->count - 1 - intervals->up_at_end;
    return last >= 0 ? intervals->at[last].end_s : NAN;
}
