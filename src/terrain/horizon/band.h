/* The horizons of one band of cells, swept from the far edge of the grid towards them. */
#pragma once

#include "base/error.h"
#include "terrain/horizon/course.h"

struct horizon_band {
    const struct course *course;
    const struct course_point *middle;       /* its course, by step */
    const struct course_point *left, *right; /* it has the cells from one up to the other */
    struct rect wanted;                      /* in steps and lanes */
    float sea_level_m;                       /* of the bare body, which lies beyond the grid */
    float *tangents;                         /* of the horizon's elevation */
    struct course_layout layout;             /* of `tangents` */
};

/* One thread's memory for sweeping bands of up to `steps`, for free(). */
struct band_sweep *band_sweep_new(int steps, struct error *error);

void band_sweep_run(struct band_sweep *sweep, const struct horizon_band *band);
