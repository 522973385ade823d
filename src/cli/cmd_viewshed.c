/* terralut viewshed: what an observer sees, and whether one place sees another. */
#include <glib.h>
#include <stdlib.h>

#include "analysis/sight/profile.h"
#include "analysis/sight/viewshed.h"
#include "base/json.h"
#include "cli/aspect_options.h"
#include "cli/command.h"
#include "prepare/sight/banks.h"
#include "raster/vector/features.h"
#include "terrain/raycast/geodesic.h"

#define ABOVE_MOST_M 1e5

struct viewshed_options {
    struct place observer, target;
    char *observers, *output;
    struct numbers above_m, target_above_m, radius_m, refraction;
    bool json;
    struct aspect_options aspect; /* only its visibility and threads */
    struct prepare_options prepare;
};

#define AT(field) offsetof(struct viewshed_options, field)

static const struct option OPTIONS[] = {
    { "observer", "PLACE", "where the observer stands: X,Y or 46.8N,9.8E", AT(observer),
      .kind = OPTION_PLACE },
    { "observers", "FILE", "many observers, as CSV, GPX or any vector file", AT(observers),
      .kind = OPTION_PATH },
    { "above", "METRES", "the eye's height above the ground, unless a field `above` gives it (2)",
      AT(above_m), OPTION_NUMBERS, .low = 0, .high = ABOVE_MOST_M },
    { "target-above", "METRES", "the target's height above the ground (0)", AT(target_above_m),
      OPTION_NUMBERS, .low = 0, .high = ABOVE_MOST_M },
    { "target", "PLACE", "answer for this one line of sight", AT(target), .kind = OPTION_PLACE },
    { "radius", "METRES", "look no farther than this", AT(radius_m), OPTION_NUMBERS, .low = 0.01,
      .high = 1e8 },
    { "refraction", "K", "0 for none, 0.25 for radio, 1 for a flat Earth (0.13)", AT(refraction),
      OPTION_NUMBERS, .low = -5, .high = 5 },
    { "visibility", "KM", "where haze leaves 2% of the contrast (60)", AT(aspect.visibility_km),
      OPTION_NUMBERS, .low = VISIBILITY_LEAST_KM, .high = VISIBILITY_MOST_KM },
    { "threads", "N", "how many cores to use (all)", AT(aspect.threads), OPTION_INTEGER, .low = 1,
      .high = THREADS_MOST },
    { "output", "FILE", "values as GeoTIFF, or a map or a profile as PNG or JPEG", AT(output),
      .kind = OPTION_TEXT },
    { "json", NULL, "print JSON", AT(json), .kind = OPTION_FLAG },
    { 0 },
};

struct viewshed_task {
    const struct viewshed_options *options;
    struct subject subject;
    struct locator locator;
    struct features features;
    struct watcher *watchers; /* with their labels */
    struct viewshed viewshed;
};

static bool check_options(const struct viewshed_options *options, struct error *error)
{
    if (!options->observer.count == !options->observers)
        return fail_usage(
            error,
            "viewshed needs either --observer PLACE, as X,Y or 46.8N,9.8E, or --observers FILE.");
    if (options->target.count && (options->observers || options->radius_m.count))
        return fail_usage(error,
                          "--target answers for one line from one --observer. Leave out --%s.",
                          options->observers ? "observers" : "radius");
    if (!options->output)
        return options->target.count ||
               fail_usage(error, "viewshed needs a file to write. Pass -o seen.tif for values, or "
                                 "-o seen.png for a map.");
    return picture_check_path(options->output, SAMPLES_DISPLAY, error) &&
           aspect_options_apply(&options->aspect, error);
}

static bool place_watcher(const struct viewshed_task *task, const struct feature *feature,
                          struct watcher *watcher, struct error *error)
{
    const struct viewshed_options *options = task->options;
    struct lookout *lookout = &watcher->lookout;
    struct grid_point cell;
    *watcher =
        (struct watcher){ { .above_m = number_or(&options->above_m, LOOKOUT_ABOVE_DEFAULT_M),
                            .radius_m = number_or(&options->radius_m, INFINITY),
                            .refraction = number_or(&options->refraction, REFRACTION_DEFAULT) },
                          feature ? feature->name : "",
                          feature ? g_strdup(feature_label(&task->features, feature).text)
                                  : g_strconcat("--observer ", place_text(&options->observer).text,
                                                NULL) };
    if (feature ? !feature_point_inside(&task->features, feature, &task->locator, &cell, error) ||
                      !feature_number(&task->features, feature, "above", &lookout->above_m, error)
                : !place_inside(&task->locator, "--observer", &options->observer, &cell, error))
        return false;
    lookout->column = cell.x;
    lookout->row = cell.y;
    return (lookout->above_m >= 0 && lookout->above_m <= ABOVE_MOST_M) ||
           fail(error, "%s is %g m above the ground. Give 0 to %.0f.", watcher->label,
                lookout->above_m, ABOVE_MOST_M);
}

