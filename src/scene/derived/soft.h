/* A plan's skylines for the eye: from a reduced copy of its heights, and so smooth and quick.
 * `soft_horizon` is the skyline's elevation in degrees, from 0, along every 5 degrees of azimuth.
 * `soft_sky` is the share of the sky that level ground would see under it. */
#pragma once

#include "scene/plane_cache.h"

enum { SOFT_AZIMUTHS = 72, SOFT_TOP = 4095 };

/* Starts zeroed. */
struct soft_terrain {
    int level, width, height;
    float *height_m; /* NaN in voids */
    struct kept_plane *planes;
};

bool soft_read(struct soft_terrain *soft, struct scene *scene, const struct bank *bank, int plane,
               struct rect rect, uint16_t *codes, struct error *error);
void soft_free(struct soft_terrain *soft);
