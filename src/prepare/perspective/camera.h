/* From what the user says about a camera to a place on the grid and true angles. */
#pragma once

#include "prepare/perspective/perspective.h"
#include "terrain/raycast/relief.h"

bool camera_from_options(const struct scene_facts *plan, const struct relief *relief,
                         const struct camera_options *options, struct camera *camera,
                         struct error *error);

/* As perspective_orbit(). */
void camera_orbit(const struct relief *relief, const struct target *target, struct camera *camera);

/* Rounded to what camera_flags() writes, so that those flags give the very same camera. */
struct camera camera_rounded(struct camera camera);

/* Fails for a camera under the ground, or one whose picture is too large. */
bool camera_check(const struct relief *relief, const struct camera *camera, struct error *error);
