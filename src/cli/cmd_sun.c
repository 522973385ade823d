/* terralut sun: where the sun stands, and when it rises and sets. */
#include <stdlib.h>
#include <time.h>

#include "analysis/sun/chart.h"
#include "analysis/sun/dates.h"
#include "analysis/sun/skyline_file.h"
#include "base/output.h"
#include "cli/aspect_options.h"
#include "cli/command.h"
#include "cli/spot_print.h"
#include "prepare/open.h"
#include "prepare/plan/layout.h"
#include "prepare/plan/plan.h"
#include "raster/write/picture.h"

struct sun_options {
    char *time, *zone, *output, *skyline, *from, *to;
    int skyline_for; /* 0, or 1 + enum skyline_form */
    struct place behind;
    struct numbers above_ground_m;
    bool json;
    struct prepare_options prepare;
};

#define AT(field) offsetof(struct sun_options, field)

static const struct option OPTIONS[] = {
    { "time", "T", "as in 2026-06-21T18:30+02:00; a date alone means its solar noon (now)",
      AT(time), .kind = OPTION_TEXT },
    { "zone", "ZONE", "the clocks to read and print times in, as in Europe/Zurich", AT(zone),
      .kind = OPTION_TEXT },
    { "above-ground", "METRES", "look from a window, a roof or a mast (0)", AT(above_ground_m),
      OPTION_NUMBERS, 1, 1, 0, 20000 },
    { "from", "DATE", "the first day of a table of sunrises and sunsets", AT(from),
      .kind = OPTION_TEXT },
    { "to", "DATE", "its last day", AT(to), .kind = OPTION_TEXT },
    { "behind", "PLACE", "list the days when the sun rises or sets behind this place", AT(behind),
      OPTION_PLACE, .most = 3 },
    { "skyline", "FILE", "write the skyline for a solar planning tool", AT(skyline),
      .kind = OPTION_TEXT },
    { "skyline-for", "pvlib|pvgis|pvsyst", "the tool (pvlib; pvsyst for a .hor file)",
      AT(skyline_for), .kind = OPTION_CHOICE },
    { "output", "FILE", "a chart of the skyline as PNG or JPEG, or the table of days as CSV",
      AT(output), .kind = OPTION_TEXT },
    { "json", NULL, "print JSON", AT(json), .kind = OPTION_FLAG },
    { 0 },
};

static bool wants_dates(const struct sun_options *options)
{
    return options->from || options->behind.count;
}

static bool check_options(const struct sun_options *options, const struct texts *inputs,
                          struct error *error)
{
    const struct numbers *at = &options->prepare.ground.at;
    if (!at->count && !inputs->count)
        return fail_usage(error, "sun needs a place. Pass --at LAT,LON, or a scene.");
    if (at->count && fabs(at->at[0]) > 90)
        return fail_usage(error, "--at takes a latitude from -90 to 90 first, not %g.", at->at[0]);
    if (options->above_ground_m.count && !inputs->count)
        return fail_usage(error, "--above-ground needs a terrain to stand on. Pass a scene.");
    if ((options->skyline || options->behind.count) && !inputs->count)
        return fail_usage(error, "--skyline and --behind need a terrain. Pass a scene.");
    if (options->skyline_for && !options->skyline)
        return fail_usage(error, "--skyline-for needs a file to write. Pass --skyline FILE.");
    if (!options->from != !options->to || (options->from && options->time))
        return fail_usage(error, "a table of days takes both --from and --to, and no --time.");
    if (options->skyline && !output_check(options->skyline, error))
        return false;
    if (!options->output || !wants_dates(options))
        return !options->output || picture_check_path(options->output, SAMPLES_DISPLAY, error);
    return spreadsheet_is_named(options->output)
               ? output_check(options->output, error)
               : fail_usage(error, "a table of days is CSV. Name it days.csv, not %s.",
                            options->output);
}

static bool read_time(const struct sun_options *options, const struct reporter *reporter,
                      struct instant *instant, struct error *error)
{
    const struct aspect_options clocks = { .zone = options->zone };
    if (options->from)
        return aspect_options_day_or_instant(&clocks, options->from, reporter, instant, error);
    if (options->time)
        return aspect_options_instant(&clocks, options->time, reporter, instant, error);
    *instant = (struct instant){ .unix_s = (double)time(NULL), .zone_assumed = !options->zone };
    return instant_in_zone(instant, options->zone, error);
}

/* Without --from and --to, a year from the spot's own day. */
static bool present_dates(const struct sun_options *options, const struct spot *spot,
                          const struct landmark *landmark, struct error *error)
{
    double days = 366;
    struct instant last;
    if (options->to) {
        if (!instant_parse(options->to, options->zone, &last, error))
            return false;
        days =
            1 + round((instant_solar_noon(&last, spot->longitude_deg) - spot->day.noon_s) / DAY_S);
    }
    if (days < 1 || days > DATES_MOST)
        return fail_usage(error, "--to %s must lie from 0 to %d days after --from %s.", options->to,
                          DATES_MOST - 1, options->from);
    struct spreadsheet sheet;
    if (!spreadsheet_open(&sheet, options->output, options->json ? "days" : NULL, stdout, error))
        return false;
    if (!landmark)
        dates_list(spot, (int)days, &sheet);
    else if (!dates_list_behind(spot, (int)days, landmark, &sheet))
        fprintf(stderr,
                "On none of those days does the sun pass behind that place, at azimuth %.1f "
                "and elevation %.1f.\n",
                landmark->azimuth_deg, landmark->elevation_deg);
    return spreadsheet_close(&sheet, true, error);
}

