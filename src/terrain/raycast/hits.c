#include "terrain/raycast/hits.h"

#include <string.h>

#include "scene/rect.h"

enum {
    UNIT = 1 << HIT_FRACTION_BITS,
    TILE_ROWS = 16,
    HIT_BYTES = 16,
    FINE_FAN_SAMPLES_MOST = 1 << 24
};

/* A pixel is on an edge if the nearness of the ground bends by this share across it. */
#define EDGE_BEND 0.001F

/* A footprint is at most this many times as long as wide, or a crest would show what it hides. */
#define STRETCH_MOST 16.0F

bool caster_aim(struct caster *caster, const struct camera *camera, bool may_fan,
                struct error *error)
{
    caster->lens = lens_of(camera);
    caster->step = camera_refines_edges(camera) ? camera->supersample : 1;
    free(caster->ranges.clear_m);
    caster->ranges.clear_m = NULL;
    /* Past this many samples, the fan of a supersampled view would be too large. */
    const int step = area(caster->lens.width, caster->lens.height) > FINE_FAN_SAMPLES_MOST
                         ? min_int(camera->supersample, 2)
                         : caster->step;
    caster->fanned = may_fan && fan_plan(&caster->fan, &caster->eye, &caster->lens, step);
    return caster->fanned ? fan_sweep(&caster->fan, &caster->eye, caster->isa, error)
                          : clear_ranges_init(&caster->ranges, &caster->eye, &caster->lens, error);
}

void caster_free(struct caster *caster)
{
    free(caster->fan.memory.bytes);
    free(caster->ranges.clear_m);
}

static struct hit_arrays arrays_after(struct hit_arrays arrays, ptrdiff_t count)
{
    return (struct hit_arrays){ arrays.depth_m + count, arrays.x + count, arrays.y + count,
                                arrays.footprint + count };
}

struct hit_arrays hits_from(const struct hits *hits, int x, int y)
{
    return y < hits->rows
               ? arrays_after(hits->grid, (ptrdiff_t)y * hits->width + x)
               : arrays_after(hits->on_edges, (ptrdiff_t)(y - hits->rows) * hits->width + x);
}

IN_LOOP void place_on_grid(const struct caster *caster, int x, int y, struct ray_run *rays)
{
    const float step = (float)caster->step;
    const int count = rays->count;
#pragma omp simd
    for (int i = 0; i < count; i++) {
        rays->x[i] = ((float)(x + i) + 0.5F) * step;
        rays->y[i] = ((float)y + 0.5F) * step;
    }
}

/* One sample in each quarter of the pixel, on a turned grid: a nearly level or upright edge then
 * meets four rows or columns of them, as it would among sixteen. */
static void place_on_edges(const struct hits *hits, size_t first, struct ray_run *rays)
{
    static const float OFFSETS[4][2] = {
        { 0.75F, 0.25F }, { 1.75F, 0.75F }, { 0.25F, 1.25F }, { 1.25F, 1.75F }
    };
    for (int i = 0; i < rays->count; i++) {
        const size_t sample = first + (size_t)i;
        const int pixel = (int)hits->edges[min_size(sample / 4, hits->edge_count - 1)];
        const int row = hits->first_row + pixel / hits->width;
        rays->x[i] = (float)(2 * (pixel % hits->width)) + OFFSETS[sample % 4][0];
        rays->y[i] = (float)(2 * row) + OFFSETS[sample % 4][1];
    }
}

void hits_rays(const struct hits *hits, const struct caster *caster, int x, int y, int count,
               struct ray_run *rays)
{
    rays->count = count;
    if (y < hits->rows)
        place_on_grid(caster, x, hits->first_row + y, rays);
    else
        place_on_edges(hits, cell_index(x, y - hits->rows, hits->width), rays);
    lens_rays(&caster->lens, caster->isa, rays);
}

