/* A plan's buildings as a camera meets them. A plan has no cell for a wall, so the ground is cast
 * without them, and they are added as prisms with banks of their own. */
#pragma once

#include "terrain/raycast/prisms.h"

/* The plan without its buildings: their cells repeat the ground beside them. It holds `plan`, which
 * needs a `building` bank. The other calls take only such a scene. */
struct scene *town_new(struct scene *plan, struct error *error);

/* Overwrites the codes of a view's bank where its pixels see a building. `hits` covers the view. */
bool town_paint(struct scene *town, const struct scene_facts *view, const struct prism_hit *hits,
                const struct bank *bank, int plane, struct rect rect, uint16_t *codes,
                struct error *error);

/* Whether that may give codes that the plan's bank does not use. */
bool town_widens(const struct bank *bank);
