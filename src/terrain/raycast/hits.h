/* What each sample of a camera's picture sees: where on the grid, how far, and how much of it. */
#pragma once

#include "scene/rect.h"
#include "terrain/raycast/clear_range.h"
#include "terrain/raycast/fan.h"

enum { HIT_FRACTION_BITS = 12, HIT_LEVELS = 12, HIT_BLUR_STEPS = 16, HIT_STRIDE_STEPS = 32 };
enum { HIT_TAPS_MOST = 4, HITS_PADDING = 16 };

/* What all the rays of one camera share. Set `eye` and `isa`, then call caster_aim(). */
struct caster {
    struct eye eye;
    enum isa isa;
    struct lens lens;
    /* Between the samples of the grid, in bank pixels. At 2, a pixel on an edge gets four more. */
    int step;
    double cells_per_m_least; /* of a footprint, for each metre of depth */
    bool fanned;
    struct fan fan;
    struct clear_ranges ranges; /* without a fan, each ray is walked from its clear range */
};

/* A caster starts zeroed, and may be aimed again. Free it even after a failure. */
bool caster_aim(struct caster *caster, const struct camera *camera, bool may_fan,
                struct error *error);
void caster_free(struct caster *caster);

/* Each array can be read HITS_PADDING past its end. */
struct hit_arrays {
    float *depth_m;  /* 0 on the sky */
    uint32_t *x, *y; /* a grid point, in fixed point */
    /* It is long and thin, and is covered by round taps in a row. From the lowest byte: the taps (0
     * on the sky); the reduced level that suits one, in HIT_BLUR_STEPS a level; and the signed
     * stride between them along x and y, in HIT_STRIDE_STEPS a cell of the finer level. */
    uint32_t *footprint;
};

struct hit_bounds {
    float nearest_m, farthest_m;  /* both 0 when all is sky */
    struct rect seen[HIT_LEVELS]; /* the cells of the grid around the hits that read each level */
};

/* Some rows of the grid of samples. After them come the samples of the edges, in as many more rows
 * as they need. Hits start zeroed, and may be cast again. */
struct hits {
    int width, first_row, rows, edge_rows;
    size_t edge_count;
    uint32_t *edges; /* places among the rows, rising */
    struct hit_arrays grid, on_edges;
    struct hit_bounds bounds;
    struct reserve memory[3];
};

/* Free the hits even after a failure. `cancel` may be NULL. */
bool hits_cast(struct hits *hits, const struct caster *caster, int first_row, int rows,
               const atomic_bool *cancel, struct error *error);
void hits_free(struct hits *hits);

void hit_bounds_join(struct hit_bounds *all, const struct hit_bounds *more);

/* From a place among all the rows. */
struct hit_arrays hits_from(const struct hits *hits, int x, int y);
void hits_rays(const struct hits *hits, const struct caster *caster, int x, int y, int count,
               struct ray_run *rays);

/* Either may be empty. */
static inline struct rect rect_around(struct rect a, struct rect b)
{
    return rect_is_empty(a) ? b : rect_is_empty(b) ? a : rect_union(a, b);
}
