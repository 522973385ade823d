/* The `reference` machine: the stages' formulas at each pixel, in double precision, with no tables.
 */
#pragma once

#include "host/compile/plane.h"
#include "host/compile/routine.h"
#include "host/graph/stage.h"

struct reference;

/* Lives in the arena. Loads the planes that it reads. */
const struct reference *reference_new(struct arena *arena, struct plane_store *planes,
                                      const struct kernels *kernels, const struct signal *outputs,
                                      int output_count, struct error *error);

/* The working space that one thread needs. */
size_t reference_blocks(const struct reference *reference);

/* Works out up to ROUTINE_BLOCK pixels. Output i is then in space[i]. */
void reference_run(const struct reference *reference, const size_t *pixels, size_t count,
                   block *space);
