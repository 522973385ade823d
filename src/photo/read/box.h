/* Boxes on a map, where left and top are the least x and y. */
#pragma once

#include "raster/gdal/grid.h"

#define MAP_BOX_EMPTY ((struct grid_box){ INFINITY, INFINITY, -INFINITY, -INFINITY })

struct grid_box map_box_of_grid(const struct grid *grid);
struct grid_box map_box_union(struct grid_box a, struct grid_box b);
struct grid_box map_box_overlap(struct grid_box a, struct grid_box b);
struct grid_box map_box_with(struct grid_box box, struct grid_point point);
struct grid_box map_box_moved(struct grid_box box, struct grid_point shift);
bool map_box_is_empty(struct grid_box box);

/* The box around it, counted in the columns and rows of `grid`. */
struct grid_box map_box_in_cells(struct grid_box box, const struct grid *grid);
/* The cells of `grid` that lie under the box or within `margin` of it. */
struct rect map_box_cells(struct grid_box box, const struct grid *grid, int margin);

/* The same for a box that is counted in the grid's own cells. */
struct rect cell_box_cells(struct grid_box cells, const struct grid *grid, int margin);
