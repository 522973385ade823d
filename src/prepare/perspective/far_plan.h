/* One tier of a plan's surround, as a plan with the same banks, for a camera to look at. */
#pragma once

#include "scene/scene.h"

/* Holds `plan`. Its exact heights dip under the finer ground within it, so as not to hide that. */
struct scene *far_plan_new(struct scene *plan, int tier, struct error *error);
