/* Lays a weather file over a period, as spells with no hole between them. */
#include <glib.h>
#include <stdio.h>
#include <time.h>

#include "analysis/insolation/daylight.h"
#include "base/maths.h"
#include "scene/metric.h"

enum { SUN_STEP_S = 300, GAP_STEP_S = 1800, GAPS_NAMED = 3, FAR_KM = 100 };

static const double NEIGHBOURS_S = 7 * DAY_S; /* a gap is filled from this far to each side */

/* A span, and the sun's means over it. */
struct sunlit_span {
    double start_s, end_s;
    const struct weather_record *record; /* NULL in a gap */
    struct sun sun;                      /* while it is up */
    double daylit, level_share;
    double global_sum, top_sum; /* J/m2 in measured spans before this: as read, and without air */
};

struct laying {
    const struct weather *weather;
    const struct weather_use *use;
    struct station station;
    struct solar_day day;
    GArray *spans;
    double reached_s;
};

static void add_span(struct laying *laying, double end_s, const struct weather_record *record)
{
    struct sunlit_span span = { laying->reached_s, end_s, record, .sun.distance_au = 1 };
    const int suns = (int)ceil((end_s - span.start_s) / SUN_STEP_S);
    for (int i = 0; i < suns; i++) {
        const struct sun_fix fix =
            solar_day_follow(&laying->day, mix(span.start_s, end_s, (i + 0.5) / suns));
        const struct sun sun = station_sun(&laying->station, &fix);
        span.sun.distance_au = sun.distance_au;
        span.daylit += sun.elevation_deg > 0 ? 1.0 / suns : 0;
        span.level_share += fmax(0, sin(radians(sun.elevation_deg))) / suns;
    }
    if (span.daylit > 0)
        span.sun.elevation_deg = degrees(asin(fmin(span.level_share / span.daylit, 1)));
    g_array_append_val(laying->spans, span);
    laying->reached_s = end_s;
}

static void add_gap(struct laying *laying, double end_s)
{
    while (laying->reached_s < end_s)
        add_span(laying, fmin(laying->reached_s + GAP_STEP_S, end_s), NULL);
}

/* A logger's clock may jitter, so a hole under half a step is no gap. */
static void add_record(struct laying *laying, const struct weather_record *record, double middle_s)
{
    const double half_s = laying->weather->step_s / 2;
    if (middle_s + half_s <= laying->reached_s + 0.5 ||
        middle_s - half_s >= laying->use->end_s + NEIGHBOURS_S)
        return;
    if (middle_s - 2 * half_s > laying->reached_s)
        add_gap(laying, middle_s - half_s);
    add_span(laying, middle_s + half_s, record);
}

static int year_of(double unix_s)
{
    const time_t whole_s = (time_t)unix_s;
    struct tm date = { 0 };
    gmtime_r(&whole_s, &date);
    return date.tm_year + 1900;
}

/* Adds the records whose middles lie in a day, moved by `shift_s`. */
static void add_day(struct laying *laying, double start_s, double shift_s)
{
    const struct weather *weather = laying->weather;
    int first = 0, high = weather->count;
    while (first < high) {
        const int middle = first + (high - first) / 2;
        if (weather->records[middle].middle_s < start_s)
            first = middle + 1;
        else
            high = middle;
    }
    for (int i = first; i < weather->count && weather->records[i].middle_s < start_s + DAY_S; i++)
        add_record(laying, &weather->records[i], weather->records[i].middle_s + shift_s);
}

static bool has_record_near(const struct weather *weather, double unix_s)
{
    for (int i = 0; i < weather->count; i++)
        if (fabs(weather->records[i].middle_s - unix_s) < DAY_S / 4.0)
            return true;
    return false;
}

/* Each day, from solar midnight, takes the file's day of the same date. A file without a leap day
 * gives 28 February twice. */
static void lay_on_any_year(struct laying *laying)
{
    const struct weather *weather = laying->weather;
    const double to_midnight_s = -DAY_S / 2.0 - remainder(laying->use->longitude_deg, 360) * 240;
    const double first_s = weather->records[0].middle_s;
    const double first_noon_s = (floor(laying->reached_s / DAY_S) - 0.5) * DAY_S;
    for (int day = 0; first_noon_s + day * (double)DAY_S < laying->use->end_s + NEIGHBOURS_S;
         day++) {
        const double noon_s = first_noon_s + day * (double)DAY_S;
        const bool leap_day = weather_in_year(noon_s, 1) == weather_in_year(noon_s - DAY_S, 1);
        double own_s = weather_in_year(noon_s, weather->typical ? TYPICAL_YEAR : year_of(first_s));
        if (!weather->typical && own_s + to_midnight_s + DAY_S / 2.0 < first_s)
            own_s = weather_in_year(noon_s, year_of(first_s) + 1);
        if (leap_day && !has_record_near(weather, own_s + to_midnight_s + DAY_S / 2.0))
            own_s -= DAY_S;
        add_day(laying, own_s + to_midnight_s, noon_s - own_s);
    }
}

