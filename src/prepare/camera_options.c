#include "prepare/camera_options.h"

#define FIELD(name) offsetof(struct camera_options, name)

const struct option camera_option_table[] = {
    { "size", "WxH", "the size of the picture", FIELD(size), OPTION_SIZE, .low = 1, .high = 16384 },
    { 0 },
};
