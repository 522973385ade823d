#include "prepare/open.h"

#include <string.h>
#include <unistd.h>

#include "base/output.h"
#include "prepare/perspective/scenery.h"
#include "prepare/plan/layout.h"
#include "prepare/plan/pieces.h"
#include "prepare/plan/plan.h"
#include "prepare/user/banks.h"
#include "raster/gdal/gdal.h"
#include "scene/file/file.h"
#include "scene/window.h"

#define NEAR_EDGE_M 5000.0

/* Releases `scene`. */
static struct scene *crop(struct scene *scene, const char *path, const struct numbers *extent,
                          struct error *error)
{
    const struct scene_facts *facts = &scene->facts;
    struct grid grid = { facts->width, facts->height, .crs_wkt = facts->crs_wkt };
    memcpy(grid.transform, facts->transform, sizeof grid.transform);
    struct rect cells;
    struct scene *cropped = NULL;
    if (facts->perspective || !facts->georeferenced) {
        error_set(error, true, "%s is not a map, so it has no --extent.", path);
    } else if (layout_extent(&grid, path, extent, &cells, error)) {
        const struct window window = window_of_rect(cells);
        cropped = window_scene_new(scene, &window, error);
    }
    scene_release(scene);
    return cropped;
}

static bool suits_scene_file(const struct recipe *recipe, const char *path, struct error *error)
{
    const char *option = recipe_unprepared_option(recipe);
    if (recipe->dtms.count > 1)
        return fail_usage(
            error, "%s is a prepared scene, so it stands alone. Only DTMs make a mosaic.", path);
    return !option || fail_usage(error,
                                 "%s is already prepared, so --%s cannot change it. Give "
                                 "that flag with the DTM.",
                                 path, option);
}

static bool place_scene(struct scene *scene, const char *path, const struct numbers *at,
                        const struct reporter *reporter, struct error *error)
{
    if (at->count && scene->facts.placed && scene->facts.crs_wkt)
        report_remark(reporter, REMARK_WARNING, "%s has a CRS, so --at is ignored.", path);
    else if (at->count)
        return layout_place_at(&scene->facts, at, error);
    return true;
}

static struct scene *open_scene_file(const struct recipe *recipe, const char *path,
                                     const struct reporter *reporter, struct error *error)
{
    const struct ground_options *options = &recipe->options.ground;
    struct scene *scene =
        suits_scene_file(recipe, path, error) ? scene_file_open(path, error) : NULL;
    if (scene && !place_scene(scene, path, &options->at, reporter, error)) {
        scene_release(scene);
        return NULL;
    }
    return scene && options->extent.count ? crop(scene, path, &options->extent, error) : scene;
}

bool subject_open_scene(struct subject *subject, const struct reporter *reporter,
                        struct error *error)
{
    const struct recipe *recipe = &subject->recipe;
    int stored = 0;
    while (stored < recipe->dtms.count && !scene_file_is(recipe->dtms.at[stored]))
        stored++;
    subject->scene = stored < recipe->dtms.count
                         ? open_scene_file(recipe, recipe->dtms.at[stored], reporter, error)
                         : plan_open(&recipe->dtms, &recipe->options, reporter, error);
    if (!subject->scene ||
        !user_banks_add(subject->scene, &recipe->options.material.banks, reporter, error))
        return false;
    subject->facts = subject->scene->facts;
    return !recipe->options.labels.files.count ||
           (subject->labels =
                labels_open(&recipe->options.labels, subject->scene, reporter, error));
}

bool subject_place_camera(struct subject *subject, const struct camera_options *options,
                          struct error *error)
{
    const struct scene_facts *facts = &subject->scene->facts;
    const double bytes = memory_bytes(&subject->recipe.options.ground);
    if (facts->perspective)
        return fail_usage(error,
                          "%s is already in perspective. Give a new camera to its DTM or its plan.",
                          subject->recipe.dtms.at[0]);
    if (!subject->perspective &&
        !(subject->perspective = perspective_new_within(subject->scene, bytes, error)))
        return false;
    if (!subject->scenery && plan_has_scenery(subject->scene) &&
        !(subject->scenery = scenery_new(subject->scene, subject->perspective, error)))
        return false;
    if (!perspective_camera(subject->perspective, options, &subject->camera, error))
        return false;
    subject->facts = perspective_facts(facts, &subject->camera);
    return true;
}

