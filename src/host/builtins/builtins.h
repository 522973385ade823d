/* The functions and kinds of data that programs may name, in one table for each subject. */
#pragma once

#include "language/function.h"

extern const struct builtins HOST_BUILTINS; /* all of those below */

extern const struct function ATMOSPHERE_FUNCTIONS[];
extern const struct function SURFACE_FUNCTIONS[];
extern const struct function SPECTRAL_FUNCTIONS[];
extern const struct function THERMAL_FUNCTIONS[];
extern const struct function COLOUR_FUNCTIONS[];

/* The parts of each kind of data. */
typedef void *data_loader(const char *text, bool from_user, struct error *error);
data_loader response_load, irradiance_load, reflectance_load, transmittance_load, ramp_data_load;
data_loader brdf_load; /* for free(); "none" is an empty table */
void spectral_data_free(void *context);
void ramp_data_free(void *data);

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
