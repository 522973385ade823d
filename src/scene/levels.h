/* Reduced levels that a scene's source does not have, made on demand and kept. */
#pragma once

#include "scene/scene.h"

/* As scene_read(), for a level at or above scene->levels. */
bool levels_read(struct scene *scene, const struct bank *bank, int plane, int level,
                 struct rect rect, uint16_t *codes, struct error *error);