/* For a camera that the user put on the terrain. One outside it plainly sees the edge. */
static void warn_of_near_edge(const struct subject *subject, const struct reporter *reporter)
{
    static const char *const WAYS[] = { "north", "east", "south", "west" };
    const struct scene_facts *plan = &subject->scene->facts;
    const double x = subject->camera.column, y = subject->camera.row;
    const struct cell_axes axes = metric_at(&plan->metric, x / plan->width, y / plan->height).axes;
    const double columns = x < plan->width / 2.0 ? -x : plan->width - x;
    const double rows = y < plan->height / 2.0 ? -y : plan->height - y;
    const double column_m = hypot(axes.column_east_m, axes.column_north_m);
    const double row_m = hypot(axes.row_east_m, axes.row_north_m);
    const bool sideways = fabs(columns) * column_m < fabs(rows) * row_m;
    const double east_m = sideways ? columns * axes.column_east_m : rows * axes.row_east_m;
    const double north_m = sideways ? columns * axes.column_north_m : rows * axes.row_north_m;
    const double near_m = fmin(NEAR_EDGE_M, fmin(plan->width * column_m, plan->height * row_m) / 4);
    if (x >= 0 && y >= 0 && x <= plan->width && y <= plan->height &&
        hypot(east_m, north_m) < near_m)
        report_remark(reporter, REMARK_WARNING,
                      "the terrain reaches only %.0f m to the %s of the camera. Mountains beyond "
                      "that are missing from the view, and so may their shadows be. Give a wider "
                      "terrain, or --surround FILE.",
                      hypot(east_m, north_m),
                      WAYS[lround(atan2(east_m, north_m) / M_PI_2 + 4) % 4]);
}

bool subject_open(struct subject *subject, const struct reporter *reporter, struct error *error)
{
    const struct camera_options *camera = &subject->recipe.options.camera;
    if (!subject_open_scene(subject, reporter, error) ||
        (camera_is_asked_for(camera) && !subject_place_camera(subject, camera, error)))
        return false;
    if (camera->place.count && !subject->facts.surround)
        warn_of_near_edge(subject, reporter);
    return true;
}

void subject_close(struct subject *subject)
{
    labels_free(subject->labels);
    scenery_free(subject->scenery);
    perspective_release(subject->perspective);
    scene_release(subject->scene);
    recipe_free(&subject->recipe);
}

struct scene *subject_view_through(const struct subject *subject, const struct camera *camera,
                                   const atomic_bool *cancel, struct error *error)
{
    return subject->scenery ? scenery_view(subject->scenery, camera, cancel, error)
                            : perspective_view(subject->perspective, camera, cancel, error);
}

struct scene *subject_view(const struct subject *subject, struct error *error)
{
    return subject->perspective ? subject_view_through(subject, &subject->camera, NULL, error)
                                : scene_hold(subject->scene);
}

const char *subject_name(const struct subject *subject)
{
    const struct recipe *recipe = &subject->recipe;
    if (recipe->path)
        return recipe->path;
    return recipe->dtms.count ? recipe->dtms.at[0] : "the built-in landscape";
}

struct scene *scene_open(const struct texts *inputs, const struct prepare_options *options,
                         const struct reporter *reporter, struct error *error)
{
    struct subject subject = { 0 };
    const bool ok = recipe_gather(&subject.recipe, inputs, options, error) &&
                    subject_open(&subject, reporter, error);
    struct scene *scene = ok ? subject_view(&subject, error) : NULL;
    subject_close(&subject);
    return scene;
}

/* A raster may be several files: a VRT's sources, a world file, a mask. */
static bool file_spared(const char *path, const char *output_path, struct error *error)
{
    LOCAL_TEXTS files = { 0 };
    bool ok = access(output_path, F_OK) != 0 || raster_list_files(path, &files, error);
    ok = ok && output_differs_from_input(output_path, path, error);
    for (int i = 0; ok && i < files.count; i++)
        ok = output_differs_from_input(output_path, files.at[i], error);
    return ok;
}

bool recipe_spares_inputs(const struct recipe *recipe, const char *output_path, struct error *error)
{
    LOCAL_TEXTS files = { 0 };
    bool ok = recipe_list_files(recipe, &files, error) &&
              (!recipe->path || texts_add(&files, recipe->path, error));
    const char *sheet = recipe->options.photo.check_sheet;
    for (int i = 0; ok && i < files.count; i++)
        ok = file_spared(files.at[i], output_path, error) &&
             (!sheet || file_spared(files.at[i], sheet, error));
    if (ok && sheet && strcmp(sheet, output_path) == 0)
        ok = fail_usage(error, "--check-sheet and -o are both %s. Give each a name of its own.",
                        sheet);
    return ok;
}
