/* Measures the ground tile by tile, and asks land_site.c what covers each cell. */
#include "terrain/cover/land_cover.h"

#include <omp.h>
#include <stdlib.h>
#include <string.h>

#include "terrain/cover/land_site.h"
#include "terrain/noise.h"

enum {
    TILE_CELLS = 160,
    MARGIN = LAND_COVER_REACH_CELLS,
    SIDE = TILE_CELLS + 2 * MARGIN,
    SCALES = 3,
    POOL_REACH = 3,  /* water is dead level for this many cells all round... */
    SHORE_REACH = 6, /* ...or lies this near to such a cell, at its level */
    RUN_CELLS = 32,  /* between exact look-ups of the place on the globe */
};

struct cover_tile {
    struct rect rect; /* without the margin */
    float height_m[SIDE * SIDE];
    float smooth_m[SCALES][SIDE * SIDE];
    float across_m[SIDE * SIDE];
    bool pool[SIDE * SIDE];
};

/* Beyond the grid the slope carries on, or every edge would look like a crest or a hollow. */
static float height_beyond(const struct terrain *terrain, int column, int row)
{
    const int last_x = terrain->width - 1, last_y = terrain->height - 1;
    const int x = clamp_int(column, 0, last_x), y = clamp_int(row, 0, last_y);
    const float edge_m = terrain->height_m[cell_index(x, y, terrain->width)];
    if (x == column && y == row)
        return edge_m;
    return 2 * edge_m - terrain_height(terrain, clamp_int(2 * x - column, 0, last_x),
                                       clamp_int(2 * y - row, 0, last_y));
}

static void load_heights(struct cover_tile *tile, const struct terrain *terrain)
{
    for (int row = 0; row < SIDE; row++)
        for (int column = 0; column < SIDE; column++)
            tile->height_m[row * SIDE + column] =
                height_beyond(terrain, tile->rect.x + column - MARGIN, tile->rect.y + row - MARGIN);
}

static void smooth_along(const float *from, float *to, int step)
{
#pragma omp simd
    for (int i = 2 * step; i < SIDE * SIDE - 2 * step; i++)
        to[i] = (from[i - 2 * step] + from[i + 2 * step] + 4 * (from[i - step] + from[i + step]) +
                 6 * from[i]) /
                16;
}

/* One binomial filter, with its taps twice as far apart each time. It reaches 14 cells in all. */
static void smooth_heights(struct cover_tile *tile)
{
    for (int scale = 0; scale < SCALES; scale++) {
        smooth_along(scale ? tile->smooth_m[scale - 1] : tile->height_m, tile->across_m,
                     1 << scale);
        smooth_along(tile->across_m, tile->smooth_m[scale], SIDE << scale);
    }
}

static inline bool same_level(float a_m, float b_m)
{
    return fabsf(a_m - b_m) < 0.002F;
}

static bool is_level_around(const float *height_m)
{
    for (int row = -POOL_REACH; row <= POOL_REACH; row++)
        for (int column = -POOL_REACH; column <= POOL_REACH; column++)
            if (!same_level(height_m[row * SIDE + column], *height_m))
                return false;
    return true;
}

static void find_pools(struct cover_tile *tile)
{
    for (int cell = POOL_REACH * (SIDE + 1); cell < SIDE * SIDE - POOL_REACH * (SIDE + 1); cell++)
        tile->pool[cell] = is_level_around(&tile->height_m[cell]);
}

static bool is_water(const struct cover_tile *tile, int cell)
{
    const float *height_m = &tile->height_m[cell];
    if (tile->pool[cell])
        return true;
    if (!same_level(height_m[-1], *height_m) && !same_level(height_m[1], *height_m) &&
        !same_level(height_m[-SIDE], *height_m) && !same_level(height_m[SIDE], *height_m))
        return false;
    for (int row = -SHORE_REACH; row <= SHORE_REACH; row++)
        for (int offset = row * SIDE - SHORE_REACH; offset <= row * SIDE + SHORE_REACH; offset++)
            if (tile->pool[cell + offset] && same_level(height_m[offset], *height_m))
                return true;
    return false;
}