static bool present(const struct sun_options *options, const struct spot *spot,
                    const struct landmark *landmark, struct error *error)
{
    if (options->skyline && !skyline_write(spot, options->skyline, options->skyline_for, error))
        return false;
    if (wants_dates(options))
        return present_dates(options, spot, landmark, error);
    if (options->output && !sun_chart_write(spot, options->output, error))
        return false;
    (options->json ? spot_print_json : spot_print)(spot);
    return true;
}

static void stand_at(struct spot *spot, double latitude_deg, double longitude_deg)
{
    spot->latitude_deg = latitude_deg;
    spot->longitude_deg = remainder(longitude_deg, 360);
    spot_follow_sun(spot);
}

/* --at is the spot. Only a terrain that has no place of its own is centred there. */
static bool find_spot(struct spot *spot, const struct numbers *at, struct subject *subject,
                      struct grid_point *cell, struct error *error)
{
    struct scene_facts *facts = &subject->scene->facts;
    if ((at->count && !facts->placed && !layout_place_at(facts, at, error)) ||
        !scene_has_sun(subject->scene, subject_name(subject), error))
        return false;
    const struct metric_knot centre = scene_place(facts);
    const struct locator locator = locator_of(facts);
    stand_at(spot, at->count ? at->at[0] : centre.latitude_deg,
             at->count ? at->at[1] : centre.longitude_deg);
    *cell = (struct grid_point){ facts->width / 2.0, facts->height / 2.0 };
    if (!at->count)
        return true;
    *cell = (struct grid_point){ spot->longitude_deg, spot->latitude_deg };
    return (locator_carry(&locator, LOCATOR_DEGREES, 1, &cell->x, &cell->y, error) &&
            locator_holds(&locator, cell->x, cell->y)) ||
           fail(error,
                "%g,%g lies outside %s, whose centre is at %.4f,%.4f. --at takes the latitude "
                "first, with south and west negative.",
                spot->latitude_deg, spot->longitude_deg, subject_name(subject), centre.latitude_deg,
                centre.longitude_deg);
}

static bool run_on_terrain(const struct sun_options *options, const struct texts *inputs,
                           struct spot *spot, const struct reporter *reporter, struct error *error)
{
    struct prepare_options unplaced = options->prepare;
    unplaced.ground.at.count = 0;
    struct subject subject = { 0 };
    struct vantage vantage = { 0 };
    struct grid_point cell;
    struct landmark landmark;
    bool ok = recipe_gather(&subject.recipe, inputs, &unplaced, error) &&
              subject_open_scene(&subject, reporter, error) &&
              find_spot(spot, &options->prepare.ground.at, &subject, &cell, error) &&
              vantage_open(&vantage, &subject, spot->above_ground_m, reporter, error) &&
              spot_stand_on(spot, &vantage, cell, error) &&
              (!options->behind.count ||
               landmark_find(&landmark, spot, &vantage, &options->behind, reporter, error));
    if (ok)
        vantage_warn_of_edge(&vantage, vantage_doubt(&vantage, &spot->observer, &spot->skyline),
                             "the spot", reporter);
    ok = ok && present(options, spot, options->behind.count ? &landmark : NULL, error);
    vantage_close(&vantage);
    subject_close(&subject);
    return ok;
}

static bool run(void *parsed, const struct texts *inputs, const struct reporter *reporter,
                struct error *error)
{
    const struct sun_options *options = parsed;
    struct spot spot = { .zone = options->zone,
                         .above_ground_m = number_or(&options->above_ground_m, 0) };
    if (!check_options(options, inputs, error) ||
        !read_time(options, reporter, &spot.instant, error))
        return false;
    if (inputs->count)
        return run_on_terrain(options, inputs, &spot, reporter, error);
    stand_at(&spot, options->prepare.ground.at.at[0], options->prepare.ground.at.at[1]);
    return present(options, &spot, NULL, error);
}

const struct command sun_command = {
    .name = "sun",
    .rank = 60,
    .summary = "where the sun stands, and when it rises and sets behind the terrain",
    .usage = "[SCENE] --at LAT,LON [--time T | --from DATE --to DATE] [options]",
    .details = "Prints the sun's azimuth and elevation in degrees, with that day's sunrise and\n"
               "sunset. With a scene, it also finds when the sun clears that spot's skyline.\n"
               "The spot is --at, or else the scene's centre.",
    .examples = "terralut sun --at 46.8,9.83 --time 2026-06-21T18:30+02:00\n"
                "terralut sun dem.tif --at 46.8,9.83 --time 2026-12-21 --zone Europe/Zurich\n"
                "terralut sun dem.tif --at 46.8,9.83 --above-ground 8 -o skyline.png\n"
                "terralut sun dem.tif --at 46.8,9.83 --skyline horizon.csv\n"
                "terralut sun dem.tif --at 46.8,9.83 --from 2026-01-01 --to 2026-12-31\n"
                "terralut sun dem.tif --at 46.8,9.83 --behind 46.76N,9.87E\n",
    .options_bytes = sizeof(struct sun_options),
    .groups = { { "Options", OPTIONS, 0 }, { "Terrain", ground_option_table, AT(prepare.ground) } },
    .run = run,
};
