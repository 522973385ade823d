#include "analysis/insolation/task.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "analysis/insolation/maps.h"
#include "analysis/insolation/site_chart.h"
#include "analysis/insolation/site_table.h"
#include "analysis/sun/spot.h"
#include "host/host.h"
#include "raster/write/picture.h"
#include "time/given.h"

enum { STEP_MOST_S = 2 * 3600, SUBTITLE_BYTES = 400 };

#define AT(field) offsetof(struct insolation_options, field)

const struct option insolation_option_table[] = {
    { "date", "DATE", "one whole day, as in 2026-12-21", AT(date), .kind = OPTION_TEXT },
    { "from", "T", "the first day of a range, or a time to start at", AT(from),
      .kind = OPTION_TEXT },
    { "to", "T", "the last day, which counts, or a time to stop at", AT(to), .kind = OPTION_TEXT },
    { "zone", "ZONE", "the time zone of a time with no offset, as in Europe/Zurich", AT(zone),
      .kind = OPTION_TEXT },
    { "per", "hour|day|month|year", "a row or bands for each (sites: month; maps: one total)",
      AT(per), .kind = OPTION_CHOICE },
    { "step", "SPAN", "the time between suns, up to 2h (1m, or more over months)", AT(step),
      .kind = OPTION_TEXT },
    { "quantity", "hours|energy|direct|diffuse|reflected|global",
      "what to map (GeoTIFF: all; a picture: hours)", AT(quantity), .kind = OPTION_CHOICE },
    { "threads", "N", "how many cores to use (all)", AT(threads), OPTION_INTEGER, .low = 1,
      .high = THREADS_MOST },
    { "output", "FILE", "maps as GeoTIFF, sites as CSV, or a picture of either", AT(output),
      .kind = OPTION_TEXT },
    { "json", NULL, "print JSON", AT(json), .kind = OPTION_FLAG },
    { 0 },
};

const struct option insolation_site_option_table[] = {
    { "site", "PLACE", "one site, as X,Y or 46.8N,9.8E", AT(site), OPTION_PLACE, .most = 2 },
    { "sites", "FILE", "the points of a CSV or vector file", AT(sites), .kind = OPTION_TEXT },
    { "tilt", "DEG", "of a plane, from level (the ground's own slope)", AT(tilt_deg),
      OPTION_NUMBERS, 1, 1, 0, 90 },
    { "facing", "DEG", "its azimuth, clockwise from north (the equator)", AT(facing_deg),
      OPTION_NUMBERS, 1, 1, -360, 360 },
    { "above-ground", "METRES", "the height of a roof or a mast (0)", AT(above_ground_m),
      OPTION_NUMBERS, 1, 1, 0, 20000 },
    { "chart", "FILE", "also draw the table, as PNG or JPEG", AT(chart), .kind = OPTION_TEXT },
    { 0 },
};

const struct option insolation_sky_option_table[] = {
    { "weather", "FILE", "EPW, PVGIS CSV or a CSV of time,ghi (a clear sky)", AT(weather),
      .kind = OPTION_TEXT },
    { "weather-stamp", "start|middle|end", "where a plain CSV's times lie in their steps (middle)",
      AT(stamp), .kind = OPTION_CHOICE },
    { "ground-albedo", "SHARE",
      "of the landscape (0.2; more under a clear sky where snow is usual)", AT(ground_albedo),
      OPTION_NUMBERS, 1, 1, 0, 1 },
    { "water", "CM", "precipitable water of the clear air (what is usual)", AT(water_cm),
      OPTION_NUMBERS, 1, 1, 0, 10 },
    { "aerosol", "DEPTH", "its aerosol optical depth at 550 nm (what is usual)", AT(aerosol_depth),
      OPTION_NUMBERS, 1, 1, 0, 2 },
    { "turbidity", "LINKE", "a simpler clear sky: 2 for mountains, 3 for the country, 5 for a city",
      AT(turbidity), OPTION_NUMBERS, 1, 1, 1, 10 },
    { 0 },
};

