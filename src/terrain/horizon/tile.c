#include "terrain/horizon/tile.h"

#include <string.h>

#include "base/vectorised.h"
#include "scene/block.h"

enum { AHEAD_LANES = 6 }; /* rows are too far apart for the hardware to fetch ahead */

static inline ptrdiff_t place_in(struct course_layout layout, int step, int lane)
{
    return layout.origin + step * layout.per_step + lane * layout.per_lane;
}

VECTORISED void band_tile_clear(struct band_tile *tile, struct rect rect)
{
    tile->rect = rect;
    for (int step = 0; step < rect.width; step++) {
#pragma omp simd
        for (int lane = 0; lane < rect.height; lane++)
            tile->at[step][lane] = NAN;
    }
}

void band_tile_load(struct band_tile *tile, struct rect rect, const struct course *course)
{
    const struct terrain *terrain = course->terrain;
    const struct course_layout layout =
        course_layout(course, (struct rect){ 0, 0, terrain->width, terrain->height });
    const struct rect part =
        rect_overlap(rect, (struct rect){ 0, 0, course->steps, course->lanes });
    tile->rect = rect;
    if (part.width < rect.width || part.height < rect.height)
        band_tile_clear(tile, rect);
    if (part.width == 0 || part.height == 0)
        return;
    const float *from = terrain->height_m + place_in(layout, part.x, part.y);
    if (layout.per_lane == 1) {
        for (int step = 0; step < part.width; step++)
            memcpy(band_tile_cell(tile, part.x + step, part.y), from + step * layout.per_step,
                   (size_t)part.height * sizeof *from);
        return;
    }
    const int first_step = part.x - rect.x, first_lane = part.y - rect.y;
    for (int lane = 0; lane < part.height; lane++, from += layout.per_lane) {
#pragma GCC unroll 4
        for (int step = 0; step < part.width; step++)
            tile->at[first_step + step][first_lane + lane] = from[step * layout.per_step];
    }
}

VECTORISED void band_tile_store(const struct band_tile *tile, struct rect within, float *values,
                                struct course_layout layout)
{
    const struct rect part = rect_overlap(tile->rect, within);
    const int first_step = part.x - tile->rect.x, first_lane = part.y - tile->rect.y;
    for (int step = 0; layout.per_lane == 1 && part.height > 0 && step < part.width; step++) {
        const float *from = &tile->at[first_step + step][first_lane];
        float *to = values + place_in(layout, part.x + step, part.y);
#pragma omp simd
        for (int lane = 0; lane < part.height; lane++)
            if (!isnan(from[lane]))
                to[lane] = from[lane];
    }
    for (int lane = 0; layout.per_lane != 1 && part.width > 0 && lane < part.height; lane++) {
        float *to = values + place_in(layout, part.x, part.y + lane);
        const float *ahead =
            to + (lane + AHEAD_LANES < part.height) * AHEAD_LANES * layout.per_lane;
        __builtin_prefetch(ahead, 1);
        __builtin_prefetch(ahead + (part.width - 1) * layout.per_step, 1);
#pragma GCC unroll 4
        for (int step = 0; step < part.width; step++)
            if (!isnan(tile->at[first_step + step][first_lane + lane]))
                to[step * layout.per_step] = tile->at[first_step + step][first_lane + lane];
    }
}
