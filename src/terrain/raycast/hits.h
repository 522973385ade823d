/* What each pixel of a camera's picture sees: where on the grid, how far, and how much of it. */
#pragma once

#include "terrain/raycast/lens.h"

enum { HIT_FRACTION_BITS = 12, HIT_LEVELS = 12, HIT_BLUR_STEPS = 16, HIT_STRIDE_STEPS = 32 };

/* A pixel's footprint on the ground is long and thin. It is covered by `taps` round ones in a row.
 */
struct hit {
    uint32_t x, y;             /* a grid point, in fixed point */
    uint8_t taps;              /* 0 on the sky */
    uint8_t blur;              /* the reduced level that suits a tap, in HIT_BLUR_STEPS a level */
    int8_t stride_x, stride_y; /* between taps, in HIT_STRIDE_STEPS a cell of the finer level */
};

struct hits {
    struct lens lens;
    struct hit *at;
    float *depth_m; /* 0 on the sky */
    float nearest_m, farthest_m;
    int levels;       /* that the taps read; 0 when all is sky */
    struct rect seen; /* the cells around every hit */
};

/* Free the hits even after a failure. `cancel` may be NULL. */
bool hits_cast(struct hits *hits, const struct relief *relief, const struct camera *camera,
               const atomic_bool *cancel, struct error *error);
void hits_free(struct hits *hits);