static bool check_options(const struct insolation_task *job, struct error *error)
{
    const struct insolation_options *options = job->options;
    const bool air = options->water_cm.count || options->aerosol_depth.count;
    if (options->site.count && options->sites)
        return fail_usage(error, "pass either --site or --sites.");
    if (!job->for_sites && (options->tilt_deg.count || options->facing_deg.count ||
                            options->above_ground_m.count || options->chart))
        return fail_usage(error, "--tilt, --facing, --above-ground and --chart are for sites. Pass "
                                 "--site PLACE or --sites FILE.");
    if (options->facing_deg.count && !options->tilt_deg.count && !options->sites)
        return fail_usage(error, "--facing needs a plane. Pass --tilt too.");
    if (job->for_sites && options->quantity)
        return fail_usage(error, "--quantity is for maps. A site's table has every quantity.");
    if (air + !!options->turbidity.count + !!options->weather > 1)
        return fail_usage(error,
                          "choose one sky: --weather, --turbidity, or --water and --aerosol.");
    return !options->stamp || options->weather ||
           fail_usage(error, "--weather-stamp needs --weather FILE.");
}

/* The days of the weather if it has dates, or else this year. */
static bool choose_period(struct insolation_task *job, struct error *error)
{
    const struct weather *weather = &job->weather;
    if (weather->count && !weather->typical) {
        job->first.unix_s = weather->records[0].middle_s - weather->step_s / 2;
        job->last.unix_s = weather->records[weather->count - 1].middle_s + weather->step_s / 2;
        return true;
    }
    const struct instant now = { .unix_s = (double)time(NULL) };
    job->first.date_only = job->last.date_only = true;
    const bool ok = midnight_after(&now, PER_YEAR, 0, NULL, &job->first.unix_s, error) &&
                    midnight_after(&now, PER_YEAR, 1, NULL, &job->last.unix_s, error);
    job->last.unix_s -= DAY_S;
    return ok;
}

static bool read_times(struct insolation_task *job, struct error *error)
{
    const struct insolation_options *options = job->options;
    if (options->step && !duration_parse(options->step, &job->period.step_s, error))
        return false;
    if (job->period.step_s > STEP_MOST_S)
        return fail_usage(error,
                          "--step %s would miss most of the sun's path. Give at most 2h, or leave "
                          "it out: long periods are quick without it.",
                          options->step);
    if (!options->date && !options->from && !options->to && (job->for_sites || options->weather))
        return choose_period(job, error);
    if (options->date ? options->from || options->to : !options->from || !options->to)
        return fail_usage(error,
                          "insolation needs a period. Pass either --date 2026-12-21, or both "
                          "--from and --to.");
    const char *from = options->date ? options->date : options->from;
    const char *to = options->date ? options->date : options->to;
    return given_day_or_instant(from, options->zone, job->reporter, &job->first, error) &&
           given_day_or_instant(to, options->zone, job->reporter, &job->last, error) &&
           (!options->date || job->first.date_only ||
            fail_usage(error, "--date takes a day with no time. For part of a day, pass --from "
                              "and --to."));
}

static bool choose_output(struct insolation_task *job, struct error *error)
{
    const struct insolation_options *options = job->options;
    const char *path = options->output;
    if (options->chart && !picture_check_path(options->chart, SAMPLES_DISPLAY, error))
        return false;
    if (!path)
        return job->for_sites ||
               fail_usage(error, "insolation needs a file to write. Pass -o sun.tif for values, or "
                                 "-o sun.png for a map.");
    if (spreadsheet_is_named(path))
        return job->for_sites ? output_check(path, error)
                              : fail_usage(error, "%s is a table. Pass --site or --sites.", path);
    const char *dot = strrchr(path, '.');
    job->as_picture = !dot || strncasecmp(dot, ".tif", 4) != 0;
    if (job->for_sites ? !job->as_picture : job->as_picture && options->per)
        return fail_usage(error,
                          "%s cannot hold that. Write sites to a .csv or a .png, and the "
                          "bands of --per to a .tif.",
                          path);
    return picture_check_path(path, SAMPLES_DISPLAY, error);
}

