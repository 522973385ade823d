/* A plan scene's values as a coloured map, with a legend, a scale and a north arrow. */
#pragma once

#include "scene/scene.h"

struct legend_texts {
    const char *title, *subtitle, *unit;
};

/* For free(). `facts` must outlive it. A large scene is averaged down as it comes in. */
struct legend_map *legend_map_new(const struct scene_facts *facts, struct error *error);

/* Give each cell once, with NaN for no data. */
void legend_map_put(struct legend_map *map, struct rect rect, const float *values);

bool legend_map_write(struct legend_map *map, const struct legend_texts *texts, const char *path,
                      struct error *error);
