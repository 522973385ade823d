#include "terrain/landscape/grid.h"

#include <string.h>

#include "scene/block.h"
#include "terrain/cubic.h"

struct rect grid_around(const struct landscape_grid *grid, int cell, int reach)
{
    const struct rect square = { cell % grid->width - reach, cell / grid->width - reach,
                                 2 * reach + 1, 2 * reach + 1 };
    return rect_overlap(square, (struct rect){ 0, 0, grid->width, grid->height });
}

void grid_neighbours(const struct landscape_grid *grid, int offsets[8])
{
    const int width = grid->width;
    const int around[8] = { 1, width + 1, width, width - 1, -1, -width - 1, -width, 1 - width };
    memcpy(offsets, around, sizeof around);
}

void grid_noise(const struct landscape_grid *grid, struct noise noise, int row, float *values)
{
    const double cell_m = grid->cell_m;
    noise.seed += 1000 * grid->seed;
    noise_along(noise,
                (struct noise_line){ cell_m / 2, (row + 0.5) * cell_m, cell_m, 0, grid->width },
                values);
}

void grid_copy(const struct landscape_grid *grid, float *to, const float *from)
{
    memcpy(to, from, area(grid->width, grid->height) * sizeof *to);
}

/* Catmull-Rom weights, a quarter of a cell from `near`, towards `next`. */
static inline float quarter_way(float before, float near, float next, float after)
{
    return (-9 * before + 111 * near + 29 * next - 3 * after) * (1.0F / 128);
}

static void double_size(const struct landscape_grid *grid, float *values)
{
    const int width = grid->width, height = grid->height;
    float *wide = grid->scratch[0];
#pragma omp parallel for
    for (int row = 0; row < height; row++) {
        const float *line = values + row * width;
        for (int column = 0; column < 2 * width; column++) {
            const int near = column / 2, step = column % 2 ? 1 : -1;
            wide[2 * row * width + column] =
                quarter_way(line[clamp_int(near - step, 0, width - 1)], line[near],
                            line[clamp_int(near + step, 0, width - 1)],
                            line[clamp_int(near + 2 * step, 0, width - 1)]);
        }
    }
#pragma omp parallel for
    for (int row = 0; row < 2 * height; row++) {
        const float *lines[4];
        for (int i = 0; i < 4; i++)
            lines[i] =
                wide + 2 * width * clamp_int(row / 2 + (row % 2 ? i - 1 : 1 - i), 0, height - 1);
#pragma omp simd
        for (int column = 0; column < 2 * width; column++)
            values[2 * row * width + column] =
                quarter_way(lines[0][column], lines[1][column], lines[2][column], lines[3][column]);
    }
}

void grid_refine(struct landscape_grid *grid)
{
    double_size(grid, grid->height_m);
    double_size(grid, grid->valley_m);
    double_size(grid, grid->hardness);
    grid->width *= 2;
    grid->height *= 2;
    grid->cell_m /= 2;
}

static inline float sample_cubic(const float *values, int width, float x, float y)
{
    const float *corner = values + ((int)y - 1) * width + (int)x - 1;
    float across[4], down[4], sums[4];
    cubic_weights(x - (float)(int)x, across);
    cubic_weights(y - (float)(int)y, down);
    for (int i = 0; i < 4; i++)
        sums[i] = across[i] * (down[0] * corner[i] + down[1] * corner[width + i] +
                               down[2] * corner[2 * width + i] + down[3] * corner[3 * width + i]);
    return sums[0] + sums[1] + sums[2] + sums[3];
}

static inline float sample_linear(const float *values, int width, float x, float y)
{
    const float *corner = values + (int)y * width + (int)x;
    const float across = x - (float)(int)x;
    return mix_float(mix_float(corner[0], corner[1], across),
                     mix_float(corner[width], corner[width + 1], across), y - (float)(int)y);
}

static void warp_row(const struct landscape_grid *from, const struct landscape_grid *to, int row)
{
    float bend[2][LANDSCAPE_WIDTH], meander[2][LANDSCAPE_WIDTH];
    for (uint32_t axis = 0; axis < 2; axis++) {
        grid_noise(to, (struct noise){ 3 + axis, 1900, 3, 0.42F }, row, bend[axis]);
        grid_noise(to, (struct noise){ 5 + axis, 290, 1, 1 }, row, meander[axis]);
    }
    for (int column = 0; column < to->width; column++) {
        const float east_m = (float)(column - to->width / 2.0) * to->cell_m + 220 * bend[0][column];
        const float south_m = (float)(row - to->height / 2.0) * to->cell_m + 220 * bend[1][column];
        const float x = (float)clamp(from->width / 2.0 + east_m / from->cell_m, 1, from->width - 3);
        const float y =
            (float)clamp(from->height / 2.0 + south_m / from->cell_m, 1, from->height - 3);
        const float valley_m = sample_linear(from->valley_m, from->width, x, y);
        const float sway = mix_float(18, 65, ramp(200, 550, valley_m)) / from->cell_m;
        const float swayed_x = (float)clamp(x + sway * meander[0][column], 1, from->width - 3);
        const float swayed_y = (float)clamp(y + sway * meander[1][column], 1, from->height - 3);
        const int cell = row * to->width + column;
        to->valley_m[cell] = valley_m;
        to->height_m[cell] = sample_cubic(from->height_m, from->width, swayed_x, swayed_y);
        to->river[cell] = sample_linear(from->river, from->width, swayed_x, swayed_y);
    }
}