/* A map's whole day runs between solar midnights. Rows and bands follow a clock. */
static bool find_end(const struct insolation_task *job, const struct instant *instant, int days_on,
                     const char *clock, double *unix_s, struct error *error)
{
    *unix_s = instant->unix_s;
    if (instant->date_only && clock)
        return midnight_after(instant, PER_DAY, days_on, clock, unix_s, error);
    if (instant->date_only)
        *unix_s = instant_solar_noon(instant, job->subject->facts.longitude_deg) +
                  (days_on - 0.5) * DAY_S;
    return true;
}

static bool place_period(struct insolation_task *job, struct error *error)
{
    const struct insolation_options *options = job->options;
    struct sun_period *period = &job->period;
    const enum period_unit unit = options->per     ? (enum period_unit)options->per
                                  : job->for_sites ? PER_MONTH
                                                   : PER_WHOLE;
    const bool own_clock = options->from && !job->first.date_only && !job->first.zone_assumed;
    const int offset_s =
        own_clock ? job->first.offset_s
                  : 3600 * (int)lround(remainder(job->subject->facts.longitude_deg, 360) / 15);
    char offset[32];
    snprintf(offset, sizeof offset, "%c%02d:%02d", offset_s < 0 ? '-' : '+', abs(offset_s) / 3600,
             abs(offset_s) / 60 % 60);
    const char *zone = options->zone ? options->zone : offset;
    if (!find_end(job, &job->first, 0, unit ? zone : NULL, &period->start_s, error) ||
        !find_end(job, &job->last, 1, unit ? zone : NULL, &period->end_s, error))
        return false;
    period->whole_days = job->first.date_only && job->last.date_only && unit != PER_HOUR;
    const double span_s = period->end_s - period->start_s;
    if (span_s <= 0 || (period->whole_days && span_s < DAY_S / 2.0))
        return fail_usage(error, "--to %s is not after --from %s.", options->to, options->from);
    if (span_s > (double)PERIOD_DAYS_MOST * DAY_S)
        return fail_usage(error, "the period is longer than ten years. Choose a shorter one with "
                                 "--from and --to.");
    if (period->step_s > 0 && span_s / period->step_s > PERIOD_SUNS_MOST)
        return fail_usage(error, "--step %s makes more than %d suns. Lengthen it, or leave it out.",
                          options->step, PERIOD_SUNS_MOST);
    return periods_cut(&job->periods, unit, period->start_s, period->end_s, zone,
                       own_clock || options->zone ? zone : NULL, error);
}

/* `cell` is where the weather is taken to hold. */
static bool choose_sky(struct insolation_task *job, struct grid_point cell, struct error *error)
{
    const struct insolation_options *options = job->options;
    const struct scene_facts *facts = &job->subject->facts;
    const struct metric_knot place =
        metric_at(&facts->metric, cell.x / facts->width, cell.y / facts->height);
    const double to_one_micron = pow(0.55, 1.3); /* by Angstrom's law */
    job->daylight =
        (struct daylight){ number_or(&options->turbidity, NAN), number_or(&options->water_cm, NAN),
                           number_or(&options->aerosol_depth, NAN) * to_one_micron,
                           .ground_albedo = number_or(&options->ground_albedo, NAN) };
    const struct weather_use use = { options->weather, place.latitude_deg, place.longitude_deg,
                                     job->period.start_s, job->period.end_s };
    return !options->weather ||
           daylight_take_weather(&job->daylight, &job->weather, &use, job->reporter, error);
}

/* The period, and with a `surface` the sky too. */
static void write_subtitle(const struct insolation_task *job, const char *surface,
                           char subtitle[SUBTITLE_BYTES])
{
    const char *weather = job->options->weather;
    char ends[2][INSTANT_TEXT_BYTES], sky[120] = "clear sky";
    for (int i = 0; i < 2; i++) {
        const struct instant *instant = i ? &job->last : &job->first;
        instant_format(instant, ends[i]);
        if (instant->date_only)
            ends[i][sizeof "2026-12-21" - 1] = '\0';
    }
    if (weather)
        snprintf(sky, sizeof sky, "weather of %s",
                 strrchr(weather, '/') ? strrchr(weather, '/') + 1 : weather);
    else if (job->options->turbidity.count)
        snprintf(sky, sizeof sky, "Linke turbidity %g", job->daylight.turbidity);
    const int length = snprintf(subtitle, SUBTITLE_BYTES, job->options->date ? "%s" : "%s to %s",
                                ends[0], ends[1]);
    if (surface)
        snprintf(subtitle + length, SUBTITLE_BYTES - (size_t)length, "  ·  %s, %s", surface, sky);
}

