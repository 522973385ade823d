/* Options for photographs and albedo. */
#pragma once

#include "base/option.h"

enum { TRANSFER_BY_DEPTH, TRANSFER_SRGB, TRANSFER_LINEAR };

struct photo_options {
    struct texts images, albedo, control_points;
    struct numbers sun, bands, white;
    char *time, *zone, *crs, *check_sheet;
    int deshade; /* 0, or 1 + enum deshade_method */
    int transfer;
    bool register_shift;
};

extern const struct option photo_option_table[];

/* How many numbers --albedo holds, or 0 when it is absent or names files. */
int photo_options_albedo_values(const struct photo_options *options, double values[NUMBERS_MOST]);
