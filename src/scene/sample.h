/* Evenly spread pixels of a scene, as a smaller scene. Nothing is averaged and the banks keep their
 * ranges, so each pixel meets the same tables, and has the same error, as in the whole. */
#pragma once

#include "scene/scene.h"

/* Every how many columns and rows to take a picture pixel, for at most `pixels_most`. */
int sample_stride(const struct scene_facts *facts, size_t pixels_most);

/* For scene_release(). With a stride of 1 it is `scene` itself. */
struct scene *sample_scene_new(struct scene *scene, int stride, struct error *error);
