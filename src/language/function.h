/* The built-in functions and kinds of data that the host offers to programs. */
#pragma once

#include <stdint.h>

#include "base/error.h"

enum { FUNCTION_ARGUMENTS_MOST = 16 };

struct call {
    size_t count;
    const double *arguments[FUNCTION_ARGUMENTS_MOST]; /* `count` values each, then NULL */
    uint32_t varying;                          /* bit i is set where argument i depends on x */
    const void *data[FUNCTION_ARGUMENTS_MOST]; /* where the argument is a data parameter */
};

/* Pure, safe on any thread, and bounded in time whatever the numbers. Give one of the two forms:
 * `many` gets up to 256 values a call, and can hoist the work on arguments that do not vary. */
struct function {
    const char *name;
    const char *argument_names[FUNCTION_ARGUMENTS_MOST];
    double (*one)(const double *arguments);
    void (*many)(const struct call *call, double *results);
    const char *data_kinds[FUNCTION_ARGUMENTS_MOST]; /* NULL where the argument is a number */
    /* Whether, with this data as its first argument, samples could miss a step. May be NULL. */
    bool (*jumps)(const void *data);
};

/* What `param NAME : KIND = default` holds, such as a spectrum. The kind "legend" belongs to the
 * host: the name `legend` passes the scene's legend text, which may be empty. */
struct data_kind {
    const char *name;
    /* `text` is a built-in's name or, only when `from_user`, a path. */
    void *(*load)(const char *text, bool from_user, struct error *error);
    void (*free)(void *data);
};

/* The list of tables ends with NULL, and each table with a NULL name. */
struct builtins {
    const struct function *const *function_tables;
    const struct data_kind *data_kinds;
};

int function_argument_count(const struct function *function);

/* NULL when there is none. */
const struct function *function_named(const struct builtins *builtins, const char *name);
