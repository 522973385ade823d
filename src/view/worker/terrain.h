/* An open scene, and the parts of it that shots show. */
#pragma once

#include "prepare/open.h"
#include "view/request.h"

/* A shot as a scene. At a coarseness of N, it has one pixel for N by N on the screen. */
struct take {
    struct shot shot;
    int coarseness;
    struct scene *scene;
    struct camera camera; /* in orbit */
};

struct open_terrain {
    struct texts inputs;
    const struct prepare_options *options; /* as given, where `recipe` has a recipe file's too */
    struct recipe recipe;
    struct scene *whole; /* a plan, unless it is a file that holds only a perspective */
    bool came_with_camera;
    struct perspective *perspective; /* made for the first orbit, as are the two below */
    struct camera home_camera;
    struct orbit home;
    struct take sharp, coarse;
    int horizons_swept;
    double sweeping_s;
};

/* `options` and `reporter` must outlive the stage. */
struct open_terrain *stage_open(const struct texts *inputs, const struct prepare_options *options,
                                const struct reporter *reporter, struct error *error);
void stage_close(struct open_terrain *stage);

/* Gives the home orbit to an orbiting shot that has none yet. */
bool stage_complete_shot(struct open_terrain *stage, struct shot *shot, struct error *error);

/* Rays cast, or cells read, for the shot's sharp take. */
double stage_samples(const struct open_terrain *stage, const struct shot *shot);
bool take_shows(const struct take *take, const struct shot *shot);

/* Sweeps one more horizon before the sun comes to need it, working outwards from an azimuth. False
 * when there is nothing more to gain. */
bool stage_sweep_ahead(struct open_terrain *stage, double azimuth_deg);

/* Valid until the next call. `cancel` may be NULL. */
const struct take *stage_take(struct open_terrain *stage, const struct shot *shot, int coarseness,
                              const atomic_bool *cancel, struct error *error);
