#include "view/worker/terrain.h"

#include <stdlib.h>

#include "prepare/plan/pieces.h"
#include "prepare/plan/plan.h"

/* Pixels on a larger screen are too small to need more than one ray. */
static const double SUPERSAMPLED_PIXELS_MOST = 2560 * 1440;
static const double SWEEPING_MOST_S = 1.5;

/* The plan is opened without its camera, so that the camera can move. */
static bool open_whole(struct open_terrain *stage, const struct reporter *reporter,
                       struct error *error)
{
    if (!recipe_gather(&stage->recipe, &stage->inputs, stage->options, error))
        return false;
    if (stage->recipe.options.photo.check_sheet &&
        !scene_inputs_spared(&stage->inputs, stage->options, "", error))
        return false;
    struct recipe plan = stage->recipe;
    plan.options.camera = (struct camera_options){ 0 };
    stage->came_with_camera = camera_is_asked_for(&stage->recipe.options.camera);
    stage->whole = scene_open_recipe(&plan, reporter, error);
    return stage->whole && (!stage->came_with_camera ||
                            scene_takes_camera(&stage->whole->facts, &stage->recipe, error));
}

struct open_terrain *stage_open(const struct texts *inputs, const struct prepare_options *options,
                                const struct reporter *reporter, struct error *error)
{
    struct open_terrain *stage = allocate(1, sizeof *stage, error);
    if (!stage)
        return NULL;
    stage->options = options;
    bool ok = true;
    for (int i = 0; ok && i < inputs->count; i++)
        ok = texts_add(&stage->inputs, inputs->at[i], error);
    if (ok && open_whole(stage, reporter, error))
        return stage;
    stage_close(stage);
    return NULL;
}

void stage_close(struct open_terrain *stage)
{
    if (!stage)
        return;
    scene_release(stage->sharp.scene);
    scene_release(stage->coarse.scene);
    perspective_release(stage->perspective);
    scene_release(stage->whole);
    recipe_free(&stage->recipe);
    texts_free(&stage->inputs);
    free(stage);
}

/* A point on the line of sight: on the ground, or above the farthest ground that is below it. */
static struct target target_of(const struct open_terrain *stage, const struct camera *camera)
{
    struct target target;
    for (int y = camera->height / 2; y < 4 * camera->height; y += 1 + camera->height / 50) {
        if (!perspective_pick(stage->perspective, camera, camera->width / 2.0, y, &target))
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

static bool find_home(struct open_terrain *stage, const struct shot *shot, struct error *error)
{
    if (!scene_takes_camera(&stage->whole->facts, &stage->recipe, error))
        return false;
    if (!stage->perspective && !(stage->perspective = perspective_new(stage->whole, error)))
        return false;
    struct camera_options options = stage->recipe.options.camera;
    if (!stage->came_with_camera)
        options = (struct camera_options){ .view = VIEW_AUTO };
    options.size = (struct numbers){ 2, { shot->window.out_width, shot->window.out_height } };
    struct camera *camera = &stage->home_camera;
    if (!perspective_camera(stage->perspective, &options, camera, error))
        return false;
    stage->home = (struct orbit){ target_of(stage, camera), camera->heading_deg, camera->pitch_deg,
                                  camera->fov_deg };
    return true;
}

bool stage_complete_shot(struct open_terrain *stage, struct shot *shot, struct error *error)
{
    if (!shot->orbiting || orbit_is_set(&shot->orbit))
        return true;
    if (!orbit_is_set(&stage->home) && !find_home(stage, shot, error))
        return false;
    shot->orbit = stage->home;
    return true;
}

static int sharp_supersample(const struct open_terrain *stage, const struct shot *shot)
{
    if (!shot->orbiting)
        return stage->whole->facts.supersample;
    if (stage->recipe.options.camera.supersample)
        return stage->recipe.options.camera.supersample;
    const double pixels = (double)area(shot->window.out_width, shot->window.out_height);
    return pixels < SUPERSAMPLED_PIXELS_MOST ? 2 : 1;
}

double stage_samples(const struct open_terrain *stage, const struct shot *shot)
{
    return (double)area(shot->window.out_width, shot->window.out_height) *
           pow(sharp_supersample(stage, shot), 2);
}

static struct camera camera_of(const struct open_terrain *stage, const struct orbit *orbit)
{
    struct camera camera = stage->home_camera;
    if (orbits_equal(orbit, &stage->home))
        return camera;
    camera.heading_deg = orbit->heading_deg;
    camera.pitch_deg = orbit->pitch_deg;
    camera.fov_deg = orbit->fov_deg;
    perspective_orbit(stage->perspective, &orbit->target, &camera);
    return camera;
}

static struct scene *scene_of(const struct open_terrain *stage, struct take *take,
                              const atomic_bool *cancel, struct error *error)
{
    struct window window = take->shot.window;
    window.out_width = max_int(window.out_width / take->coarseness, 1);
    window.out_height = max_int(window.out_height / take->coarseness, 1);
    if (!take->shot.orbiting)
        return window_scene_new(stage->whole, &window, error);
    take->camera = camera_of(stage, &take->shot.orbit);
    take->camera.width = window.out_width;
    take->camera.height = window.out_height;
    take->camera.supersample = take->coarseness > 1 ? 1 : sharp_supersample(stage, &take->shot);
    return perspective_view(stage->perspective, &take->camera, cancel, error);
}

bool stage_sweep_ahead(struct open_terrain *stage, double azimuth_deg)
{
    struct error unused;
    const double start_s = clock_now_s();
    const bool kept_whole =
        scene_is_plan_in_the_making(stage->whole) &&
        pieces_of(&stage->whole->facts, &stage->recipe.options.ground).count == 1;
    const struct bank *bank = kept_whole ? scene_bank(stage->whole, "horizon", &unused) : NULL;
    if (!bank || stage->horizons_swept >= bank->planes || stage->sweeping_s > SWEEPING_MOST_S)
        return false;
    const int step = ++stage->horizons_swept, away = step % 2 ? -step / 2 : step / 2;
    const int plane =
        ((int)(azimuth_deg / 360 * bank->planes) + away + bank->planes) % bank->planes;
    uint16_t code = 0;
    const bool ok =
        scene_read(stage->whole, bank, plane, 0, (struct rect){ 0, 0, 1, 1 }, &code, &unused);
    stage->sweeping_s += clock_now_s() - start_s;
    return ok;
}

bool take_shows(const struct take *take, const struct shot *shot)
{
    return take->scene && shots_equal(&take->shot, shot);
}

const struct take *stage_take(struct open_terrain *stage, const struct shot *shot, int coarseness,
                              const atomic_bool *cancel, struct error *error)
{
    struct take *kept = coarseness > 1 ? &stage->coarse : &stage->sharp;
    const bool near_enough =
        kept->coarseness <= 2 * coarseness && coarseness <= kept->coarseness + 1;
    if (take_shows(kept, shot) && near_enough)
        return kept;
    struct take take = { .shot = *shot, .coarseness = coarseness };
    take.scene = scene_of(stage, &take, cancel, error);
    if (!take.scene)
        return NULL;
    scene_release(kept->scene);
    *kept = take;
    return kept;
}
