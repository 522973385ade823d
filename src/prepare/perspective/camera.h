/* What makes a camera fit to cast rays from. */
#pragma once

#include "prepare/perspective/perspective.h"

/* Rounded to what camera_flags() writes, so that those flags give the very same camera. */
struct camera camera_rounded(struct camera camera);

/* Fails for a camera under the ground, or one whose picture is too large. */
bool camera_check(const struct perspective *perspective, const struct camera *camera,
                  struct error *error);
