/* Finds the walls of buildings in a view. A plan has no cell for a wall, so a view would stretch
 * the roof and the ground over it. */
#pragma once

#include "scene/scene.h"

/* A plan's heights, and its `building` bank. */
struct town {
    const struct scene_facts *facts;
    float *height_m;
    uint16_t *built;
};

/* Free it even after a failure. */
bool town_read(struct town *town, struct scene *plan, struct error *error);
void town_free(struct town *town);

/* Which way a wall faces, as a level vector of length WALL_UNIT. Zero off walls. */
struct wall {
    int8_t east, north;
};

enum { WALL_UNIT = 127 };

/* At the end of a ray from the camera. */
struct wall town_wall(const struct town *town, const struct camera *camera, struct cell_axes axes,
                      struct vector ray, double depth_m);

/* Corrects the codes of one plane of a view's bank, for the walls among `count` pixels of a row. */
void walls_paint(const struct camera *camera, const struct bank *bank, int plane, int x, int y,
                 int count, const struct wall *walls, uint16_t *codes);

/* Whether walls_paint() changes it. */
bool walls_change(const struct bank *bank);
