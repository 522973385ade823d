/* Writes a scene from scene_open() to a scene file, in bounded memory. */
#pragma once

#include "base/report.h"
#include "prepare/ground_options.h"
#include "scene/scene.h"

/* Says how large the file will be before a long run. Unless --horizons fixes their number, it keeps
 * fewer when the disk has no room for them. */
bool scene_save(struct scene *scene, const struct ground_options *options, const char *path,
                const struct reporter *reporter, struct error *error);