/* Walks one ray, in double precision. A start that proves to be under the ground is given up. */
static void cast_ray(const struct caster *caster, const struct ray_run *rays, int i,
                     struct landings *found, struct hit_arrays hits)
{
    const struct ray ray = lens_ray(&caster->lens, rays->x[i], rays->y[i]);
    const double level = sqrt(ray.right * ray.right + ray.ahead * ray.ahead);
    const double radius_m = caster->eye.relief->terrain.metric->radius_m;
    const double clear_m =
        !caster->fanned ? clear_range_m(&caster->ranges, ray)
                        : 0.999 * found->depth_m[i] * level * radius_m /
                              (radius_m + caster->eye.altitude_m + found->depth_m[i] * ray.up);
    struct ray_hit hit;
    enum meeting meeting =
        isinf(clear_m) ? MEETS_NOTHING : eye_cast(&caster->eye, ray, clear_m, &hit);
    if (meeting == MEETS_CUT && caster->fanned)
        meeting = eye_cast(&caster->eye, ray, 0, &hit);
    found->landing[i] = meeting == MEETS_GROUND ? LANDS_ON_GROUND : LANDS_ON_SKY;
    if (meeting != MEETS_GROUND)
        return;
    const struct terrain *terrain = &caster->eye.relief->terrain;
    hits.x[i] = (uint32_t)clamp(hit.place.x * UNIT + 0.5, 0, (terrain->width - 1.0) * UNIT - 1);
    hits.y[i] = (uint32_t)clamp(hit.place.y * UNIT + 0.5, 0, (terrain->height - 1.0) * UNIT - 1);
    found->depth_m[i] = (float)clamp(hit.depth_m, 1e-3, 1e30);
    found->onward_x[i] = (float)hit.onward.x;
    found->onward_y[i] = (float)hit.onward.y;
    found->closing[i] = (float)(fmax(level, 1e-7) / hit.stretch);
}

IN_LOOP void fix_places(double eye, int cells, const float *from_eye, uint32_t *places, int count)
{
    const double whole = floor(eye);
    const float rest = (float)(eye - whole) * UNIT + 0.5F;
    const uint32_t base = (uint32_t)(int32_t)whole * UNIT;
    const int32_t low = (int32_t)clamp(-whole * UNIT, -0x1p30, 0x1p30);
    const int32_t high = (int32_t)clamp((cells - 1 - whole) * UNIT - 1, -0x1p30, 0x1p30);
#pragma omp simd
    for (int i = 0; i < count; i++)
        places[i] = base + (uint32_t)clamp_int(
                               (int32_t)lane_within(from_eye[i] * UNIT + rest, 0x1p30F), low, high);
}

/* Sizes change smoothly with the depth, so that nothing pops as the camera moves. A tap blends four
 * cells, which serves for a footprint of somewhat more than one. */
IN_LOOP void cover_footprints(const struct caster *caster, const struct landings *found, int step,
                              struct hit_arrays hits, int count)
{
    const float sample = (float)caster->lens.pixel * (float)step,
                least = (float)caster->cells_per_m_least;
#pragma omp simd
    for (int i = 0; i < count; i++) {
        const float way_x = found->onward_x[i], way_y = found->onward_y[i];
        const float cells_per_m = sqrtf(way_x * way_x + way_y * way_y + 1e-30F);
        const float depth_m = found->depth_m[i], breadth = depth_m * sample * cells_per_m;
        const float length = breadth / lane_at_least(1 / STRETCH_MOST, found->closing[i]);
        const float round = lane_at_least(lane_at_least(1, breadth), depth_m * least);
        const int32_t taps = (int32_t)lane_clamp(length / round + 0.6F, 1, HIT_TAPS_MOST);
        const float stride = length / (float)taps;
        const float octaves =
            (float)(lane_bits(lane_at_least(round, stride)) - lane_bits(1)) * 0x1p-23F;
        const int32_t blur =
            (int32_t)(lane_clamp(lane_clamp((octaves - 0.3F) * (1 / 0.7F), 0, octaves), 0,
                                 HIT_LEVELS - 1) *
                      HIT_BLUR_STEPS);
        const float per_cell = lane_of_bits(lane_bits(1) - blur / HIT_BLUR_STEPS * (1 << 23));
        const float steps = lane_clamp(stride * per_cell, 0, 3) * HIT_STRIDE_STEPS / cells_per_m;
        const uint32_t stride_x = (uint32_t)(int32_t)lane_within(way_x * steps, 127);
        const uint32_t stride_y = (uint32_t)(int32_t)lane_within(way_y * steps, 127);
        const int32_t ground = found->landing[i] == LANDS_ON_GROUND;
        hits.footprint[i] =
            ((uint32_t)(taps | blur << 8) | (stride_x & 255) << 16 | stride_y << 24) &
            (uint32_t)-ground;
        hits.depth_m[i] = lane_pick(ground, depth_m, 0);
    }
}

static void join_depths(struct hit_bounds *bounds, float nearest_m, float farthest_m)
{
    bounds->nearest_m =
        bounds->farthest_m > 0 ? min_float(bounds->nearest_m, nearest_m) : nearest_m;
    bounds->farthest_m = max_float(bounds->farthest_m, farthest_m);
}

