/* A plan with the banks of what a lookout sees laid over it:
 *
 *   needed   metres above the ground at which a target comes into view
 *   depth    metres from the eye
 *   ground   0 in voids and beyond the radius
 *   seen_by  for a tally: how many lookouts see the cell */
#pragma once

#include "scene/scene.h"
#include "terrain/sight/lookout.h"

/* Sets a lookout on a plan, and makes `ground` cover its sight. `ground` starts zeroed, is kept
 * for the next lookout on that plan, and its heights are for free(). */
bool sight_stand(struct scene *plan, const struct lookout *lookout, struct sight_ground *ground,
                 struct sight *sight, struct error *error);

/* Both are for scene_release(). */
struct scene *sight_scene_new(struct scene *plan, const struct lookout *lookout,
                              struct sight_ground *ground, struct error *error);

/* `counts` cover the plan, with NaN where nothing is known. */
struct scene *sight_tally_new(struct scene *plan, const float *counts, struct error *error);
