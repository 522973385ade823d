/* A scene's heights, held so that the skyline of any place in it can be traced. */
#pragma once

#include "prepare/open.h"
#include "raster/vector/place.h"
#include "terrain/horizon/skyline.h"

struct lookout {
    const char *name;
    const struct scene_facts *facts; /* of the scene that places are given in */
    struct scene *scene;             /* that one, or all of the terrain that it is cut from */
    float *height_m;
    struct observer anywhere;
    bool stored_horizons; /* they alone know the terrain around */
};

/* Zero it first, and close it whether or not it opens. The subject must outlive it. */
bool lookout_open(struct lookout *lookout, const struct subject *subject, double above_ground_m,
                  const struct reporter *reporter, struct error *error);
void lookout_close(struct lookout *lookout);

/* `cell` counts from the outer corner of `facts`. Fails over a void. */
bool lookout_stand(const struct lookout *lookout, struct grid_point cell, double above_ground_m,
                   struct observer *observer);

/* Traces one in `every` of the skyline's azimuths, and blends the rest. Any thread may call it. */
bool lookout_skyline(const struct lookout *lookout, const struct observer *observer, int every,
                     struct skyline *skyline, struct error *error);

/* The nearest edge of the terrain beyond which mountains could well hide the sun. */
struct edge_doubt {
    double reach_m; /* INFINITY when there is none */
    int octant;     /* clockwise from north */
};

struct edge_doubt lookout_doubt(const struct lookout *lookout, const struct observer *observer,
                                const struct skyline *skyline);
void lookout_warn_of_edge(const struct lookout *lookout, struct edge_doubt doubt, const char *who,
                          const struct reporter *reporter);