static const char *map_title(const struct insolation_task *job, enum quantity quantity)
{
    static const char *const TITLES[] = { "Hours of direct sun", "Clear-sky solar energy",
                                          "Direct solar energy", "Diffuse solar energy",
                                          "Reflected solar energy" };
    return quantity == SUN_GLOBAL && job->options->weather ? "Global solar energy"
                                                           : TITLES[quantity];
}

static void print_summaries(const struct insolation_task *job, const struct sun_maps *maps)
{
    static const char *const KEYS[] = { "hours", "global", "direct", "diffuse", "reflected" };
    json_object *root = job->options->json ? json_object_new_object() : NULL;
    for (enum quantity i = maps->first; i < QUANTITIES && i <= maps->last; i++) {
        const struct map_summary summary = maps->summaries[i];
        const double mean = summary.sum / fmax(summary.cells, 1);
        const int decimals = i == SUN_HOURS ? 2 : 0;
        json_object *figures = root ? json_put_object(root, KEYS[i]) : NULL;
        if (figures) {
            json_put_number(figures, "least", summary.least);
            json_put_number(figures, "most", summary.most);
            json_put_number(figures, "mean", mean);
        } else
            fprintf(job->screen, "%s: %.*f to %.*f, mean %.*f %s\n", map_title(job, i), decimals,
                    summary.least, decimals, summary.most, decimals, mean,
                    i == SUN_HOURS ? "hours" : "Wh/m²");
    }
    if (root)
        json_print(job->screen, root);
}

static bool draw_maps(struct insolation_task *job, struct error *error)
{
    const struct insolation_options *options = job->options;
    const struct scene_facts *facts = &job->subject->facts;
    const enum quantity first = options->quantity > QUANTITIES
                                    ? SUN_GLOBAL
                                    : (enum quantity)max_int(options->quantity - 1, 0);
    const enum quantity last = options->quantity || job->as_picture ? first : SUN_REFLECTED;
    if (job->periods.count * (int)(last - first + 1) > MAP_BANDS_MOST)
        return fail_usage(error,
                          "that makes over %d bands. Choose one --quantity, a longer --per "
                          "or a shorter period.",
                          MAP_BANDS_MOST);
    if (!choose_sky(job, (struct grid_point){ facts->width / 2.0, facts->height / 2.0 }, error))
        return false;
    if (job->periods.count == 1 &&
        daylight_coverage(&job->daylight, job->period.start_s, job->period.end_s) < COVERAGE_LEAST)
        return fail(error,
                    "%s has under half of the period's daylight. Choose a period that it "
                    "covers.",
                    options->weather);
    char subtitle[SUBTITLE_BYTES];
    write_subtitle(job, first == SUN_HOURS ? NULL : "on the sloping ground", subtitle);
    const struct legend_texts legend = { map_title(job, first), subtitle,
                                         first == SUN_HOURS ? "hours" : "Wh/m²" };
    struct sun_maps maps = { job->subject,    &job->daylight,
                             &job->periods,   job->period,
                             first,           last,
                             options->output, .legend = job->as_picture ? &legend : NULL };
    if (!sun_maps_write(&maps, job->reporter, error))
        return false;
    print_summaries(job, &maps);
    return true;
}

static bool chart_sites(const struct insolation_task *job, const struct site_table *table,
                        const char *path, struct error *error)
{
    const struct sun_site *site = table->sites->at;
    char title[200], surface[64] = "on the ground", subtitle[SUBTITLE_BYTES];
    if (table->sites->count > 1)
        snprintf(title, sizeof title, "The sun at %d sites, on average", table->sites->count);
    else
        snprintf(title, sizeof title, "The sun at %.150s", site->name ? site->name : "the site");
    if (job->options->sites && !isnan(site->tilt_deg))
        snprintf(surface, sizeof surface, "on each site's plane");
    else if (!isnan(site->tilt_deg))
        snprintf(surface, sizeof surface,
                 isnan(site->facing_deg) ? "tilted %g°" : "tilted %g°, facing %g°", site->tilt_deg,
                 site->facing_deg);
    write_subtitle(job, surface, subtitle);
    return site_chart_write(&job->periods, table->means, title, subtitle, path, error);
}

