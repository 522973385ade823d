/* The viewer's open scene, and the views of it that the screen shows. */
#pragma once

#include "render/renderer.h"
#include "view/request.h"
#include "view/worker/route.h"

struct view_scene {
    struct texts inputs;
    const struct prepare_options *options; /* as given, without a recipe file's */
    struct subject subject;                /* its camera is where the orbit begins */
    struct renderer *renderer;
    struct orbit home;  /* set for the first orbit */
    struct pose landed; /* as it was last aimed */
    struct kept_route route;
    int horizons_swept;
    double sweeping_s;
};

/* Takes `inputs`, and leaves it empty. `options` and `reporter` must outlive the scene. */
struct view_scene *view_scene_open(struct texts *inputs, const struct prepare_options *options,
                                   const struct reporter *reporter, struct error *error);
void view_scene_close(struct view_scene *scene);

/* Places the subject's camera for a screen, and sets `home`. */
bool view_scene_find_home(struct view_scene *scene, const struct window *screen,
                          struct error *error);

/* Gives a roaming shot its whole pose: where the tour has got to, or a way to face. */
bool view_scene_find_pose(struct view_scene *scene, struct view_settings *settings,
                          struct error *error);

/* At a coarseness of N, the view has one pixel for N by N on the screen. At this one it has every
 * pixel, but one ray for each. */
enum { COARSENESS_ONE_RAY = 100 };
struct view view_of_shot(const struct view_scene *scene, const struct shot *shot, int coarseness);

/* Rays cast, or cells read, for the shot at full sharpness. */
double samples_of_shot(const struct view_scene *scene, const struct shot *shot);

/* Sweeps one more stored horizon before a moving sun comes to need it, working outwards from an
 * azimuth. False when there is nothing more to gain. */
bool view_scene_sweep_ahead(struct view_scene *scene, double azimuth_deg);
