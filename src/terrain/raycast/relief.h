/* A terrain as a surface that rays can meet: bilinear patches between the cells' centres, under a
 * maximum mipmap (Boone, "Realistically Bad Data", 2014).
 *
 * Places here count from the first cell's centre, so patch i, j covers i..i+1 and j..j+1. A patch
 * with a void at any corner is absent. */
#pragma once

#include "base/error.h"
#include "terrain/terrain.h"

enum { RELIEF_LEVELS_MOST = 21, RELIEF_SIDE_MOST = 1 << (RELIEF_LEVELS_MOST - 1) };

struct relief {
    struct terrain terrain; /* the whole grid. Its heights are those below. */
    /* A relief may hold only some `cells` of the grid after `reduction` halvings. Its functions
     * still take places on the whole grid, which `scale` and then the shifts make its own. */
    const float *height_m;
    struct rect cells;
    int reduction;
    double scale, shift_x, shift_y;
    float low_m, high_m;
    int top_level;
    /* Level n holds the highest corner of each 2^n x 2^n patches. Level 0 is not stored. */
    struct {
        int width, height;
        float *highest_m;
    } levels[RELIEF_LEVELS_MOST];
};

/* The terrain's arrays must outlive the relief. Free it even after a failure. */
bool relief_init(struct relief *relief, const struct terrain *terrain, struct error *error);
bool relief_init_part(struct relief *relief, const struct terrain *terrain, int reduction,
                      struct rect cells, struct error *error);
bool relief_has_ground(const struct relief *relief, struct error *error); /* a part need not */
void relief_free(struct relief *relief);

/* NaN off the surface. */
double relief_height_m(const struct relief *relief, double x, double y);

/* No ground in the box is higher than this. */
double relief_ceiling_m(const struct relief *relief, double left, double top, double right,
                        double bottom);

/* A stretch of a ray, s metres along the ground from its start: straight on the grid, and at the
 * height height_m + climb * s + bend * s^2, since the ground curves away beneath it. */
struct leg {
    double x, y, x_per_m, y_per_m;
    double height_m, climb, bend; /* bend >= 0 */
};

enum meeting {
    MEETS_NOTHING,
    MEETS_GROUND,
    MEETS_CUT, /* comes in under the surface, from a void or from beyond the edge */
};

struct contact {
    double along_m;
    double rise_per_column_m, rise_per_row_m; /* of the surface there */
};

/* The first meeting between from_m and to_m. */
enum meeting relief_meet(const struct relief *relief, const struct leg *on_terrain, double from_m,
                         double to_m, struct contact *contact);