void hit_bounds_join(struct hit_bounds *all, const struct hit_bounds *more)
{
    if (more->farthest_m > 0)
        join_depths(all, more->nearest_m, more->farthest_m);
    for (int level = 0; level < HIT_LEVELS; level++)
        all->seen[level] = rect_around(all->seen[level], more->seen[level]);
}

/* Positive floats are in the order of their bits. Masks make the sky neutral. */
IN_LOOP void bound_run(struct hit_arrays hits, int count, struct hit_bounds *bounds)
{
    int32_t nearest = INT32_MAX, farthest = 0, left = INT32_MAX, top = INT32_MAX, right = 0,
            bottom = 0;
    int32_t finest = INT32_MAX, coarsest = 0;
    for (int i = 0; i < count; i++) {
        const int32_t sky = hits.footprint[i] ? 0 : INT32_MAX, depth = lane_bits(hits.depth_m[i]);
        const int32_t x = (int32_t)(hits.x[i] / UNIT), y = (int32_t)(hits.y[i] / UNIT);
        const int32_t blur = (int32_t)(hits.footprint[i] >> 8 & 255);
        nearest = min_int(nearest, depth | sky);
        farthest = max_int(farthest, depth);
        left = min_int(left, x | sky);
        top = min_int(top, y | sky);
        right = max_int(right, x & ~sky);
        bottom = max_int(bottom, y & ~sky);
        finest = min_int(finest, blur | sky);
        coarsest = max_int(coarsest, blur);
    }
    if (!farthest)
        return;
    const struct rect seen = { left, top, right + 2 - left, bottom + 2 - top };
    for (int level = finest / HIT_BLUR_STEPS; level * HIT_BLUR_STEPS < coarsest + HIT_BLUR_STEPS;
         level++)
        bounds->seen[level] = rect_around(bounds->seen[level], seen);
    join_depths(bounds, lane_of_bits(nearest), lane_of_bits(farthest));
}

IN_LOOP void cast_run(const struct caster *caster, const struct ray_run *rays, int step,
                      struct hit_arrays hits, struct hit_bounds *bounds)
{
    const int count = rays->count;
    const struct eye *eye = &caster->eye;
    struct landings found;
    if (caster->fanned) {
        fan_land(&caster->fan, eye, caster->isa, rays, &found);
        if (found.all_sky) { /* its places are never read */
            memset(hits.depth_m, 0, (size_t)count * sizeof *hits.depth_m);
            memset(hits.footprint, 0, (size_t)count * sizeof *hits.footprint);
            return;
        }
        fix_places(eye->place.x, eye->relief->terrain.width, found.x, hits.x, count);
        fix_places(eye->place.y, eye->relief->terrain.height, found.y, hits.y, count);
    } else {
        memset(&found, 0, sizeof found);
    }
    for (int i = 0; i < count; i++)
        if (!caster->fanned || found.landing[i] == LANDS_UNKNOWN)
            cast_ray(caster, rays, i, &found, hits);
    cover_footprints(caster, &found, step, hits, count);
    if (count == RUN_SAMPLES) /* only a known count is vectorised */
        bound_run(hits, RUN_SAMPLES, bounds);
    else
        bound_run(hits, count, bounds);
}

AT_EACH_WIDTH(cast_run, (caster, rays, step, hits, bounds), const struct caster *caster,
              const struct ray_run *rays, int step, struct hit_arrays hits,
              struct hit_bounds *bounds)

/* In tiles, so that the fan's columns stay in the cache. */
static void cast_rows(struct hits *hits, const struct caster *caster, int first, int end, int step,
                      const atomic_bool *cancel)
{
    const int tile_rows = first < hits->rows ? TILE_ROWS : 1;
#pragma omp parallel for schedule(dynamic)
    for (int top = first; top < end; top += tile_rows) {
        struct hit_bounds bounds = { 0 };
        struct ray_run rays;
        for (int x = 0; x < hits->width && !(cancel && atomic_load(cancel)); x += RUN_SAMPLES)
            for (int y = top; y < min_int(top + tile_rows, end); y++) {
                hits_rays(hits, caster, x, y, min_int(RUN_SAMPLES, hits->width - x), &rays);
                cast_run_for(caster->isa, caster, &rays, step, hits_from(hits, x, y), &bounds);
            }
#pragma omp critical(hits_extent)
        hit_bounds_join(&hits->bounds, &bounds);
    }
}

static bool reserve_arrays(struct reserve *memory, size_t count, struct hit_arrays *arrays,
                           struct error *error)
{
    const size_t padded = count + HITS_PADDING;
    if (!lanes_reserve(memory, padded * HIT_BYTES, error))
        return false;
    uint32_t *words = memory->bytes;
    *arrays = (struct hit_arrays){ memory->bytes, words + padded, words + 2 * padded,
                                   words + 3 * padded };
    memset(arrays->footprint + count, 0, HITS_PADDING * sizeof *words);
    return true;
}

