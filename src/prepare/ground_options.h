/* Options for the terrain and the banks made from it. */
#pragma once

#include "base/option.h"

struct ground_options {
    struct numbers at;
    int horizons;
    int memory_mb;
};

extern const struct option ground_option_table[];
