/* The functions and kinds of data that programs may name, in one table for each subject. */
#pragma once

#include "language/function.h"

extern const struct builtins HOST_BUILTINS; /* all of those below */

extern const struct function ATMOSPHERE_FUNCTIONS[];
extern const struct function SURFACE_FUNCTIONS[];
extern const struct function SPECTRAL_FUNCTIONS[];
extern const struct function THERMAL_FUNCTIONS[];
extern const struct data_kind SPECTRAL_DATA_KINDS[];

/* The spectra that a data parameter holds. */
const struct spectra *spectra_of(const void *data);

/* Defines a function's `one` form as an expression of its arguments, `given`. */
#define DEFINE_ONE(name, result)                                                                   \
    static double name(const double *given)                                                        \
    {                                                                                              \
        return result;                                                                             \
    }

/* Defines a `many` form as an expression of `call` and the entry `i`. */
#define DEFINE_MANY(name, result)                                                                  \
    static void name(const struct call *call, double *results)                                     \
    {                                                                                              \
        for (size_t i = 0; i < call->count; i++)                                                   \
            results[i] = result;                                                                   \
    }
