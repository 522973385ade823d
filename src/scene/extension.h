/* Gives an open scene more banks, from a second source. */
#pragma once

#include "scene/scene.h"

/* Reads level 0, under the scene's lock. */
struct scene_extension {
    bool (*read)(void *state, const struct bank *bank, int plane, struct rect rect, uint16_t *codes,
                 struct error *error);
    void (*close)(void *state);
    void *state;
};

/* Banks that scene_add_bank() adds from now on come from `extension`, which the scene closes. Call
 * it once, before the scene is shared. */
void scene_extend(struct scene *scene, struct scene_extension extension);
