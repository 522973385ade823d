/* terralut sun: where the sun stands, and when it rises and sets. */
#include <stdlib.h>
#include <time.h>

#include "analysis/sun/chart.h"
#include "cli/aspect_options.h"
#include "cli/command.h"
#include "cli/spot_print.h"
#include "prepare/open.h"
#include "prepare/plan/layout.h"
#include "prepare/plan/plan.h"
#include "raster/write/picture.h"

struct sun_options {
    char *time, *zone, *output;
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
    { "output", "FILE", "draw the skyline with the sun's paths, as PNG or JPEG", AT(output),
      .kind = OPTION_TEXT },
    { "json", NULL, "print JSON", AT(json), .kind = OPTION_FLAG },
    { 0 },
};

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
    return !options->output || picture_check_path(options->output, SAMPLES_DISPLAY, error);
}

static bool read_time(const struct sun_options *options, const struct reporter *reporter,
                      struct instant *instant, struct error *error)
{
    const struct aspect_options clocks = { .zone = options->zone };
    if (options->time)
        return aspect_options_instant(&clocks, options->time, reporter, instant, error);
    *instant = (struct instant){ .unix_s = (double)time(NULL), .zone_assumed = !options->zone };
    return instant_in_zone(instant, options->zone, error);
}

static bool present(const struct sun_options *options, const struct spot *spot, struct error *error)
{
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
static bool stand_in_scene(struct spot *spot, const struct numbers *at, struct scene *scene,
                           const char *name, bool cropped, struct error *error)
{
    if ((at->count && !scene->facts.placed && !layout_place_at(&scene->facts, at, error)) ||
        !scene_has_sun(scene, name, error))
        return false;
    stand_at(spot, at->count ? at->at[0] : scene_place(&scene->facts).latitude_deg,
             at->count ? at->at[1] : scene_place(&scene->facts).longitude_deg);
    return spot_stand_on(spot, scene, name, cropped, error);
}

static bool run_on_terrain(const struct sun_options *options, const struct texts *inputs,
                           struct spot *spot, const struct reporter *reporter, struct error *error)
{
    struct prepare_options unplaced = options->prepare;
    unplaced.ground.at.count = 0;
    struct subject subject = { 0 };
    const struct recipe *recipe = &subject.recipe;
    const bool ok = recipe_gather(&subject.recipe, inputs, &unplaced, error) &&
                    (!options->output || recipe_spares_inputs(recipe, options->output, error)) &&
                    subject_open_scene(&subject, reporter, error) &&
                    stand_in_scene(spot, &options->prepare.ground.at, subject.scene, inputs->at[0],
                                   recipe->options.ground.extent.count ||
                                       !scene_is_plan_in_the_making(subject.scene),
                                   error) &&
                    present(options, spot, error);
    free(spot->height_m);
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
    return present(options, &spot, error);
}

const struct command sun_command = {
    .name = "sun",
    .rank = 60,
    .summary = "where the sun stands, and when it rises and sets behind the terrain",
    .usage = "[SCENE] --at LAT,LON [--time T] [--json] [-o CHART]",
    .details = "Prints the sun's azimuth and elevation in degrees, with that day's sunrise and\n"
               "sunset. With a scene, it also finds when the sun clears that spot's skyline.\n"
               "The spot is --at, or else the scene's centre.",
    .examples = "terralut sun --at 46.8,9.83 --time 2026-06-21T18:30+02:00\n"
                "terralut sun dem.tif --at 46.8,9.83 --time 2026-12-21 --zone Europe/Zurich\n"
                "terralut sun dem.tif --at 46.8,9.83 --above-ground 8 -o skyline.png\n",
    .options_bytes = sizeof(struct sun_options),
    .groups = { { "Options", OPTIONS, 0 }, { "Terrain", ground_option_table, AT(prepare.ground) } },
    .run = run,
};
