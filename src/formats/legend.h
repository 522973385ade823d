/* What each class number of a land-cover raster stands for. */
#pragma once

#include "base/error.h"
#include "optics/surface/material.h"

enum { LEGEND_CLASSES_MOST = 4096 };

struct legend {
    int class_count, name_count;
    struct legend_class {
        int number, code;           /* the code is its name's place */
    } classes[LEGEND_CLASSES_MOST]; /* by rising number */
    char names[LEGEND_NAMES_MOST][LEGEND_NAME_BYTES];
};

/* These add to a legend that starts zeroed. `text` is as base/text.h returns it. */
bool legend_add(struct legend *legend, double number, const char *name, struct error *error);
bool legend_parse(struct legend *legend, const char *file, const char *text, struct error *error);
bool legend_load(struct legend *legend, const char *name_or_path, struct error *error);

/* -1 for a number that is not listed. */
int legend_code(const struct legend *legend, double number);
