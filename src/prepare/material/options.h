/* Options for what the ground is made of, and how warm it is. */
#pragma once

#include "base/option.h"

struct material_options {
    char *material;
    char *legend;
    char *temperature;
    struct texts banks; /* "NAME=FILE" */
};

extern const struct option material_option_table[];
