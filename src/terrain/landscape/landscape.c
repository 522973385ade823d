#include "terrain/landscape/landscape.h"

#include <glib.h>

#include "terrain/landscape/grid.h"

enum {
    COARSENESS = 16,  /* of the first grid */
    MARGIN_CELLS = 3, /* around it, where the edge would show */
    FLOAT_ARRAYS = 6,
};

static void grow(struct landscape_grid *grid)
{
    /* The valleys find their courses on the coarse grids, where a round is cheap. */
    static const int rounds[] = { 24, 8, 3, 1 };
    landscape_plan_valleys(grid);
    for (size_t level = 0; level < COUNT_OF(rounds); level++) {
        if (level > 0)
            grid_refine(grid);
        landscape_raise_mountains(grid, rounds[level]);
    }
    landscape_trace_rivers(grid);
    landscape_add_ice(grid);
    grid_warp_to_final(grid);
    landscape_weather(grid);
    landscape_add_water(grid);
    grid_mend_rim(grid);
}

bool landscape_generate(uint32_t seed, float *height_m, struct error *error)
{
    const size_t cells = area(LANDSCAPE_WIDTH, LANDSCAPE_HEIGHT);
    g_autofree float *floats = allocate(FLOAT_ARRAYS * cells, sizeof *floats, error);
    /* grid_drain() writes one place past the order's end. */
    g_autofree int32_t *links = allocate(2 * cells + 1, sizeof *links, error);
    g_autofree uint8_t *marks = allocate(cells, sizeof *marks, error);
    if (!floats || !links || !marks)
        return false;
    struct landscape_grid grid = {
        .seed = seed,
        .width = LANDSCAPE_WIDTH / COARSENESS + 2 * MARGIN_CELLS,
        .height = LANDSCAPE_HEIGHT / COARSENESS + 2 * MARGIN_CELLS,
        .cell_m = COARSENESS * LANDSCAPE_CELL_M,
        .valley_m = floats,
        .hardness = floats + cells,
        .river = floats + 2 * cells,
        .area_km2 = floats + 3 * cells,
        .scratch = { floats + 4 * cells, floats + 5 * cells },
        .outflow = links,
        .order = links + cells,
        .marks = marks,
    };
    grid.height_m = height_m;
    grow(&grid);
    return true;
}
