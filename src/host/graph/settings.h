/* The values that a user has given to a program's parameters, and the data that they name. */
#pragma once

#include "host/graph/term.h"
#include "language/syntax.h"

struct setting {
    bool given;
    double values[PARAMETER_VALUES_MOST];
    struct loaded_datum *chosen, *fallback; /* of a data parameter: the user's, and the default */
};

/* Zero it, then set `program`. */
struct settings {
    const struct program *program;
    struct setting at[PROGRAM_PARAMETERS_MOST];
    struct loaded_datum *loaded; /* all are kept, as the last frame's terms may point to any */
};

/* As host_set(). */
bool settings_assign(struct settings *settings, const char *assignment, struct error *error);

/* A data parameter's value. Its default is loaded on first use. */
const struct datum *settings_datum(struct settings *settings, int place, struct error *error);
void settings_free(struct settings *settings);
