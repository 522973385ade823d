/* Holds one instruction set's kernels to the scalar ones. It needs only src/machine, so that it
 * also runs under an emulator. */
#pragma once

#include "machine/kernels/kernels.h"

/* The name of the first kernel that differs or writes out of bounds, or NULL. */
const char *kernel_that_differs(const struct kernels *kernels);
