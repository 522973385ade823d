/* Banks that any scene can work out from its others. They are not in its list, so no file holds
 * them, and they cost nothing until they are read. A bank of the same name hides one.
 *
 *   slope, aspect   degrees, from the normal of the very pixel, so no average crosses north
 *   curvature       1/m, above 0 on ridges
 *   soft_sky, soft_horizon   see soft.h
 *
 * The last three look at neighbours, so a scene that shows another passes them on to that one. */
#pragma once

#include "scene/derived/soft.h"

enum derived_kind {
    DERIVED_SLOPE,
    DERIVED_ASPECT,
    DERIVED_CURVATURE,
    DERIVED_SOFT_SKY,
    DERIVED_SOFT_HORIZON,
    DERIVED_KINDS
};

/* Starts zeroed. */
struct derived {
    struct bank banks[DERIVED_KINDS];
    struct soft_terrain soft;
};

/* DERIVED_KINDS for any other name. */
enum derived_kind derived_kind_of(const char *name);

/* Whether the scene makes it, and does not ask its source. */
bool derived_is_made_by(const struct scene *scene, enum derived_kind kind);

/* These two need the scene's lock. */
const struct bank *derived_bank(struct derived *derived, struct scene *scene,
                                enum derived_kind kind, struct error *error);
bool derived_read(struct derived *derived, struct scene *scene, const struct bank *bank, int plane,
                  struct rect rect, uint16_t *codes, struct error *error);
