/* A scene whose banks are arrays. */
#pragma once

#include "scene/scene.h"

struct scene *memory_scene_new(const struct scene_facts *facts, struct error *error);

/* Copies and measures `codes`: whole planes, one after another. */
bool memory_scene_add(struct scene *scene, const char *name, int planes, struct coding coding,
                      const uint16_t *codes, struct error *error);