static void lay_records(struct laying *laying, const struct reporter *reporter)
{
    const struct weather *weather = laying->weather;
    const struct weather_use *use = laying->use;
    const double first_s = weather->records[0].middle_s;
    const double last_s = weather->records[weather->count - 1].middle_s;
    const bool stands_in =
        !weather->typical && fabs(last_s - first_s - 365.5 * DAY_S) < 1.5 * DAY_S &&
        (last_s < use->start_s + DAY_S / 2.0 || first_s > use->end_s - DAY_S / 2.0);
    if (stands_in)
        report_remark(reporter, REMARK_NOTE, "%s holds another year, and is taken as typical.",
                      use->name);
    if (weather->typical || stands_in)
        lay_on_any_year(laying);
    else
        for (int i = 0; i < weather->count; i++)
            add_record(laying, &weather->records[i], weather->records[i].middle_s);
    add_gap(laying, use->end_s);
}

static double global_w_m2(const struct sunlit_span *span)
{
    const struct weather_record *record = span->record;
    return isnan(record->global) ? record->diffuse + record->beam * span->level_share
                                 : record->global;
}

/* Open level ground gets exactly the global light. Under a low sun that would magnify small errors
 * into the beam, so what is implausible there counts as diffuse. */
static struct irradiance split(const struct sunlit_span *span, double global)
{
    const double top = above_the_air_w_m2(span->sun), level = span->level_share;
    const double beam = span->record ? span->record->beam : NAN;
    const double diffuse = span->record ? span->record->diffuse : NAN;
    if (level <= 0)
        return (struct irradiance){ 0, global };
    const double level_beam =
        !isnan(diffuse) ? global - diffuse
        : !isnan(beam)  ? beam * level
                        : global * (1 - diffuse_share(global / (top * fmax(level, 0.065))));
    const struct clear_air purest = { 4000, 0.1, 0, 0 };
    const double most = isnan(beam) ? 1.2 * clear_air_irradiance(&purest, span->sun).beam_w_m2
                                    : 1.2 * beam / span->daylit + 20;
    const double kept = clamp(fmin(level_beam, global) / level, 0, fmin(most, top));
    return (struct irradiance){ kept, fmax(0, global - kept * level) };
}

/* The clearness of the measured days around a gap, or else of all. */
static double clearness_near(const struct sunlit_span *spans, int count, int gap, int window[2])
{
    while (spans[window[0]].end_s < spans[gap].start_s - NEIGHBOURS_S)
        window[0]++;
    while (window[1] < count - 1 && spans[window[1]].start_s < spans[gap].end_s + NEIGHBOURS_S)
        window[1]++;
    const struct sunlit_span *first = &spans[window[0]], *last = &spans[window[1]];
    if (last->top_sum - first->top_sum < 1e7) {
        first = spans;
        last = spans + count - 1;
    }
    return fmin((last->global_sum - first->global_sum) / fmax(last->top_sum - first->top_sum, 1),
                0.85);
}

/* Returns the share of the measured light that fell while the sun was down. */
static double make_spells(struct daylight *daylight, struct sunlit_span *spans)
{
    const double albedo =
        isnan(daylight->ground_albedo) ? GROUND_ALBEDO_BARE : daylight->ground_albedo;
    double global_sum = 0, top_sum = 0, night_sum = 0;
    for (struct sunlit_span *span = spans; span < spans + daylight->spell_count; span++) {
        const double measured_s = span->record ? span->end_s - span->start_s : 0;
        const double global = span->record ? global_w_m2(span) : 0;
        span->global_sum = global_sum;
        span->top_sum = top_sum;
        global_sum += measured_s * global;
        top_sum += measured_s * above_the_air_w_m2(span->sun) * span->level_share;
        night_sum += span->daylit > 0 || global < 20 ? 0 : measured_s * global;
    }
    int window[2] = { 0 };
    for (int i = 0; i < daylight->spell_count; i++) {
        const struct sunlit_span *span = &spans[i];
        const double global = span->record
                                  ? global_w_m2(span)
                                  : clearness_near(spans, daylight->spell_count, i, window) *
                                        above_the_air_w_m2(span->sun) * span->level_share;
        daylight->spells[i] = (struct weather_spell){
            span->end_s, sky_light_of(split(span, global), span->sun, span->level_share, albedo),
            (float)span->daylit, span->record != NULL
        };
    }
    return night_sum / fmax(global_sum, 1);
}

