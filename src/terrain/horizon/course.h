/* Lines across a grid that keep one true azimuth. They bend where grid north or the cells' shape
 * changes, so a patch of the grid is swept as narrow bands, each along a line of its own: its
 * course.
 *
 * A sweep names a cell by its `step` along the grid axis nearest to the azimuth, counted towards
 * that azimuth, and by its `lane` on the other axis. */
#pragma once

#include <stdbool.h>

#include "terrain/terrain.h"

/* A line never moves farther sideways in one step. */
enum { COURSE_LANES_PER_STEP_MOST = 2 };

struct course {
    const struct terrain *terrain;
    struct vector towards;
    struct rect patch; /* beyond it, lines run straight on */
    bool along_rows;   /* a step goes to another row */
    bool backward;     /* to a lower one */
    int steps, lanes;  /* of the whole grid */
    int end_step;      /* no ray from the patch is still on the grid here */
    int band_lanes;    /* a band's width in the middle of the patch */
};

struct course_point {
    double lane;
    double distance_m; /* from the middle of the patch */
};

/* Fails when the azimuth turns too far on the patch for one sweep, or the patch is far longer than
 * a line that crosses it. Its halves may then do. */
bool course_plan(struct course *course, const struct terrain *terrain, struct rect patch,
                 double azimuth_deg);

/* The same cells with steps as x and lanes as y. */
struct rect course_rect(const struct course *course, struct rect rect);

/* In an array that holds `rect` row by row: the place of step 0, lane 0, and the strides. */
struct course_layout {
    ptrdiff_t origin, per_step, per_lane;
};

struct course_layout course_layout(const struct course *course, struct rect rect);

/* Fills points[first] to points[end - 1] with the line that has `lane` in the patch's middle. */
void course_trace(const struct course *course, int lane, int first, int end,
                  struct course_point *points);
