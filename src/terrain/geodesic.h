/* Straight lines on the ground, which curve on a grid whose cells change in size or shape. */
#pragma once

#include "terrain/terrain.h"

/* Counted from the first cell's centre. It may lie outside the grid. */
struct grid_point {
    double x, y;
};

/* The way from one point to another, as it sets out. */
struct course {
    double east_m, north_m;
};

/* Follows a course in `steps` equal steps, and gives the steps + 1 points, `from` first. */
void geodesic_follow(const struct terrain *terrain, struct grid_point from, struct course course,
                     int steps, struct grid_point *points);

struct grid_point geodesic_end(const struct terrain *terrain, struct grid_point from,
                               struct course course);

struct course geodesic_between(const struct terrain *terrain, struct grid_point from,
                               struct grid_point to);

/* The side of a square as large as the grid's middle cell. */
double geodesic_cell_m(const struct terrain *terrain);
