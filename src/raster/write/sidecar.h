/* The files that GDAL reads beside a picture. They must describe the new picture, or be gone. */
#pragma once

#include "base/output.h"
#include "scene/scene.h"

/* Fills `sidecar` with the picture's georeferencing, ready to commit. A pipe gets none. */
bool sidecar_write(const struct output *picture, const struct scene_facts *facts,
                   struct output *sidecar, struct error *error);

/* Removes what GDAL wrote beside the picture's temporary, and says whether there was any. */
bool sidecar_discard(const struct output *picture);

/* Commits both, and removes what described the old picture. `sidecar` may be zeroed. */
bool sidecar_commit_with(struct output *picture, struct output *sidecar, struct error *error);

/* Keeps other outputs from taking the sidecar's name. */
bool sidecar_reserve(const struct output *picture, const void *owner, struct error *error);
