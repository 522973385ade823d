/* What the public handles hold. */
#pragma once

#include <terralut/terralut.h>

#include "prepare/recipe.h"
#include "scene/scene.h"

struct tl_scene {
    struct scene *scene;
    struct texts inputs;
    struct prepare_options options;
    struct recipe recipe;
};

/* Returns `ok`, after handing a failure's message to the caller. */
bool api_result(bool ok, const struct error *error, tl_error *public_error);
