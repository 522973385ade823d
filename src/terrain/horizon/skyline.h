/* The skyline from one spot, traced ray by ray over the bilinear surface. */
#pragma once

#include "base/error.h"
#include "optics/sun/sunny_intervals.h"
#include "scene/scene.h"
#include "terrain/terrain.h"

struct observer {
    struct terrain terrain;
    double column, row;         /* 0, 0 is the first cell's centre */
    double eye_m;               /* above the datum */
    double lowest_m, highest_m; /* of the terrain */
    double stride_share; /* far away, a ray strides this share of its distance; 0 for half cells */
};

/* Gives an observer its terrain. A copy can then be stood at each place. */
struct observer observer_of(const struct terrain *terrain);

/* Fails over a void. */
bool observer_stand(struct observer *observer, double column, double row, double above_ground_m);

/* Ground that shows above all that is nearer. */
struct skyline_point {
    double tangent; /* of its elevation */
    double distance_m, column, row;
    bool emerges; /* the ground just before it is hidden */
};

typedef void skyline_point_handler(void *context, const struct skyline_point *point);

/* Returns the skyline's elevation. `handler` may be NULL, and gets visible points, near to far. */
double observer_trace(const struct observer *observer, double azimuth_deg,
                      skyline_point_handler *handler, void *context);

/* Smooth across cells, and level beside a void. */
struct vector observer_normal(const struct observer *observer, double column, double row);

/* How far the grid reaches along an azimuth, as on a flat map. */
double observer_reach_m(const struct observer *observer, double azimuth_deg);

/* A scene cut from a larger terrain knows what lies around it only through its horizon bank. This
 * raises the skyline where that bank stands higher than the scene's own heights explain. */
bool observer_add_surroundings(const struct observer *observer, struct scene *scene,
                               struct skyline *skyline, struct error *error);
