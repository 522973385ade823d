/* Everything that `prepare` can be told, by flag or by recipe. */
#pragma once

#include "prepare/camera_options.h"
#include "prepare/ground_options.h"
#include "prepare/photo_options.h"

struct prepare_options {
    struct ground_options ground;
    struct photo_options photo;
    struct camera_options camera;
};

/* The three groups, for a command whose struct holds a prepare_options at `base`. */
// clang-format off
#define PREPARE_OPTION_GROUPS(base)                                                                \
    { "Terrain", ground_option_table, (base) + offsetof(struct prepare_options, ground) },         \
    { "Imagery", photo_option_table, (base) + offsetof(struct prepare_options, photo) },           \
    { "Camera", camera_option_table, (base) + offsetof(struct prepare_options, camera) }
// clang-format on