static bool place_watchers(struct viewshed_task *task, struct error *error)
{
    const char *path = task->options->observers;
    if (task->subject.scene->facts.perspective)
        return fail(error, "%s is a perspective view. Pass its terrain, or a plan scene.",
                    subject_name(&task->subject));
    task->locator = locator_of(&task->subject.scene->facts);
    if (path && !features_read(path, &task->locator, &task->features, error))
        return false;
    const int count = path ? task->features.count : 1;
    task->viewshed.watchers = task->watchers =
        allocate((size_t)count, sizeof *task->watchers, error);
    bool ok = task->watchers != NULL;
    for (int i = 0; ok && i < count; i++, task->viewshed.count++)
        ok = place_watcher(task, path ? &task->features.at[i] : NULL, &task->watchers[i], error);
    return ok;
}

static bool map_view(struct viewshed_task *task, struct error *error)
{
    const struct viewshed *viewshed = &task->viewshed;
    if (!viewshed_write(&task->viewshed, task->options->output, error))
        return false;
    const double share = viewshed->seen_cells / fmax(viewshed->known_cells, 1);
    if (!task->options->json) {
        printf("Seen: %.4g km², or %.1f%% of %.0f cells\n", viewshed->seen_m2 / 1e6, 100 * share,
               viewshed->known_cells);
        return true;
    }
    json_object *root = json_object_new_object();
    json_put_integer(root, "observers", viewshed->count);
    json_put_integer(root, "cells", (int64_t)viewshed->known_cells);
    json_put_integer(root, "visible_cells", (int64_t)viewshed->seen_cells);
    json_put_number(root, "visible_km2", viewshed->seen_m2 / 1e6);
    json_print(stdout, root);
    return true;
}

static struct place place_of_point(const struct viewshed_task *task, const struct line_point *point,
                                   bool lettered)
{
    return place_at(&task->locator, (struct grid_point){ point->x + 0.5, point->y + 0.5 },
                    lettered);
}

static void put_point(const struct viewshed_task *task, json_object *root, const char *key,
                      const struct line_point *point)
{
    json_object *object = json_put_object(root, key);
    const struct place map = place_of_point(task, point, false),
                       globe = place_of_point(task, point, true);
    json_put_number(object, "x", map.at[0]);
    json_put_number(object, "y", map.at[1]);
    json_put_number(object, "latitude", globe.lettered ? globe.at[1] : NAN);
    json_put_number(object, "longitude", globe.lettered ? globe.at[0] : NAN);
    json_put_number(object, "ground_m", point->ground_m);
    json_put_number(object, "distance_m", point->distance_m);
}

static double azimuth_deg(const struct scene_facts *facts, const struct line_point *from,
                          const struct line_point *to)
{
    const struct terrain terrain = { facts->width, facts->height, .metric = &facts->metric };
    const struct ground_offset course = geodesic_between(
        &terrain, (struct cell_point){ from->x, from->y }, (struct cell_point){ to->x, to->y });
    return fmod(degrees(atan2(course.east_m, course.north_m)) + 360, 360);
}

