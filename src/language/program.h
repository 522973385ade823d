/* A parsed program (docs/language.md). It never changes, so threads may share it. */
#pragma once

#include "base/error.h"

#define PROGRAM_DEFAULT "daylight"

struct program;
struct builtins;

/* A built-in program's name, or a file's path. `builtins` must outlive the program. */
struct program *program_from_name(const char *name_or_path, const struct builtins *builtins,
                                  struct error *error);
struct program *program_from_text(const char *name, const char *text,
                                  const struct builtins *builtins, struct error *error);
void program_free(struct program *program);

const char *program_name(const struct program *program);
const char *program_summary(const struct program *program); /* its first comment line */

/* The programs of luts/, by name. NULL past the last. */
const char *builtin_program_name(int place);
const char *builtin_program_text(const char *name);

enum parameter_kind { PARAMETER_NUMBERS, PARAMETER_CHOICE, PARAMETER_DATA };

struct parameter {
    const char *name, *unit, *help;
    const char *default_text; /* as the program writes it */
    const char *choices;      /* "a|b|c" for a choice, or the kind of data */
    enum parameter_kind kind;
    int count; /* values */
    double low, high;
};

/* NULL past the last. */
const struct parameter *program_parameter(const struct program *program, int place);
