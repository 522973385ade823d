#include "analysis/sun/dates.h"

static void put_event(struct spreadsheet *sheet, const struct spot *spot, double unix_s)
{
    const bool happens = !isnan(unix_s);
    spreadsheet_text(sheet, happens ? spot_clock(spot, unix_s, true).time : NULL);
    spreadsheet_number(
        sheet, happens ? solar_day_sun(&spot->day, spot->latitude_deg, unix_s).azimuth_deg : NAN,
        2);
}

void dates_list(const struct spot *spot, int days, struct spreadsheet *sheet)
{
    static const char *const COLUMNS[] = { "date",   "zone",           "sunrise", "sunrise_azimuth",
                                           "sunset", "sunset_azimuth", "hours",   "open_hours",
                                           NULL };
    struct spot each = *spot;
    spreadsheet_head(sheet, COLUMNS);
    for (int i = 0; i < days; i++) {
        each.instant.unix_s = spot->day.noon_s + (double)i * DAY_S;
        spot_follow_sun(&each);
        const struct sunny_intervals *sunny = each.height_m ? &each.behind : &each.open;
        const struct clock_text noon = spot_clock(&each, each.day.noon_s, true);
        spreadsheet_text(sheet, noon.date);
        spreadsheet_text(sheet, noon.offset);
        put_event(sheet, &each, sunny_intervals_first_rise_s(sunny));
        put_event(sheet, &each, sunny_intervals_last_set_s(sunny));
        spreadsheet_number(sheet, sunny_intervals_hours(sunny), 3);
        spreadsheet_number(sheet, sunny_intervals_hours(&each.open), 3);
    }
}

bool landmark_find(struct landmark *landmark, const struct spot *spot,
                   const struct vantage *vantage, const struct place *place,
                   const struct reporter *reporter, struct error *error)
{
    const struct locator locator = locator_of(vantage->facts);
    struct grid_point cell;
    struct observer there;
    if (!place_on_grid(&locator, "--behind", place, &cell, error))
        return false;
    const bool on_ground = vantage_stand(vantage, cell, 0, &there);
    if (!on_ground && !place->lettered)
        return place_refuse_outside(&locator, "--behind", error);
    const struct metric_knot knot =
        metric_at(there.terrain.metric, (there.column + 0.5) / there.terrain.width,
                  (there.row + 0.5) / there.terrain.height);
    const struct place degrees_of =
        place->lettered ? *place
                        : (struct place){ 2, { knot.longitude_deg, knot.latitude_deg }, true };
    const struct station from = station_at(spot->latitude_deg, spot->longitude_deg);
    const struct station to = station_at(degrees_of.at[1], degrees_of.at[0]);
    const double height_m = place->count == 3 ? place->at[2] : there.eye_m;
    struct sun_fix line;
    for (int i = 0; i < 3; i++)
        line.at_m[i] =
            to.place_m[i] + height_m * to.axes[2][i] - spot->observer.eye_m * from.axes[2][i];
    const struct sun seen = station_sun(&from, &line);
    const double skyline_deg = skyline_at(&spot->skyline, seen.azimuth_deg);
    const bool known = on_ground || place->count == 3;
    *landmark =
        (struct landmark){ seen.azimuth_deg, known ? seen.true_elevation_deg : skyline_deg };
    if (!known || skyline_deg > landmark->elevation_deg + 0.1) {
        report_remark(reporter, REMARK_WARNING,
                      "%s %s, so these are the days for the skyline in its direction.",
                      place_text(place).text,
                      known ? "lies under the skyline" : "has no height in the terrain");
        landmark->elevation_deg = skyline_deg;
    }
    return true;
}

static double apart_deg(const struct solar_day *day, double latitude_deg, double unix_s,
                        struct vector towards)
{
    const struct sun sun = solar_day_sun(day, latitude_deg, unix_s);
    return degrees(
        acos(clamp(dot(direction_towards(sun.azimuth_deg, sun.elevation_deg), towards), -1, 1)));
}

static double nearest_moment_s(const struct solar_day *day, double latitude_deg,
                               struct vector towards)
{
    double best_s = day->noon_s;
    for (int step_s = DAY_S / 24; step_s > 0; step_s /= 8) {
        const double centre_s = best_s;
        double least_deg = INFINITY;
        for (int i = -12; i <= 12; i++) {
            const double here_deg = apart_deg(day, latitude_deg, centre_s + i * step_s, towards);
            best_s = here_deg < least_deg ? centre_s + i * step_s : best_s;
            least_deg = fmin(least_deg, here_deg);
        }
    }
    return best_s;
}

int dates_list_behind(const struct spot *spot, int days, const struct landmark *landmark,
                      struct spreadsheet *sheet)
{
    static const char *const COLUMNS[] = { "date",    "zone",      "time", "event",
                                           "azimuth", "elevation", "miss", NULL };
    const struct vector towards = direction_towards(landmark->azimuth_deg, landmark->elevation_deg);
    int found = 0;
    spreadsheet_head(sheet, COLUMNS);
    for (int i = 0; i < days; i++) {
        const struct solar_day day =
            solar_day_near(spot->longitude_deg, spot->day.noon_s + (double)i * DAY_S);
        const double unix_s = nearest_moment_s(&day, spot->latitude_deg, towards);
        const double miss_deg = apart_deg(&day, spot->latitude_deg, unix_s, towards);
        if (miss_deg > SUN_RADIUS_DEG)
            continue;
        const struct sun sun = solar_day_sun(&day, spot->latitude_deg, unix_s);
        const struct clock_text clock = spot_clock(spot, unix_s, true);
        spreadsheet_text(sheet, clock.date);
        spreadsheet_text(sheet, clock.offset);
        spreadsheet_text(sheet, clock.time);
        spreadsheet_text(sheet, unix_s < day.noon_s ? "sunrise" : "sunset");
        spreadsheet_number(sheet, sun.azimuth_deg, 2);
        spreadsheet_number(sheet, sun.elevation_deg, 2);
        spreadsheet_number(sheet, miss_deg, 2);
        found++;
    }
    return found;
}
