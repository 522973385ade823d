/* A term as a straight list of array operations. Tables and the reference both run these, so they
 * share one formula. */
#pragma once

#include "host/graph/term.h"
#include "machine/kernels/kernels.h"

enum { ROUTINE_BLOCK = 256, ROUTINE_STEPS_MOST = 2000 };

typedef double block[ROUTINE_BLOCK];

struct routine {
    const struct routine_step *steps;
    int step_count, register_count;
    int result;
};

bool routine_build(struct arena *arena, struct term term, struct routine *routine,
                   struct error *error);

/* Loads the constants. They last until another routine uses the registers. */
void routine_start(const struct routine *routine, block *registers);

/* Reads the input from registers 0 and 1, which it keeps, and returns the register with the result.
 */
const double *routine_run(const struct routine *routine, const struct kernels *kernels,
                          block *registers, size_t count);