/* Nearness is linear across a plane. This is its second difference, times all three depths. */
IN_LOOP int32_t bends(float before_m, float here_m, float after_m)
{
    const float both = before_m * after_m;
    return (fabsf((before_m + after_m) * here_m - 2 * both) > EDGE_BEND * both) |
           ((before_m > 0) != (here_m > 0)) | ((after_m > 0) != (here_m > 0));
}

IN_LOOP void mark_edges(const float *above_m, const float *row_m, const float *below_m, int width,
                        uint8_t *marks)
{
    marks[0] = (uint8_t)bends(above_m[0], row_m[0], below_m[0]);
    marks[width - 1] = (uint8_t)bends(above_m[width - 1], row_m[width - 1], below_m[width - 1]);
#pragma omp simd
    for (int x = 1; x < width - 1; x++)
        marks[x] = (uint8_t)(bends(above_m[x], row_m[x], below_m[x]) |
                             bends(row_m[x - 1], row_m[x], row_m[x + 1]));
}

AT_EACH_WIDTH(mark_edges, (above_m, row_m, below_m, width, marks), const float *above_m,
              const float *row_m, const float *below_m, int width, uint8_t *marks)

/* Counts them, and lists them unless `edges` is NULL. */
static size_t list_edges(const uint8_t *marks, size_t count, uint32_t *edges)
{
    size_t found = 0;
    for (const uint8_t *at = marks; (at = memchr(at, 1, count - (size_t)(at - marks)));
         at++, found++)
        if (edges)
            edges[found] = (uint32_t)(at - marks);
    return found;
}

/* The grid holds a row more on each side, except at the picture's own top and bottom. */
static bool find_edges(struct hits *hits, const struct caster *caster, int first, int end,
                       struct error *error)
{
    const size_t count = area(hits->width, hits->rows);
    if (!lanes_reserve(&hits->memory[1], count, error))
        return false;
    uint8_t *marks = hits->memory[1].bytes;
#pragma omp parallel for
    for (int y = 0; y < hits->rows; y++) {
        const float *row_m = hits_from(hits, 0, y).depth_m;
        const int apart = y > first && y + 1 < end ? hits->width : 0;
        mark_edges_for(caster->isa, row_m - apart, row_m, row_m + apart, hits->width,
                       marks + cell_index(0, y, hits->width));
    }
    hits->edge_count = list_edges(marks, count, NULL);
    hits->edge_rows = (int)((4 * hits->edge_count + (size_t)hits->width - 1) / (size_t)hits->width);
    if (!lanes_reserve(&hits->memory[2], hits->edge_count * sizeof *hits->edges, error))
        return false;
    hits->edges = hits->memory[2].bytes;
    list_edges(marks, count, hits->edges);
    return reserve_arrays(&hits->memory[1], area(hits->width, hits->edge_rows), &hits->on_edges,
                          error);
}

static bool goes_on(const atomic_bool *cancel, struct error *error)
{
    return !(cancel && atomic_load(cancel)) || fail(error, "the view was cancelled.");
}

bool hits_cast(struct hits *hits, const struct caster *caster, int first_row, int rows,
               const atomic_bool *cancel, struct error *error)
{
    const bool refines = caster->step > 1;
    const int above = refines && first_row > 0;
    const int below = refines && first_row + rows < caster->lens.height / caster->step;
    hits->width = caster->lens.width / caster->step;
    hits->first_row = first_row - above;
    hits->rows = above + rows + below;
    hits->edge_rows = 0;
    hits->edge_count = 0;
    hits->bounds = (struct hit_bounds){ 0 };
    if (!reserve_arrays(&hits->memory[0], area(hits->width, hits->rows), &hits->grid, error))
        return false;
    cast_rows(hits, caster, 0, hits->rows, caster->step, cancel);
    hits->grid = hits_from(hits, 0, above);
    hits->first_row = first_row;
    hits->rows = rows;
    if (!goes_on(cancel, error) ||
        (refines && !find_edges(hits, caster, -above, rows + below, error)))
        return false;
    cast_rows(hits, caster, rows, rows + hits->edge_rows, 1, cancel);
    return goes_on(cancel, error);
}

void hits_free(struct hits *hits)
{
    for (size_t i = 0; i < COUNT_OF(hits->memory); i++)
        free(hits->memory[i].bytes);
}
