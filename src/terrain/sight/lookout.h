/* An observer on a grid, and the Earth's curve as it is seen from there. */
#pragma once

#include "terrain/terrain.h"

#define REFRACTION_DEFAULT 0.13
#define LOOKOUT_ABOVE_DEFAULT_M 2.0

/* A target that needs less than this counts as seen. luts/analysis/viewshed*.lut agree. */
#define SIGHT_TOLERANCE_M 1e-5

/* As it was asked for. */
struct lookout {
    double column, row; /* from the grid's outer corner */
    double above_m;
    double radius_m;   /* INFINITY for no limit; 0 means that there is no lookout */
    double refraction; /* the bend of a ray, as a share of the Earth's */
};

static inline bool lookouts_equal(const struct lookout *a, const struct lookout *b)
{
    return a->column == b->column && a->row == b->row && a->above_m == b->above_m &&
           a->radius_m == b->radius_m && a->refraction == b->refraction;
}

/* Heights over a part of a grid, with NaN in voids. */
struct sight_ground {
    struct rect rect;
    float *height_m;
};

/* The bilinear surface, level beyond the outermost centres. Counted from the first cell's centre.
 */
double sight_ground_at(const struct sight_ground *ground, double x, double y);

/* A lookout that stands on its ground. */
struct sight {
    double x, y; /* from the first cell's centre */
    double eye_m, radius_m;
    double drop_per_m2; /* how far the ground falls away, by the square of the distance */
    /* The square of the distance to an offset of x, y cells. The terms are xx, xy and yy; and then
     * xxx, xxy, xyy and yyy, as the cells of a grid in degrees change along the way. */
    double square[3], cubic[4];
    struct rect rect; /* the cells within the radius, and a margin */
};

/* All but `eye_m`. */
void sight_begin(struct sight *sight, const struct lookout *lookout, const struct metric *metric,
                 int width, int height);

double sight_distance_m(const struct sight *sight, double x, double y);
