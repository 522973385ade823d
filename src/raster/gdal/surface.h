/* Resamples a surface so that a plane stays that plane: at any ratio of cell sizes, and up to its
 * edges and voids. Slopes would show any other error as stripes and seams. */
#pragma once

#include "raster/gdal/grid.h"

/* The widest cell that is averaged whole. Of a wider one, the middle is taken. */
enum { SURFACE_SPAN_MOST = 30 };

struct surface {
    int width, height;
    const float *values;    /* NaN in voids */
    struct grid_point span; /* of the cell that is asked for, in the surface's own */
    bool mean;              /* over that cell, in place of a cubic at its centre */
};

/* How far from a point surface_at() may read, in cells. */
int surface_reach(struct grid_point span);

/* NaN where a cubic's centre, or all of a mean's cell, is a void or outside. */
float surface_at(const struct surface *surface, double column, double row);
