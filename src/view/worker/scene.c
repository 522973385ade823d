#include "view/worker/scene.h"

#include <stdlib.h>

#include "prepare/plan/pieces.h"
#include "raster/vector/place.h"

/* Pixels on a larger screen are too small to need more than one ray. */
static const double SUPERSAMPLED_PIXELS_MOST = 2560 * 1440;
static const double SWEEPING_MOST_S = 1.5;

/* The camera is placed later, once the window's size is known. */
static bool open_subject(struct view_scene *scene, const struct reporter *reporter,
                         struct error *error)
{
    struct subject *subject = &scene->subject;
    return recipe_gather(&subject->recipe, &scene->inputs, scene->options, error) &&
           (!subject->recipe.options.photo.check_sheet ||
            recipe_spares_inputs(&subject->recipe, "", error)) &&
           subject_open_scene(subject, reporter, error) &&
           (scene->renderer = renderer_new(subject, reporter, error));
}

struct view_scene *view_scene_open(struct texts *inputs, const struct prepare_options *options,
                                   const struct reporter *reporter, struct error *error)
{
    struct view_scene *scene = allocate(1, sizeof *scene, error);
    if (!scene)
        return NULL;
    scene->options = options;
    scene->inputs = *inputs;
    *inputs = (struct texts){ 0 };
    if (open_subject(scene, reporter, error))
        return scene;
    view_scene_close(scene);
    return NULL;
}

void view_scene_close(struct view_scene *scene)
{
    if (!scene)
        return;
    route_free(&scene->route);
    renderer_free(scene->renderer);
    subject_close(&scene->subject);
    texts_free(&scene->inputs);
    free(scene);
}

/* A point on the line of sight: on the ground, or above the farthest ground that is below it. */
static struct target target_of(const struct view_scene *scene, const struct camera *camera)
{
    struct target target;
    for (int y = camera->height / 2; y < 4 * camera->height; y += 1 + camera->height / 50) {
        if (!perspective_pick(scene->subject.perspective, camera, camera->width / 2.0, y, &target))
            continue;
        if (y > camera->height / 2) {
            const double drop_m = camera->altitude_m - target.altitude_m;
            const double level_m = sqrt(fmax(pow(target.distance_m, 2) - drop_m * drop_m, 1));
            target.distance_m = level_m / fmax(cos(radians(camera->pitch_deg)), 0.01);
            target.altitude_m =
                camera->altitude_m + target.distance_m * sin(radians(camera->pitch_deg));
        }
        return target;
    }
    return (struct target){ camera->column, camera->row, camera->altitude_m, 1 };
}

bool view_scene_find_home(struct view_scene *scene, const struct window *screen,
                          struct error *error)
{
    struct camera_options options = scene->subject.recipe.options.camera;
    if (!camera_is_asked_for(&options))
        options = (struct camera_options){ .view = VIEW_AUTO };
    options.size = (struct numbers){ 2, { screen->out_width, screen->out_height } };
    const struct camera *camera = &scene->subject.camera;
    if (!subject_place_camera(&scene->subject, &options, error))
        return false;
    scene->home = (struct orbit){ target_of(scene, camera), camera->heading_deg, camera->pitch_deg,
                                  camera->fov_deg };
    return true;
}

/* Faces the best view from the spot. Over a void, hovers as high as the first camera. */
static bool aim_landed(struct view_scene *scene, struct pose pose, struct error *error)
{
    const struct subject *subject = &scene->subject;
    const struct locator locator = locator_of(&subject->scene->facts);
    pose.altitude_m = subject->camera.altitude_m;
    struct camera camera = camera_in_pose(subject, &pose);
    struct camera_options options = {
        .place = place_at(&locator, (struct grid_point){ pose.column, pose.row }, false)
    };
    options.place.at[options.place.count++] = camera.altitude_m;
    if (!perspective_camera(subject->perspective, &options, &camera, error))
        return false;
    pose.altitude_m = camera.altitude_m;
    pose.heading_deg = camera.heading_deg;
    pose.pitch_deg = camera.pitch_deg;
    pose.aimed = true;
    scene->landed = pose;
    return true;
}

