/* f(dot(v, x)) is linear before f. This finds v and f in a formula over a direction, so that sums
 * of component banks can stand in for a table of every direction. */
#pragma once

#include "host/graph/stage.h"

/* The same signal from the components of its direction bank, or `signal` itself when its formula
 * needs the whole direction. `x` has the terms for east, north and up that the formula was given.
 */
struct signal signal_by_components(struct arena *arena, struct signal signal,
                                   const struct term x[3]);
