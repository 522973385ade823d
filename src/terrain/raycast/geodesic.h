/* Straight lines on the ground, which curve on a grid whose cells change in size or shape. */
#pragma once

#include "terrain/terrain.h"

/* Counted from the first cell's centre. It may lie outside the grid. */
struct cell_point {
    double x, y;
};

/* The way from one point to another, as it sets out. */
struct ground_offset {
    double east_m, north_m;
};

/* Follows a course in `steps` equal steps, and gives the steps + 1 points, `from` first. */
void geodesic_follow(const struct terrain *terrain, struct cell_point from,
                     struct ground_offset course, int steps, struct cell_point *points);

struct cell_point geodesic_end(const struct terrain *terrain, struct cell_point from,
                               struct ground_offset course);

struct ground_offset geodesic_between(const struct terrain *terrain, struct cell_point from,
                                      struct cell_point to);

/* The side of a square as large as the grid's middle cell. */
double geodesic_cell_m(const struct terrain *terrain);
