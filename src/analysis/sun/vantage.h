/* A scene's heights, held so that the skyline of any place in it can be traced. */
#pragma once

#include "prepare/open.h"
#include "raster/vector/place.h"
#include "terrain/horizon/skyline.h"

struct vantage {
    const char *name;
    const struct scene_facts *facts; /* of the scene that places are given in */
    struct scene *scene;             /* that one, or all of the terrain that it is cut from */
    float *height_m;
    struct observer anywhere;
    bool stored_horizons; /* they alone know the terrain around */
};

/* Zero it first, and close it whether or not it opens. The subject must outlive it. */
bool vantage_open(struct vantage *vantage, const struct subject *subject, double above_ground_m,
                  const struct reporter *reporter, struct error *error);
void vantage_close(struct vantage *vantage);

/* `cell` counts from the outer corner of `facts`. Fails over a void. */
bool vantage_stand(const struct vantage *vantage, struct grid_point cell, double above_ground_m,
                   struct observer *observer);

/* Traces one in `every` of the skyline's azimuths, and blends the rest. Any thread may call it. */
bool vantage_skyline(const struct vantage *vantage, const struct observer *observer, int every,
                     struct skyline *skyline, struct error *error);

/* The nearest edge of the terrain beyond which mountains could well hide the sun. */
struct edge_doubt {
    double reach_m; /* INFINITY when there is none */
    int octant;     /* clockwise from north */
};

struct edge_doubt vantage_doubt(const struct vantage *vantage, const struct observer *observer,
                                const struct skyline *skyline);
void vantage_warn_of_edge(const struct vantage *vantage, struct edge_doubt doubt, const char *who,
                          const struct reporter *reporter);