static void append_time(GString *text, const char *before, double unix_s)
{
    char written[INSTANT_TEXT_BYTES];
    instant_format(&(struct instant){ .unix_s = unix_s }, written);
    g_string_append_printf(text, "%s%.16sZ", before, written);
}

static void report_gaps(const struct laying *laying, const struct reporter *reporter)
{
    const struct sunlit_span *spans = (const void *)laying->spans->data;
    const struct weather_use *use = laying->use;
    GString *list = g_string_new("");
    double all_h = 0;
    int gaps = 0;
    for (guint i = 0; i < laying->spans->len; i++) {
        const double start_s = fmax(spans[i].start_s, use->start_s);
        double end_s = start_s, hours = 0;
        for (; i < laying->spans->len && !spans[i].record; i++) {
            end_s = fmin(spans[i].end_s, use->end_s);
            hours += fmax(0, end_s - fmax(spans[i].start_s, start_s)) * spans[i].daylit / 3600;
        }
        all_h += hours;
        if (hours > 0 && gaps++ < GAPS_NAMED) {
            append_time(list, gaps > 1 ? ", " : "", start_s);
            append_time(list, " to ", end_s);
        }
    }
    if (gaps)
        report_remark(
            reporter, REMARK_WARNING,
            "%s is missing %.1f hours of daylight in %d gap%s: %s%s. Gaps get the "
            "clearness of the days around them, and a sum that is over half gap is left out.",
            use->name, all_h, gaps, gaps > 1 ? "s" : "", list->str,
            gaps > GAPS_NAMED ? " and more" : "");
    g_string_free(list, true);
}

static void report_doubts(const struct laying *laying, double night_share,
                          const struct reporter *reporter)
{
    const struct weather *weather = laying->weather;
    const struct weather_use *use = laying->use;
    const double cosine = dot(direction_towards(weather->longitude_deg, weather->latitude_deg),
                              direction_towards(use->longitude_deg, use->latitude_deg));
    const double away_km = isnan(cosine) ? 0 : acos(clamp(cosine, -1, 1)) * EARTH_RADIUS_M / 1000;
    if (away_km > FAR_KM)
        report_remark(reporter, REMARK_WARNING, "%s is the weather of %.2f,%.2f, %.0f km away.",
                      use->name, weather->latitude_deg, weather->longitude_deg, away_km);
    if (weather->zone_assumed)
        report_remark(reporter, REMARK_WARNING,
                      "the times in %s have no offset, and are read as UTC. Pass --zone if they "
                      "are local.",
                      use->name);
    if (night_share > 0.003)
        report_remark(reporter, REMARK_WARNING,
                      "%.1f%% of the light in %s falls while the sun is down here. Check its "
                      "place, --zone and --weather-stamp.",
                      100 * night_share, use->name);
}

static bool refuse_period(const struct weather *weather, const char *name, struct error *error)
{
    GString *span = g_string_new("");
    append_time(span, "", weather->records[0].middle_s);
    append_time(span, " to ", weather->records[weather->count - 1].middle_s);
    error_set(error, false, "%s has no weather in that period. It runs from %s%s.", name, span->str,
              weather->typical ? ", in any year" : "");
    g_string_free(span, true);
    return false;
}

bool daylight_take_weather(struct daylight *daylight, const struct weather *weather,
                           const struct weather_use *use, const struct reporter *reporter,
                           struct error *error)
{
    struct laying laying = { weather,
                             use,
                             station_at(use->latitude_deg, use->longitude_deg),
                             { .longitude_deg = use->longitude_deg, .noon_s = NAN },
                             g_array_new(false, false, sizeof(struct sunlit_span)),
                             use->start_s - NEIGHBOURS_S };
    lay_records(&laying, reporter);
    daylight->spells = allocate(laying.spans->len, sizeof *daylight->spells, error);
    bool ok = daylight->spells != NULL;
    if (ok) {
        daylight->spell_count = (int)laying.spans->len;
        report_doubts(&laying, make_spells(daylight, (void *)laying.spans->data), reporter);
        ok = daylight_coverage(daylight, use->start_s, use->end_s) > 0 ||
             refuse_period(weather, use->name, error);
    }
    if (ok)
        report_gaps(&laying, reporter);
    g_array_free(laying.spans, true);
    return ok;
}