void grid_warp_to_final(struct landscape_grid *grid)
{
    struct landscape_grid before = *grid;
    grid_copy(grid, before.height_m = grid->scratch[0], grid->height_m);
    grid_copy(grid, before.valley_m = grid->scratch[1], grid->valley_m);
    grid_copy(grid, before.river = grid->area_km2, grid->river);
    grid->width = LANDSCAPE_WIDTH;
    grid->height = LANDSCAPE_HEIGHT;
    grid->cell_m = LANDSCAPE_CELL_M;
#pragma omp parallel for
    for (int row = 0; row < grid->height; row++)
        warp_row(&before, grid, row);
}

void grid_fill_rim(const struct landscape_grid *grid, float *values)
{
    const int width = grid->width, last = grid->height - 1;
    for (int row = 1; row < last; row++) {
        values[row * width] = values[row * width + 1];
        values[row * width + width - 1] = values[row * width + width - 2];
    }
    memcpy(values, values + width, (size_t)width * sizeof *values);
    memcpy(values + last * width, values + (last - 1) * width, (size_t)width * sizeof *values);
}

/* Carries the slope on over the last cells of a line, which ends at `end`. */
static void mirror_end(float *end, int inward)
{
    enum { SPOILT_CELLS = 3 };
    const float *pivot = end + SPOILT_CELLS * inward;
    for (int i = 1; i <= SPOILT_CELLS; i++)
        end[(SPOILT_CELLS - i) * inward] = 2 * *pivot - pivot[i * inward];
}

void grid_mend_rim(struct landscape_grid *grid)
{
    const int width = grid->width;
    for (int row = 0; row < grid->height; row++) {
        mirror_end(grid->height_m + row * width, 1);
        mirror_end(grid->height_m + row * width + width - 1, -1);
    }
    for (int column = 0; column < width; column++) {
        mirror_end(grid->height_m + column, width);
        mirror_end(grid->height_m + grid_cells(grid) - 1 - column, -width);
    }
}

void grid_smooth(struct landscape_grid *grid, float *values, float share)
{
    const int width = grid->width, cells = grid_cells(grid);
    float *across = grid->scratch[0];
    across[0] = values[0];
    across[cells - 1] = values[cells - 1];
#pragma omp parallel for simd
    for (int cell = 1; cell < cells - 1; cell++)
        across[cell] = (values[cell - 1] + 2 * values[cell] + values[cell + 1]) / 4;
#pragma omp parallel for simd
    for (int cell = width; cell < cells - width; cell++)
        values[cell] =
            mix_float(values[cell],
                      (across[cell - width] + 2 * across[cell] + across[cell + width]) / 4, share);
    grid_fill_rim(grid, values);
}

/* The steepest way down, with each slope weighted at random. Always taking the steepest would line
 * streams up with the grid. */
static void choose_outflows(struct landscape_grid *grid)
{
    int offsets[8];
    grid_neighbours(grid, offsets);
    const float *height_m = grid->height_m;
    const uint64_t salt = scramble(++grid->drainings << 32 | grid->seed);
    for (int cell = 0; cell < grid_cells(grid); cell++)
        grid->outflow[cell] = cell;
#pragma omp parallel for
    for (int row = 1; row < grid->height - 1; row++)
        for (int cell = row * grid->width + 1; cell < (row + 1) * grid->width - 1; cell++) {
            const uint64_t bits = scramble(salt + (uint64_t)cell);
            float steepest = 0;
            int offset = 0;
#pragma GCC unroll 8
            for (int way = 0; way < 8; way++) {
                const float weight =
                    (float)(160 + (int)(bits >> 8 * way & 255)) * (way % 2 ? 0.7071F : 1);
                const float slope = (height_m[cell] - height_m[cell + offsets[way]]) * weight;
                offset += (offsets[way] - offset) & -(slope > steepest);
                steepest = max_float(slope, steepest);
            }
            grid->outflow[cell] = cell + offset;
        }
}

void grid_drain(struct landscape_grid *grid)
{
    choose_outflows(grid);
    const int cells = grid_cells(grid);
    const int32_t *outflow = grid->outflow;
    uint8_t *waiting = grid->marks; /* inflows that are not yet in the order */
    memset(waiting, 0, (size_t)cells);
    for (int cell = 0; cell < cells; cell++) {
        grid->area_km2[cell] = grid->cell_m * grid->cell_m / 1e6F;
        if (outflow[cell] != cell)
            waiting[outflow[cell]]++;
    }
    int count = 0;
    for (int cell = 0; cell < cells; cell++) {
        grid->order[count] = cell;
        count += waiting[cell] == 0;
    }
    for (int place = 0; place < count; place++) {
        const int cell = grid->order[place], next = outflow[cell];
        if (next == cell)
            continue;
        grid->area_km2[next] += grid->area_km2[cell];
        grid->order[count] = next;
        count += --waiting[next] == 0;
    }
}