bool view_scene_find_pose(struct view_scene *scene, struct view_settings *settings,
                          struct error *error)
{
    struct pose *pose = &settings->shot.pose;
    const struct tour *tour = &settings->tour;
    if (settings->shot.played_frames > 0) {
        if (!route_follow(&scene->route, tour, &scene->subject, error))
            return false;
        const struct camera at = flight_camera(
            &scene->route.flight, settings->shot.played_frames / tour->at[tour->count - 1].frame);
        *pose = (struct pose){ at.column,    at.row,     at.altitude_m, at.heading_deg,
                               at.pitch_deg, at.fov_deg, .aimed = true };
    } else if (!pose->aimed) {
        if ((scene->landed.column != pose->column || scene->landed.row != pose->row) &&
            !aim_landed(scene, *pose, error))
            return false;
        *pose = scene->landed;
    }
    return true;
}

static int sharp_supersample(const struct view_scene *scene, const struct shot *shot)
{
    if (!shot->orbiting)
        return scene->subject.scene->facts.supersample;
    if (scene->subject.recipe.options.camera.supersample)
        return scene->subject.recipe.options.camera.supersample;
    const double pixels = (double)area(shot->window.out_width, shot->window.out_height);
    return pixels < SUPERSAMPLED_PIXELS_MOST ? 2 : 1;
}

double samples_of_shot(const struct view_scene *scene, const struct shot *shot)
{
    return (double)area(shot->window.out_width, shot->window.out_height) *
           pow(sharp_supersample(scene, shot), 2);
}

static struct camera camera_of(const struct view_scene *scene, const struct orbit *orbit)
{
    struct camera camera = scene->subject.camera;
    if (orbits_equal(orbit, &scene->home))
        return camera;
    camera.heading_deg = orbit->heading_deg;
    camera.pitch_deg = orbit->pitch_deg;
    camera.fov_deg = orbit->fov_deg;
    perspective_orbit(scene->subject.perspective, &orbit->target, &camera);
    return camera;
}

struct view view_of_shot(const struct view_scene *scene, const struct shot *shot, int coarseness)
{
    struct window window = shot->window;
    const int step = coarseness == COARSENESS_ONE_RAY ? 1 : coarseness;
    window.out_width = max_int(window.out_width / step, 1);
    window.out_height = max_int(window.out_height / step, 1);
    if (!shot->orbiting)
        return (struct view){ .window = window };
    struct view view = { .has_camera = true,
                         .camera = shot->roaming ? camera_in_pose(&scene->subject, &shot->pose)
                                                 : camera_of(scene, &shot->orbit) };
    view.camera.width = window.out_width;
    view.camera.height = window.out_height;
    view.camera.supersample = coarseness > 1 ? 1 : sharp_supersample(scene, shot);
    return view;
}

bool view_scene_sweep_ahead(struct view_scene *scene, double azimuth_deg)
{
    struct error unused;
    const double start_s = clock_now_s();
    const bool kept_whole =
        pieces_of(&scene->subject.scene->facts, &scene->subject.recipe.options.ground).count == 1;
    const struct bank *bank =
        kept_whole ? scene_bank(scene->subject.scene, "horizon", &unused) : NULL;
    if (!bank || !bank->aimable || scene->horizons_swept >= bank->planes ||
        scene->sweeping_s > SWEEPING_MOST_S)
        return false;
    const int step = ++scene->horizons_swept, away = step % 2 ? -step / 2 : step / 2;
    const int plane =
        ((int)(azimuth_deg / 360 * bank->planes) + away + bank->planes) % bank->planes;
    uint16_t code = 0;
    const bool ok = scene_read(scene->subject.scene, bank, plane, 0, (struct rect){ 0, 0, 1, 1 },
                               &code, &unused);
    scene->sweeping_s += clock_now_s() - start_s;
    return ok;
}
