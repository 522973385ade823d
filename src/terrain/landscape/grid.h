/* What the stages of the built-in landscape share: one grid, refined from coarse to fine. */
#pragma once

#include "base/maths.h"
#include "terrain/landscape/landscape.h"
#include "terrain/noise.h"

/* Every array has room for the final grid. Stages skip the outermost cells, so that every
 * cell that they change has all its neighbours. */
struct landscape_grid {
    uint32_t seed;
    int width, height;
    float cell_m;
    uint64_t drainings; /* calls of grid_drain() so far, which seed its random choices */
    float *height_m;
    float *valley_m;  /* how far a cell lies inside the floor of a valley */
    float *hardness;  /* of the rock, about -1 to 1 */
    float *river;     /* 0 on dry land, 1 in the middle of a large river */
    float *area_km2;  /* that drains through each cell */
    int32_t *outflow; /* the cell that each drains to, or itself */
    int32_t *order;   /* every cell, each before its outflow */
    float *scratch[2];
    uint8_t *marks;
};

static inline int grid_cells(const struct landscape_grid *grid)
{
    return grid->width * grid->height;
}

/* In cells. */
static inline float grid_distance(const struct landscape_grid *grid, int cell, int column, int row)
{
    const int across = column - cell % grid->width, down = row - cell / grid->width;
    return sqrtf((float)(across * across + down * down));
}

/* The square within `reach` of a cell, as far as it is on the grid. */
struct rect grid_around(const struct landscape_grid *grid, int cell, int reach);

/* Clockwise from east. The odd ones are diagonal. */
void grid_neighbours(const struct landscape_grid *grid, int offsets[8]);

/* One row of a pattern, which also depends on the grid's seed. */
void grid_noise(const struct landscape_grid *grid, struct noise noise, int row, float *values);

void grid_copy(const struct landscape_grid *grid, float *to, const float *from);

/* Copies the next ring of cells to the outermost. */
void grid_fill_rim(const struct landscape_grid *grid, float *values);

/* Hides the level ledge that filling the rim leaves in the heights. */
void grid_mend_rim(struct landscape_grid *grid);

/* Moves `share` of the way to the 3x3 binomial mean. Uses scratch[0]. */
void grid_smooth(struct landscape_grid *grid, float *values, float share);

/* Halves the cells, and interpolates heights, valleys and hardness. */
void grid_refine(struct landscape_grid *grid);

/* Goes to the final grid with heights, valleys and rivers. Cuts off the margin, and bends
 * everything a little, so that nothing runs straight. */
void grid_warp_to_final(struct landscape_grid *grid);

/* Sets outflow, order and area_km2 from the heights. */
void grid_drain(struct landscape_grid *grid);

/* The stages, in their order. */
void landscape_plan_valleys(struct landscape_grid *grid);
void landscape_raise_mountains(struct landscape_grid *grid, int rounds);
void landscape_trace_rivers(struct landscape_grid *grid);
void landscape_add_ice(struct landscape_grid *grid);
void landscape_weather(struct landscape_grid *grid);
void landscape_add_water(struct landscape_grid *grid);
