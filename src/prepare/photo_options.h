/* Options for photographs and albedo. */
#pragma once

#include "base/option.h"

struct photo_options {
    struct texts images;
    char *albedo;
};

extern const struct option photo_option_table[];
