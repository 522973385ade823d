/* Rivers, the lake in the main valley, and tarns in the cirques. */
#include "terrain/landscape/grid.h"

enum { TARNS_MOST = 10, TARN_TRIES = 3000 };

struct basin {
    int centre, radius; /* in cells */
    float depth_m;
    float floor_m; /* it has its full depth this far inside a valley's floor */
};

void landscape_trace_rivers(struct landscape_grid *grid)
{
    grid_drain(grid);
    for (int cell = 0; cell < grid_cells(grid); cell++)
        grid->river[cell] = grid->area_km2[cell] < 2
                                ? 0
                                : min_float(1 + 0.22F * logf(grid->area_km2[cell] / 150), 1);
    grid_smooth(grid, grid->river, 0.7F);
}

static void cut_river_beds(struct landscape_grid *grid)
{
#pragma omp parallel for simd
    for (int cell = 0; cell < grid_cells(grid); cell++)
        grid->height_m[cell] -= 9 * ramp(0.1F, 0.55F, grid->river[cell]);
}

/* Water rises until it spills over the lowest point of the rim. */
static float spill_level_m(const struct landscape_grid *grid, const struct basin *basin)
{
    const struct rect rect = grid_around(grid, basin->centre, basin->radius + 1);
    float level_m = INFINITY;
    for (int row = rect.y; row < rect.y + rect.height; row++)
        for (int column = rect.x; column < rect.x + rect.width; column++)
            if (fabsf(grid_distance(grid, basin->centre, column, row) - (float)basin->radius) < 1)
                level_m = min_float(level_m, grid->height_m[row * grid->width + column]);
    return level_m;
}

/* A glacier scoops the valley's floor out, and leaves the hollow to fill. */
static void add_lake(struct landscape_grid *grid, struct basin basin)
{
    const float level_m = spill_level_m(grid, &basin), radius = (float)basin.radius;
    const struct rect rect = grid_around(grid, basin.centre, basin.radius);
    const double bay_cells = 2 * sqrt(basin.radius);
    for (int row = rect.y; row < rect.y + rect.height; row++)
        for (int column = rect.x; column < rect.x + rect.width; column++) {
            const int cell = row * grid->width + column;
            const float away = grid_distance(grid, basin.centre, column, row);
            if (away >= radius)
                continue;
            const float bays =
                1 + 0.5F * noise_at(grid->seed, column / bay_cells, row / bay_cells) +
                0.2F * noise_at(grid->seed, row * 2.7 / bay_cells, column * 2.7 / bay_cells);
            const float scooped_m = basin.depth_m * bays * ramp(radius, 0.2F * radius, away) *
                                    ramp(-basin.floor_m, basin.floor_m, grid->valley_m[cell]);
            grid->height_m[cell] = max_float(level_m, grid->height_m[cell] - scooped_m);
        }
}

static void add_main_lake(struct landscape_grid *grid)
{
    int lowest = grid->width * 3 / 10;
    for (int cell = lowest; cell < grid_cells(grid); cell += grid->width)
        if (grid->height_m[cell] < grid->height_m[lowest])
            lowest = cell;
    add_lake(grid, (struct basin){ lowest, 250, 130, 300 });
}

static void add_tarns(struct landscape_grid *grid)
{
    for (uint64_t try = 0, count = 0; try < TARN_TRIES && count < TARNS_MOST; try++) {
        const uint64_t bits = scramble(try << 32 | grid->seed);
        const int cell = (int)((uint32_t)bits % (uint32_t)grid_cells(grid));
        const float height_m = grid->height_m[cell], valley_m = grid->valley_m[cell];
        if (height_m > 2150 && height_m < 2700 && valley_m > 150 && valley_m < 260) {
            add_lake(grid, (struct basin){ cell, 13 + (int)(bits >> 61), 55, 150 });
            count++;
        }
    }
}

void landscape_add_water(struct landscape_grid *grid)
{
    cut_river_beds(grid);
    add_main_lake(grid);
    add_tarns(grid);
}
