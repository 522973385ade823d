/* Everything that `prepare` can be told, by flag or by recipe. */
#pragma once

#include "photo/options.h"
#include "prepare/ground_options.h"
#include "prepare/labels.h"
#include "prepare/material/options.h"
#include "prepare/perspective/options.h"

struct prepare_options {
    struct ground_options ground;
    struct photo_options photo;
    struct material_options material;
    struct camera_options camera;
    struct label_options labels;
};

/* The groups, for a command whose struct holds a prepare_options at `base`. */
// clang-format off
#define PREPARE_OPTION_GROUPS(base)                                                                \
    { "Terrain", ground_option_table, (base) + offsetof(struct prepare_options, ground) },         \
    { "Imagery", photo_option_table, (base) + offsetof(struct prepare_options, photo) },           \
    { "Materials", material_option_table, (base) + offsetof(struct prepare_options, material) },   \
    { "Camera", camera_option_table, (base) + offsetof(struct prepare_options, camera) },         \
    { "Labels", label_option_table, (base) + offsetof(struct prepare_options, labels) }
// clang-format on
