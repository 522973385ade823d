/* Built-in functions and data that formulas may name. Each table ends with a NULL name. */
#pragma once

#include <stdint.h>

#include "base/error.h"

enum { FUNCTION_ARGUMENTS_MOST = 12 };

struct call {
    size_t count;
    const double *arguments[FUNCTION_ARGUMENTS_MOST]; /* `count` values each */
    uint32_t varying;                          /* bit i is set where argument i depends on x */
    const void *data[FUNCTION_ARGUMENTS_MOST]; /* where the argument is a data parameter */
};

/* Pure, safe on any thread, and bounded in time whatever the numbers. Give one of the two forms:
 * `many` gets up to 256 values a call, and can hoist the work on arguments that do not vary. */
struct function {
    const char *name;
    int argument_count;
    double (*one)(const double *arguments);
    void (*many)(const struct call *call, double *results);
    const char
        *data_kinds[FUNCTION_ARGUMENTS_MOST]; /* the kind that an argument must be, or NULL */
};

/* What `param NAME : KIND = default` holds, such as a spectrum. The kind "legend" belongs to the
 * host: the name `legend` passes the scene's legend text, which may be empty. */
struct data_kind {
    const char *name;
    /* `text` is a built-in's name or, only when `from_user`, a path. */
    void *(*load)(const char *text, bool from_user, struct error *error);
    void (*free)(void *data);
};

extern const struct function atmosphere_functions[];
extern const struct function surface_functions[];
extern const struct function spectral_functions[];
extern const struct function thermal_functions[];
extern const struct data_kind spectral_data_kinds[];
