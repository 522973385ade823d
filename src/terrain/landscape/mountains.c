/* Mountains in balance between uplift and erosion. There, the ground at each point is just steep
 * enough to shed what is lifted: steep where little water passes, nearly level under a big valley's
 * river (the stream-power law). So heights follow from slopes, by marching uphill from the outlets,
 * and slopes follow from the drainage of those heights. Doing both in turn grows the valleys. */
#include "terrain/landscape/grid.h"

/* Cells that the march has reached, as a heap with the lowest first. */
struct front {
    int count;
    float *height_m;
    int32_t *cell;
};

static inline void front_put(struct front *front, int place, int cell, float height_m)
{
    front->height_m[place] = height_m;
    front->cell[place] = cell;
}

static void front_push(struct front *front, int cell, float height_m)
{
    int place = front->count++;
    for (; place > 0 && front->height_m[(place - 1) / 2] > height_m; place = (place - 1) / 2)
        front_put(front, place, front->cell[(place - 1) / 2], front->height_m[(place - 1) / 2]);
    front_put(front, place, cell, height_m);
}

static int front_pop(struct front *front)
{
    const int lowest = front->cell[0], last = --front->count;
    const float height_m = front->height_m[last];
    int place = 0;
    for (int child = 1; child < last; child = 2 * place + 1) {
        child += front->height_m[child + 1] < front->height_m[child];
        if (front->height_m[child] >= height_m)
            break;
        front_put(front, place, front->cell[child], front->height_m[child]);
        place = child;
    }
    front_put(front, place, front->cell[last], height_m);
    return lowest;
}

/* Ice left steep troughs below, gentler shoulders above them, and frost-shattered walls on top. */
static inline float wall_slope(float height_m)
{
    return 0.76F - 0.2F * ramp(1750, 2150, height_m) + 0.45F * ramp(2500, 3100, height_m);
}

/* The share of a wall's slope that the ground has, by its rock and its place in a valley. */
static void weigh_slopes(const struct landscape_grid *grid, float *share)
{
#pragma omp parallel for simd
    for (int cell = 0; cell < grid_cells(grid); cell++) {
        const float inside = grid->valley_m[cell] / 130, openness = inside * inside;
        share[cell] = max_float(1 + 0.45F * grid->hardness[cell], 0.3F) /
                      (1 + openness * (1 + openness / 18));
    }
}

/* The main valley runs from the east-north-east, in wide bends. */
static int trunk_row(const struct landscape_grid *grid, int column)
{
    const double x_km = (column + 0.5) * grid->cell_m / 1000;
    const double y_km = 13.4 - 0.24 * x_km + 2.6 * noise_at(1000 * grid->seed + 1, x_km / 11, 0.4) +
                        0.9 * noise_at(1000 * grid->seed + 2, x_km / 4, 0.6);
    return clamp_int((int)(y_km * 1000 / grid->cell_m), 1, grid->height - 2);
}

static void start_march(struct landscape_grid *grid, struct front *front)
{
    const int width = grid->width, last_row = grid->height - 2;
    for (int row = 0; row < grid->height; row++)
        for (int column = 0; column < width; column++) {
            grid->height_m[row * width + column] = INFINITY;
            grid->marks[row * width + column] =
                row < 1 || row > last_row || column < 1 || column > width - 2;
        }
    const struct {
        int cell;
        float height_m;
    } outlets[] = {
        { trunk_row(grid, 0) * width + 1, 1120 },
        { width + width / 6, 1600 },
        { width + width * 3 / 5, 2150 },
        { last_row * width + width / 3, 1750 },
        { last_row * width + width * 4 / 5, 2100 },
    };
    for (size_t i = 0; i < COUNT_OF(outlets); i++) {
        grid->height_m[outlets[i].cell] = outlets[i].height_m;
        front_push(front, outlets[i].cell, outlets[i].height_m);
    }
}

/* The height of a cell that rises by `rise_m` a cell width, on a plane through the neighbour at its
 * side and the one at its corner. With this, slopes can face between the grid's eight ways. */
static inline float rise_from(float side_m, float corner_m, float rise_m)
{
    const float tilt_m = side_m - corner_m;
    if (tilt_m <= 0 || tilt_m >= (float)M_SQRT1_2 * rise_m)
        return side_m + rise_m;
    return side_m + sqrtf(rise_m * rise_m - tilt_m * tilt_m);
}

