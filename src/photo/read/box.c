#include "photo/read/box.h"

/* Rounding must not add a row of cells. */
static const double SLIVER_CELLS = 1e-6;

struct grid_box map_box_union(struct grid_box a, struct grid_box b)
{
    return (struct grid_box){ fmin(a.left, b.left), fmin(a.top, b.top), fmax(a.right, b.right),
                              fmax(a.bottom, b.bottom) };
}

struct grid_box map_box_overlap(struct grid_box a, struct grid_box b)
{
    return (struct grid_box){ fmax(a.left, b.left), fmax(a.top, b.top), fmin(a.right, b.right),
                              fmin(a.bottom, b.bottom) };
}

struct grid_box map_box_with(struct grid_box box, struct grid_point point)
{
    return map_box_union(box, (struct grid_box){ point.x, point.y, point.x, point.y });
}

struct grid_box map_box_moved(struct grid_box box, struct grid_point shift)
{
    return (struct grid_box){ box.left + shift.x, box.top + shift.y, box.right + shift.x,
                              box.bottom + shift.y };
}

bool map_box_is_empty(struct grid_box box)
{
    return !(box.left < box.right && box.top < box.bottom);
}

struct grid_box map_box_of_grid(const struct grid *grid)
{
    struct grid_box box = MAP_BOX_EMPTY;
    for (int corner = 0; corner < 4; corner++)
        box = map_box_with(
            box, grid_to_map(grid, corner & 1 ? grid->width : 0, corner & 2 ? grid->height : 0));
    return box;
}

struct rect cell_box_cells(struct grid_box cells, const struct grid *grid, int margin)
{
    const int left = (int)clamp(floor(cells.left + SLIVER_CELLS) - margin, 0, grid->width);
    const int top = (int)clamp(floor(cells.top + SLIVER_CELLS) - margin, 0, grid->height);
    const int right = (int)clamp(ceil(cells.right - SLIVER_CELLS) + margin, left, grid->width);
    const int bottom = (int)clamp(ceil(cells.bottom - SLIVER_CELLS) + margin, top, grid->height);
    return (struct rect){ left, top, right - left, bottom - top };
}

struct grid_box map_box_in_cells(struct grid_box box, const struct grid *grid)
{
    struct grid_box cells = MAP_BOX_EMPTY;
    for (int corner = 0; corner < 4; corner++)
        cells = map_box_with(cells, grid_from_map(grid, corner & 1 ? box.right : box.left,
                                                  corner & 2 ? box.bottom : box.top));
    return cells;
}

struct rect map_box_cells(struct grid_box box, const struct grid *grid, int margin)
{
    return cell_box_cells(map_box_is_empty(box) ? MAP_BOX_EMPTY : map_box_in_cells(box, grid), grid,
                          margin);
}
