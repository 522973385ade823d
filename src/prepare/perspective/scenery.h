/* What a camera sees besides a plan's own surface: its surround, and its buildings. */
#pragma once

#include "prepare/perspective/perspective.h"

bool plan_has_scenery(const struct scene *plan);

/* The plan must outlive it. `perspective` is the plan's own. */
struct scenery *scenery_new(struct scene *plan, struct perspective *perspective,
                            struct error *error);
void scenery_free(struct scenery *scenery); /* takes NULL; views may outlive it */

/* As perspective_view(). */
struct scene *scenery_view(const struct scenery *scenery, const struct camera *camera,
                           const atomic_bool *cancel, struct error *error);
