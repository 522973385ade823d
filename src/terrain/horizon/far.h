/* The skyline of the ground that lies beyond a grid, from the tiers around it. */
#pragma once

#include "scene/scene.h"
#include "scene/surround.h"
#include "terrain/terrain.h"

/* A grid on the surround's map. Its own ground is left to finer methods. */
struct far_site {
    const struct surround *surround;
    const double *transform;
    int width, height;
};

/* Its surround is NULL when the plan has none. */
static inline struct far_site far_site_of(const struct scene_facts *plan)
{
    return (struct far_site){ plan->surround, plan->transform, plan->width, plan->height };
}

/* From the finest tier that has the place, or NaN. */
double far_height_m(const struct far_site *site, double column, double row);

/* The tangent of the far skyline's elevation along a true azimuth, or -INFINITY. The place counts
 * from the grid's outer corner, and the eye from the datum. Any thread may call it. */
double far_tangent(const struct far_site *site, double column, double row, double eye_m,
                   double azimuth_deg);

/* Raises `count` elevations, at even steps from north, to the far skyline. */
void far_raise_skyline(const struct far_site *site, double column, double row, double eye_m,
                       float *elevation_deg, int count);

/* Raises the tangents of the horizons of a rect of `terrain`, which is the site's grid. The rect
 * should keep a cell of the first tier away from the grid's edges. */
bool far_raise_horizons(const struct far_site *site, const struct terrain *terrain,
                        struct rect rect, double azimuth_deg, float *tangents, struct error *error);
