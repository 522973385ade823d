/* The fine relief: fans, crags, gullies and scree. */
#include "terrain/landscape/grid.h"

enum { GULLY_ROUNDS = 2, FAN_REACH_CELLS = 50 };

static inline float slope_at(const struct landscape_grid *grid, const float *height_m, int cell)
{
    const float east_m = height_m[cell + 1] - height_m[cell - 1];
    const float south_m = height_m[cell + grid->width] - height_m[cell - grid->width];
    return sqrtf(east_m * east_m + south_m * south_m) / (2 * grid->cell_m);
}

static void heap_fan(struct landscape_grid *grid, int apex, float apex_m, float slope)
{
    const struct rect rect = grid_around(grid, apex, FAN_REACH_CELLS);
    for (int row = rect.y; row < rect.y + rect.height; row++)
        for (int column = rect.x; column < rect.x + rect.width; column++) {
            const float away = grid_distance(grid, apex, column, row);
            const float cone_m = apex_m - slope * away * grid->cell_m * (1 - away / 200);
            float *height_m = &grid->height_m[row * grid->width + column];
            *height_m += max_float(cone_m - *height_m, 0) * ramp(FAN_REACH_CELLS, 30, away);
        }
}

/* A torrent drops its load where it reaches a valley's floor. Small ones build steeper cones. */
static void build_fans(struct landscape_grid *grid)
{
    const float floor_edge_m = 200;
    float *before_m = grid->scratch[1];
    grid_copy(grid, before_m, grid->height_m);
    for (int cell = 0; cell < grid_cells(grid); cell++) {
        const float area_km2 = grid->area_km2[cell];
        if (area_km2 > 0.15F && area_km2 < 5 && before_m[cell] < 1900 &&
            grid->valley_m[cell] < floor_edge_m &&
            grid->valley_m[grid->outflow[cell]] >= floor_edge_m)
            heap_fan(grid, cell, before_m[cell] + 8, 0.2F * powf(area_km2, -0.25F));
    }
}

/* Crags on steep and high ground, hummocks elsewhere, and ledges along tilted beds of rock. */
static void roughen_row(struct landscape_grid *grid, const float *smooth_m, int row)
{
    float broad[LANDSCAPE_WIDTH], fine[LANDSCAPE_WIDTH], finest[LANDSCAPE_WIDTH];
    grid_noise(grid, (struct noise){ 8, 420, 2, 0.55F }, row, broad);
    grid_noise(grid, (struct noise){ 9, 150, 1, 1 }, row, fine);
    grid_noise(grid, (struct noise){ 10, 62, 1, 1 }, row, finest);
    for (int column = 1; column < grid->width - 1; column++) {
        const int cell = row * grid->width + column;
        const float level_m = smooth_m[cell], slope = slope_at(grid, smooth_m, cell);
        /* A knife edge is level along its top, and the most shattered of all. */
        const float above_smooth_m =
            max_float(grid->height_m[cell] - level_m, 0) * ramp(2350, 2800, level_m);
        const float crag =
            ramp(0.6F, 1.2F,
                 slope + above_smooth_m / 6 + (float)clamp((level_m - 2400) / 2500, -0.2, 0.15));
        const float upland = ramp(450, 100, grid->valley_m[cell]) *
                             mix_float(0.6F, 1, ramp(1800, 2200, level_m)) *
                             ramp(3000, 2600, level_m);
        const float bed_m = level_m + 0.19F * (float)column * grid->cell_m -
                            0.26F * (float)row * grid->cell_m + 35 * broad[column];
        const float ledge_m = 17 * ramp(0.3F, 0.9F, slope) *
                              noise_at(grid->seed, bed_m / 130, (column + row) / 110.0);
        const float hummock_m = 10 * broad[column] + 3.5F * fine[column] + 1.3F * finest[column];
        const float crag_m = 38 * (0.4F - fabsf(broad[column])) +
                             25 * (0.4F - fabsf(fine[column])) +
                             11 * (0.4F - fabsf(finest[column]));
        grid->height_m[cell] = mix_float(level_m, grid->height_m[cell], mix_float(0.3F, 1, crag)) +
                               upland * hummock_m + crag * crag_m + ledge_m + 0.7F * above_smooth_m;
    }
}

static void roughen(struct landscape_grid *grid)
{
    float *smooth_m = grid->scratch[1];
    grid_copy(grid, smooth_m, grid->height_m);
    grid_smooth(grid, smooth_m, 1);
#pragma omp parallel for
    for (int row = 1; row < grid->height - 1; row++)
        roughen_row(grid, smooth_m, row);
    grid_fill_rim(grid, grid->height_m);
}

/* One implicit step of stream-power erosion, from each stream's mouth upward. */
static void cut_gullies(struct landscape_grid *grid)
{
    grid_drain(grid);
    float *height_m = grid->height_m, *cut_m = grid->scratch[1];
    for (int place = grid_cells(grid) - 1; place >= 0; place--) {
        const int cell = grid->order[place], next = grid->outflow[cell];
        const float power = 3 * sqrtf(min_float(grid->area_km2[cell], 0.12F)) *
                            mix_float(0.5F, 1, ramp(3100, 2500, height_m[cell]));
        cut_m[cell] = next == cell
                          ? 0
                          : (height_m[cell] - height_m[next] + cut_m[next]) * power / (1 + power);
    }
    grid_smooth(grid, cut_m, 0.85F);
#pragma omp parallel for simd
    for (int cell = 0; cell < grid_cells(grid); cell++)
        height_m[cell] -= cut_m[cell];
}

/* Fills hollows up to the smoothed ground, where it is high enough and not too steep to hold. */
static void fill_hollows(struct landscape_grid *grid, int smoothings, float lowest_m, float depth_m)
{
    float *smooth_m = grid->scratch[1];
    grid_copy(grid, smooth_m, grid->height_m);
    for (int i = 0; i < smoothings; i++)
        grid_smooth(grid, smooth_m, 1);
#pragma omp parallel for simd
    for (int cell = grid->width; cell < grid_cells(grid) - grid->width; cell++) {
        const float holds = ramp(0.85F, 0.5F, slope_at(grid, smooth_m, cell)) *
                            ramp(lowest_m, lowest_m + 300, smooth_m[cell]);
        grid->height_m[cell] = max_float(grid->height_m[cell],
                                         smooth_m[cell] + mix_float(-25 - depth_m, depth_m, holds));
    }
    grid_fill_rim(grid, grid->height_m);
}

void landscape_add_ice(struct landscape_grid *grid)
{
    fill_hollows(grid, 22, 2550, 14);
}

void landscape_weather(struct landscape_grid *grid)
{
    grid_drain(grid);
    build_fans(grid);
    roughen(grid);
    for (int round = 0; round < GULLY_ROUNDS; round++)
        cut_gullies(grid);
    fill_hollows(grid, 3, 2300, 1); /* with scree */
}
