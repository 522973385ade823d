/* The skyline from one spot, traced ray by ray over the bilinear surface. */
#pragma once

#include "base/error.h"
#include "optics/sun/sunny_intervals.h"
#include "scene/scene.h"
#include "terrain/terrain.h"

struct observer {
    struct terrain terrain;
    double column, row; /* 0, 0 is the first cell's centre */
    double eye_m;       /* above the datum */
    double highest_m;   /* of the terrain */
};

/* Fails over a void. */
bool observer_init(struct observer *observer, const struct terrain *terrain, double column,
                   double row, double above_ground_m);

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

void observer_skyline(const struct observer *observer, struct skyline *skyline);

/* A scene cut from a larger terrain knows what lies around it only through its horizon bank. This
 * raises the skyline where that bank stands higher than the scene's own heights explain. */
bool observer_add_surroundings(const struct observer *observer, struct scene *scene,
                               struct skyline *skyline, struct error *error);