/* Where a cell lies, and how to turn its steps in height into true slopes. */
struct cell_geometry {
    double x_m, y_m, latitude_deg, cell_m;
    struct grid_step east, north; /* for each metre */
};

/* Patterns lie on a stereographic map about the nearer pole, which has no seam and no shear. */
static struct cell_geometry geometry_at(const struct terrain *terrain, int column, int row)
{
    const struct metric_knot place = terrain_at(terrain, column, row);
    const struct cell_axes *axes = &place.axes;
    const double from_pole_m =
        1.7 * terrain->metric->radius_m * tan(radians(90 - fabs(place.latitude_deg)) / 2);
    const double area_m2 =
        axes->column_east_m * axes->row_north_m - axes->column_north_m * axes->row_east_m;
    return (struct cell_geometry){
        .x_m = from_pole_m * sin(radians(place.longitude_deg)),
        .y_m = from_pole_m * cos(radians(place.longitude_deg)),
        .latitude_deg = place.latitude_deg,
        .cell_m = fmax(sqrt(fabs(area_m2)), 1e-3),
        .east = grid_step_of(*axes, 1, 0),
        .north = grid_step_of(*axes, 0, 1),
    };
}

/* Beside a void, the ground counts as level. */
static inline float known(float value)
{
    return isfinite(value) ? value : 0;
}

static inline float slope_of(const float *height_m, const struct cell_geometry *geometry,
                             float *north)
{
    const float by_column = known(height_m[1] - height_m[-1]) / 2;
    const float by_row = known(height_m[SIDE] - height_m[-SIDE]) / 2;
    const float east = (float)(by_column * geometry->east.columns + by_row * geometry->east.rows);
    *north = (float)(by_column * geometry->north.columns + by_row * geometry->north.rows);
    return sqrtf(east * east + *north * *north);
}

static void measure_site(const struct cover_tile *tile, int cell,
                         const struct cell_geometry *geometry, struct land_site *site)
{
    static const float widths[SCALES] = { 1, 2.2F, 4.6F }; /* of the filters, in cells */
    float north = 0;
    site->height_m = tile->height_m[cell];
    site->slope = slope_of(&tile->height_m[cell], geometry, &north);
    site->broad_slope = slope_of(&tile->smooth_m[1][cell], geometry, &north);
    slope_of(&tile->smooth_m[0][cell], geometry, &north);
    site->poleward = -north * (float)clamp(site->latitude_deg / 30, -1, 1);
    float finer_m = site->height_m;
    for (int scale = 0; scale < SCALES; scale++) {
        site->hollow[scale] =
            known(tile->smooth_m[scale][cell] - finer_m) / (widths[scale] * site->cell_m);
        finer_m = tile->smooth_m[scale][cell];
    }
    site->water = is_water(tile, cell);
}

struct cover_job {
    const struct terrain *terrain;
    struct rect rect;
    float *albedo;
    uint16_t *material;
};

static void store(const struct cover_job *job, int x, int y, const struct land_surface *surface)
{
    const size_t cell = cell_index(x - job->rect.x, y - job->rect.y, job->rect.width);
    for (size_t band = 0; job->albedo && band < 3; band++)
        job->albedo[band * area(job->rect.width, job->rect.height) + cell] = surface->albedo[band];
    if (job->material)
        job->material[cell] = (uint16_t)surface->cover;
}

/* A pattern much finer than the cells would average out, so it fades. */
static void pattern_along(struct noise noise, struct noise_line line, double cell_m, float *values)
{
    const float strength = (float)fmin(1, noise.size_m / cell_m);
    noise_along(noise, line, values);
    for (int i = 0; i < line.count; i++)
        values[i] *= strength;
}

