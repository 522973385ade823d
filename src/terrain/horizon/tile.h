/* A few steps of a band, with each step's lanes side by side. When lanes are the grid's rows, a
 * single step touches one cell of each cache line. A tile uses the whole line. */
#pragma once

#include "terrain/horizon/course.h"

enum { TILE_STEPS = 16, TILE_LANES = 304 };

struct band_tile {
    struct rect rect; /* in steps and lanes */
    float at[TILE_STEPS][TILE_LANES];
};

static inline float *band_tile_cell(struct band_tile *tile, int step, int lane)
{
    return &tile->at[step - tile->rect.x][lane - tile->rect.y];
}

/* Fills the tile with NaN. */
void band_tile_clear(struct band_tile *tile, struct rect rect);

/* The terrain's heights, with NaN beyond the grid. */
void band_tile_load(struct band_tile *tile, struct rect rect, const struct course *course);

/* Writes the cells that are numbers. They must all lie in `within`. */
void band_tile_store(const struct band_tile *tile, struct rect within, float *values,
                     struct course_layout layout);
