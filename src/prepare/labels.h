/* The places and tracks of --labels, set down on a plan's ground. */
#pragma once

#include "base/option.h"
#include "base/report.h"
#include "scene/scene.h"

struct label_options {
    struct texts files;
};

extern const struct option label_option_table[];

struct ground_point {
    double column, row; /* on the plan's grid, from its outer corner */
    double altitude_m;  /* NaN where there is no ground */
};

enum { LABEL_NAME_CHARACTERS = 48 };

struct label {
    char name[4 * LABEL_NAME_CHARACTERS + 4]; /* one line of UTF-8; may be empty */
    double elevation_m;                       /* as the file gives it, or NaN */
    bool is_track;
    int first, count; /* of its points. A track's lie about a cell apart. */
};

struct labels {
    int count, point_count;
    struct label *at; /* places from the highest down, then tracks */
    struct ground_point *points;
};

struct labels *labels_open(const struct label_options *options, struct scene *plan,
                           const struct reporter *reporter, struct error *error);
void labels_free(struct labels *labels); /* takes NULL */