/* Runs start on multiples of RUN_CELLS, so that a cell's cover does not depend on the job's rect.
 */
static void cover_run(const struct cover_job *job, const struct cover_tile *tile, int x, int y)
{
    static const struct land_surface in_a_void = { { 0.17F, 0.16F, 0.15F }, COVER_ROCK };
    const int count = min_int(RUN_CELLS, job->terrain->width - x);
    const struct cell_geometry start = geometry_at(job->terrain, x, y);
    const struct cell_geometry end = geometry_at(job->terrain, x + count, y);
    struct land_site site = {
        .cell_m = (float)start.cell_m,
        .airless = fabs(job->terrain->metric->radius_m / EARTH_RADIUS_M - 1) > 0.02,
    };
    const struct noise_line line = { start.x_m, start.y_m, (end.x_m - start.x_m) / count,
                                     (end.y_m - start.y_m) / count, count };
    float region[RUN_CELLS], patch[RUN_CELLS], clump[RUN_CELLS], grain[RUN_CELLS];
    pattern_along((struct noise){ 1, 3100, 1, 1 }, line, start.cell_m, region);
    pattern_along((struct noise){ 2, 640, 2, 0.6F }, line, start.cell_m, patch);
    pattern_along((struct noise){ 3, 150, 2, 0.6F }, line, start.cell_m, clump);
    /* Only small cells show single trees. */
    const float crowns = ramp(12, 3, site.cell_m);
    pattern_along((struct noise){ 4, 31, crowns > 0 ? 4 : 1, crowns }, line, start.cell_m, grain);
    const int last = min_int(count, tile->rect.x + tile->rect.width - x);
    for (int i = max_int(tile->rect.x - x, 0); i < last; i++) {
        site.x_m = line.x_m + i * line.step_x_m;
        site.y_m = line.y_m + i * line.step_y_m;
        site.latitude_deg = (float)mix(start.latitude_deg, end.latitude_deg, (double)i / count);
        site.region = region[i];
        site.patch = patch[i];
        site.clump = clump[i];
        site.grain = grain[i] * (1 - 0.4F * crowns);
        measure_site(tile, (y - tile->rect.y + MARGIN) * SIDE + MARGIN + x + i - tile->rect.x,
                     &start, &site);
        const struct land_surface surface =
            fabsf(site.height_m) < 1e6F ? land_site_surface(&site) : in_a_void;
        store(job, x + i, y, &surface);
    }
}

static void cover_tile(const struct cover_job *job, struct cover_tile *tile, int column, int row)
{
    tile->rect = (struct rect){ job->rect.x + column, job->rect.y + row,
                                min_int(TILE_CELLS, job->rect.width - column),
                                min_int(TILE_CELLS, job->rect.height - row) };
    load_heights(tile, job->terrain);
    smooth_heights(tile);
    find_pools(tile);
    const struct rect rect = tile->rect;
    for (int y = rect.y; y < rect.y + rect.height; y++)
        for (int x = rect.x - rect.x % RUN_CELLS; x < rect.x + rect.width; x += RUN_CELLS)
            cover_run(job, tile, x, y);
}

bool terrain_land_cover(const struct terrain *terrain, struct rect rect, float *albedo,
                        uint16_t *material, struct error *error)
{
    struct cover_job job = { .terrain = terrain, .rect = rect };
    job.albedo = albedo;
    job.material = material;
    struct cover_tile *tiles = allocate((size_t)omp_get_max_threads(), sizeof *tiles, error);
    if (!tiles)
        return false;
#pragma omp parallel for collapse(2) schedule(dynamic)
    for (int row = 0; row < rect.height; row += TILE_CELLS)
        for (int column = 0; column < rect.width; column += TILE_CELLS)
            cover_tile(&job, &tiles[omp_get_thread_num()], column, row);
    free(tiles);
    return true;
}