static bool present_line(const struct viewshed_task *task, const struct line_of_sight *line,
                         struct error *error)
{
    const struct viewshed_options *options = task->options;
    const struct line_point *eye = line->points, *target = &line->points[line->count - 1];
    const double towards_deg = azimuth_deg(&task->subject.scene->facts, eye, target);
    const double depth_km = hypot(target->distance_m, target->line_m - eye->line_m) / 1000;
    const double contrast = line->seen ? exp(-3.912 * depth_km / task->viewshed.visibility_km) : 0;
    const struct place tightest = place_of_point(task, &line->tightest, options->target.lettered);
    g_autofree char *verdict =
        line->seen
            ? g_strdup_printf("Yes: the target is seen, with %.0f%% of its contrast",
                              100 * contrast)
            : g_strdup_printf(
                  "No: the target is hidden, and would need to stand %.1f m above the ground",
                  line->needed_m);
    g_autofree char *course =
        g_strdup_printf("%s to %s: %.3f km, azimuth %.1f°, elevation %.2f°",
                        place_text(&options->observer).text, place_text(&options->target).text,
                        target->distance_m / 1000, towards_deg, line->elevation_deg);
    if (options->output && !profile_write(line, verdict, course, options->output, error))
        return false;
    if (!options->json) {
        printf("%s.\n%s\nClearance: %.1f m, %s %s, %.3f km from the observer\n", verdict, course,
               line->clearance_m, line->seen ? "at" : "blocked at", place_text(&tightest).text,
               line->tightest.distance_m / 1000);
        return true;
    }
    json_object *root = json_object_new_object();
    json_put_flag(root, "visible", line->seen);
    json_put_number(root, "clearance_m", line->clearance_m);
    json_put_number(root, "height_needed_m", line->needed_m);
    json_put_number(root, "contrast", contrast);
    json_put_number(root, "distance_m", target->distance_m);
    json_put_number(root, "azimuth", towards_deg);
    json_put_number(root, "elevation", line->elevation_deg);
    put_point(task, root, "observer", eye);
    put_point(task, root, "target", target);
    if (line->seen)
        json_put_text(root, "blocking_point", NULL);
    else
        put_point(task, root, "blocking_point", &line->tightest);
    json_print(stdout, root);
    return true;
}

static bool answer_line(const struct viewshed_task *task, struct error *error)
{
    const struct scene_facts *facts = &task->subject.scene->facts;
    struct lookout lookout = task->watchers->lookout;
    struct grid_point cell;
    struct sight sight;
    if (!place_inside(&task->locator, "--target", &task->options->target, &cell, error))
        return false;
    sight_begin(&sight, &lookout, &facts->metric, facts->width, facts->height);
    lookout.radius_m = 2 * sight_distance_m(&sight, cell.x - 0.5, cell.y - 0.5);
    struct sight_ground ground = { 0 };
    struct line_of_sight line = { 0 };
    const bool ok = sight_stand(task->subject.scene, &lookout, &ground, &sight, error) &&
                    line_of_sight_trace(&sight, &ground, cell.x - 0.5, cell.y - 0.5,
                                        task->viewshed.target_above_m, &line, error) &&
                    present_line(task, &line, error);
    free(line.points);
    free(ground.height_m);
    return ok;
}

static bool run(void *parsed, const struct texts *inputs, const struct reporter *reporter,
                struct error *error)
{
    const struct viewshed_options *options = parsed;
    struct viewshed_task task = { .options = options };
    task.viewshed = (struct viewshed){
        &task.subject, reporter, .target_above_m = number_or(&options->target_above_m, 0),
        .visibility_km = number_or(&options->aspect.visibility_km, ASPECT_DEFAULT.visibility_km)
    };
    const bool ok = check_options(options, error) &&
                    recipe_gather(&task.subject.recipe, inputs, &options->prepare, error) &&
                    subject_open_scene(&task.subject, reporter, error) &&
                    place_watchers(&task, error) &&
                    (options->target.count ? answer_line(&task, error) : map_view(&task, error));
    for (int i = 0; i < task.viewshed.count; i++)
        g_free((char *)task.watchers[i].label);
    free(task.watchers);
    features_free(&task.features);
    subject_close(&task.subject);
    return ok;
}

const struct command viewshed_command = {
    .name = "viewshed",
    .rank = 62,
    .summary = "map what an observer sees, or say whether one place sees another",
    .usage = "[SCENE] --observer PLACE | --observers FILE [--target PLACE] [options] -o FILE",
    .details = "A GeoTIFF gets three Float32 bands: 1 where the target is seen and 0 where it is\n"
               "hidden, the height that a target needs, and the contrast that the haze leaves.\n"
               "With --observers, band 1 counts them. With --target, the picture is a profile.",
    .examples = "terralut viewshed dem.tif --observer 46.8N,9.8E --above 10 -o seen.png\n"
                "terralut viewshed dem.tif --observers masts.csv --radius 8000 -o count.tif\n"
                "terralut viewshed dem.tif --observer 46.8N,9.8E --target 46.7N,9.9E -o line.png\n",
    .options_bytes = sizeof(struct viewshed_options),
    .groups = { { "Options", OPTIONS, 0 }, { "Terrain", ground_option_table, AT(prepare.ground) } },
    .run = run,
};