static bool tabulate(const struct insolation_task *job, struct site_table *table,
                     struct error *error)
{
    const struct insolation_options *options = job->options;
    const char *path = job->as_picture ? NULL : options->output;
    struct spreadsheet sheet;
    if (!spreadsheet_open(&sheet, path, options->json ? "rows" : NULL, job->screen, error))
        return false;
    table->sheet = &sheet;
    const bool ok = site_table_fill(table, job->reporter, error) &&
                    (!options->chart || chart_sites(job, table, options->chart, error)) &&
                    (!job->as_picture || chart_sites(job, table, options->output, error));
    table->sheet = NULL;
    return spreadsheet_close(&sheet, ok, error);
}

static bool sum_sites(struct insolation_task *job, const struct sun_sites *sites,
                      struct error *error)
{
    struct grid_point centre = { 0, 0 };
    for (int i = 0; i < sites->count; i++)
        centre = (struct grid_point){ centre.x + sites->at[i].cell.x / sites->count,
                                      centre.y + sites->at[i].cell.y / sites->count };
    struct vantage vantage = { 0 };
    struct timeline timeline = { 0 };
    struct site_table table = {
        sites,     &vantage, &job->periods,
        &timeline, NULL,     allocate((size_t)job->periods.count, sizeof *table.means, error)
    };
    const bool ok =
        table.means && choose_sky(job, centre, error) &&
        vantage_open(&vantage, job->subject, sites->at->above_ground_m, job->reporter, error) &&
        timeline_init(&timeline, &job->periods, job->period.step_s, &job->daylight, error) &&
        tabulate(job, &table, error);
    free(table.means);
    free(timeline.steps);
    vantage_close(&vantage);
    return ok;
}

static bool visit_sites(struct insolation_task *job, struct error *error)
{
    const struct insolation_options *options = job->options;
    const struct locator locator = locator_of(&job->subject->scene->facts);
    struct sun_site usual = { .tilt_deg = number_or(&options->tilt_deg, NAN),
                              .facing_deg = number_or(&options->facing_deg, NAN),
                              .above_ground_m = number_or(&options->above_ground_m, 0) };
    if (options->site.count) {
        const struct place_text name = place_text(&options->site);
        char *comma = NULL, plain[sizeof name.text];
        memcpy(plain, name.text, sizeof plain);
        if ((comma = strchr(plain, ',')))
            *comma = '/';
        usual.name = plain;
        snprintf(usual.label.text, sizeof usual.label.text, "--site %s", name.text);
        return place_inside(&locator, "--site", &options->site, &usual.cell, error) &&
               sum_sites(job, &(struct sun_sites){ 1, &usual }, error);
    }
    LOCAL_FEATURES features = { 0 };
    struct sun_sites sites = { 0 };
    const bool ok = features_read(options->sites, &locator, &features, error) &&
                    sun_sites_of(&sites, &features, &locator, &usual, error) &&
                    sum_sites(job, &sites, error);
    free(sites.at);
    return ok;
}

bool insolation_begin(struct insolation_task *job, const struct insolation_options *options,
                      FILE *screen, const struct reporter *reporter, struct error *error)
{
    const struct weather_clock clock = { options->zone, (enum weather_stamp)options->stamp };
    *job = (struct insolation_task){ options, reporter, screen,
                                     .for_sites = options->site.count || options->sites };
    return check_options(job, error) &&
           (!options->weather || weather_read(&job->weather, options->weather, clock, error)) &&
           read_times(job, error) && choose_output(job, error);
}

bool insolation_answer(struct insolation_task *job, const struct subject *subject,
                       struct error *error)
{
    job->subject = subject;
    return scene_has_sun(subject->scene, subject_name(subject), error) &&
           place_period(job, error) && (job->for_sites ? visit_sites : draw_maps)(job, error);
}

void insolation_end(struct insolation_task *job)
{
    free(job->periods.at);
    free(job->weather.records);
    free(job->daylight.spells);
}
