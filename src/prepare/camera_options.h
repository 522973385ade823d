/* Options for a perspective view. */
#pragma once

#include "base/option.h"

struct camera_options {
    struct numbers size;
};

extern const struct option camera_option_table[];
