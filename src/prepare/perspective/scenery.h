/* What a camera sees besides a plan's own surface: its surround, and the walls of its buildings. */
#pragma once

#include "prepare/perspective/perspective.h"

bool plan_has_scenery(const struct scene *plan);

/* The plan must outlive it. */
struct scenery *scenery_new(struct scene *plan, struct error *error);
void scenery_free(struct scenery *scenery); /* takes NULL; views may outlive it */

/* Takes `near`, a view of the plan, and gives the same view with the scenery. */
struct scene *scenery_view(const struct scenery *scenery, struct scene *near,
                           const atomic_bool *cancel, struct error *error);
