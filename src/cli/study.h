/* What `compare` and `luts` share: a program, a scene and an aspect, from flags and operands. */
#pragma once

#include "analysis/compare/trial.h"
#include "cli/aspect_options.h"
#include "prepare/open.h"

struct study_options {
    struct aspect_options aspect;
    struct prepare_options prepare;
};

struct study {
    struct program *program;
    struct subject subject;
};

/* Checks `output`, which may be NULL, before any long work. Close a study whether or not it opens.
 */
bool study_open(struct study *study, const struct study_options *options,
                const struct texts *inputs, const char *output, const struct reporter *reporter,
                struct error *error);
void study_close(struct study *study);
