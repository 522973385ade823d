/* A direction bank as three 16-bit banks: east, north and up. */
#pragma once

#include "host/compile/plane.h"

/* One reading of the scene makes all three, and the store keeps them. */
const struct plane *component_load(struct plane_store *store, const struct bank *bank, int axis,
                                   struct error *error);