/* Fast marching: settles the cells from the lowest up, so that all of them drain. */
static void march(struct landscape_grid *grid)
{
    int offsets[8];
    grid_neighbours(grid, offsets);
    float *height_m = grid->height_m, *share = grid->scratch[0];
    uint8_t *settled = grid->marks;
    struct front front = { 0, grid->scratch[1], grid->order };
    weigh_slopes(grid, share);
    start_march(grid, &front);
    while (front.count) {
        const int cell = front_pop(&front);
        if (settled[cell])
            continue;
        settled[cell] = true;
        const float here_m = height_m[cell];
        const float wall_rise_m = grid->cell_m * wall_slope(here_m + 250 * grid->hardness[cell]);
#pragma GCC unroll 8
        for (int way = 0; way < 8; way++) {
            const int next = cell + offsets[way];
            if (settled[next])
                continue;
            const float rise_m = wall_rise_m * share[next];
            const float beside_m = min_float(height_m[cell + offsets[(way + 2) % 8]],
                                             height_m[cell + offsets[(way + 6) % 8]]);
            const float next_m =
                way % 2 ? here_m + rise_m * (float)M_SQRT2 : rise_from(here_m, beside_m, rise_m);
            if (next_m < height_m[next]) {
                height_m[next] = next_m;
                front_push(&front, next, next_m);
            }
        }
    }
    grid_fill_rim(grid, height_m);
}

/* Each width becomes a cone that falls by a metre a metre: a chamfer distance, down and back up. */
static void spread_widths(const struct landscape_grid *grid, float *width_m)
{
    for (int step = 1; step >= -1; step -= 2)
        for (int row = 1; row < grid->height - 1; row++)
            for (int place = row * grid->width + 1; place < (row + 1) * grid->width - 1; place++) {
                float *here_m = &width_m[step > 0 ? place : grid_cells(grid) - 1 - place];
                const float *behind_m = here_m - step * grid->width;
                const float side_m = max_float(here_m[-step], *behind_m) - 0.955F * grid->cell_m;
                const float corner_m = max_float(behind_m[-1], behind_m[1]) - 1.369F * grid->cell_m;
                *here_m = max_float(*here_m, max_float(side_m, corner_m));
            }
    grid_fill_rim(grid, width_m);
}

/* A valley's floor widens with its catchment, and most where ice lay: in cirques and big troughs.
 */
static void widen_valleys(struct landscape_grid *grid, float share)
{
    float *width_m = grid->scratch[1];
#pragma omp parallel for
    for (int cell = 0; cell < grid_cells(grid); cell++) {
        const float area_km2 = grid->area_km2[cell];
        const float ice =
            max_float(ramp(1900, 2700, grid->height_m[cell]), 0.45F * ramp(2, 20, area_km2));
        width_m[cell] = mix_float(62, 185, ice) * powf((float)clamp(area_km2 - 0.08, 0, 25), 0.4F);
    }
    for (int column = 0; column < grid->width; column++) {
        const float x_km = (float)column * grid->cell_m / 1000;
        width_m[trunk_row(grid, column) * grid->width + column] =
            880 - 18 * x_km + 300 * noise_at(1000 * grid->seed, x_km / 3, 0.5);
    }
    spread_widths(grid, width_m);
    grid_smooth(grid, width_m, 0.6F);
    for (int cell = 0; cell < grid_cells(grid); cell++)
        grid->valley_m[cell] = mix_float(grid->valley_m[cell], width_m[cell], share);
}

static void vary_hardness(struct landscape_grid *grid, struct noise noise, float strength)
{
#pragma omp parallel for
    for (int row = 0; row < grid->height; row++) {
        float values[LANDSCAPE_WIDTH];
        grid_noise(grid, noise, row, values);
        for (int column = 0; column < grid->width; column++)
            grid->hardness[row * grid->width + column] += strength * values[column];
    }
}

void landscape_plan_valleys(struct landscape_grid *grid)
{
    vary_hardness(grid, (struct noise){ 7, 9000, 3, 0.8F }, 0.55F);
    widen_valleys(grid, 1);
}

void landscape_raise_mountains(struct landscape_grid *grid, int rounds)
{
    vary_hardness(grid, (struct noise){ (uint32_t)grid->width, 4 * grid->cell_m, 1, 1 }, 0.45F);
    march(grid);
    for (int round = 1; round < rounds; round++) {
        grid_drain(grid);
        widen_valleys(grid, 0.5F);
        march(grid);
    }
}
