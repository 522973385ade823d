/* A scene whose banks are arrays, and a metric for it. */
#pragma once

#include "scene/scene.h"

struct scene *memory_scene_new(const struct scene_facts *facts, struct error *error);

/* Copies and measures `codes`: whole planes, one after another. */
bool memory_scene_add(struct scene *scene, const char *name, int planes, struct coding coding,
                      const uint16_t *codes, struct error *error);

/* A north-up grid of equal cells on the Earth, centred on a place. */
void metric_uniform(struct metric *metric, int width, int height, double cell_m,
                    double latitude_deg, double longitude_deg);
