/* Turns any plan scene and a camera into a perspective scene (docs/perspective.md).
 *
 * Any thread may call these functions, several at once. */
#pragma once

#include "prepare/perspective/options.h"
#include "scene/scene.h"

/* What is kept between views: the plan, its heights, their maximum mipmap, and filtered banks. */
struct perspective;

/* The first keeps to the default of --memory. */
struct perspective *perspective_new(struct scene *plan, struct error *error);
struct perspective *perspective_new_within(struct scene *plan, double memory_bytes,
                                           struct error *error);

/* At a place counted as in struct camera. NaN off the surface. */
double perspective_ground_m(const struct perspective *perspective, double column, double row);

/* Both take NULL. Views hold it too, so they may outlive the release. */
struct perspective *perspective_hold(struct perspective *perspective);
void perspective_release(struct perspective *perspective);

/* Chooses whatever the options leave open, so zeroed options give the automatic view. */
bool perspective_camera(const struct perspective *perspective, const struct camera_options *options,
                        struct camera *camera, struct error *error);

/* Casts the rays. Banks are sampled when they are read. Fails soon after `*cancel` is set, and for
 * a camera under the ground. `cancel` may be NULL. */
struct scene *perspective_view(struct perspective *perspective, const struct camera *camera,
                               const atomic_bool *cancel, struct error *error);

/* What perspective_view() would give, with the plan's texts borrowed. */
struct scene_facts perspective_facts(const struct scene_facts *plan, const struct camera *camera);

/* A point on the plan's grid, counted as in struct camera, and how far it is from a camera. */
struct target {
    double column, row, altitude_m;
    double distance_m;
};

/* In these, `x` and `y` count the picture's pixels from its top left corner, so the first pixel's
 * centre is 0.5, 0.5. The ray through them, as a unit vector in true east, north and up: */
struct vector camera_ray(const struct camera *camera, double x, double y);

/* Where a point appears, hidden or not, and maybe outside the picture. Sets its `distance_m`. False
 * behind a pinhole camera. */
bool camera_project(const struct scene_facts *plan, const struct camera *camera,
                    struct target *target, double *x, double *y);

/* The ground seen at `x`, `y` in the picture's pixels. False on the sky. */
bool perspective_pick(const struct perspective *perspective, const struct camera *camera, double x,
                      double y, struct target *target);

/* Moves `camera` to look at the target from its distance, along the camera's own heading and
 * pitch. Lifts it clear of the ground if need be. */
void perspective_orbit(const struct perspective *perspective, const struct target *target,
                       struct camera *camera);

enum { CAMERA_FLAGS_BYTES = 320 };

/* "--camera X,Y,Z --heading ...": the flags that give the very same view of this plan. */
void camera_flags(const struct scene_facts *plan, const struct camera *camera,
                  char text[CAMERA_FLAGS_BYTES]);
