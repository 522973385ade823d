#include "scene/derived/soft.h"

#include <glib.h>
#include <stdlib.h>

#include "base/vectorised.h"
#include "scene/rect.h"

/* Plans are halved until they are this small: twice at most, unless they are vast. */
enum { CELLS_WANTED = 1 << 19, LEVELS_WANTED_MOST = 2, CELLS_MOST = 1 << 22 };
enum { REACH_CELLS = 96, SKY_AZIMUTHS = 8, BLOCK_SIDE = 512, RUN_CELLS = 512, PLANES_KEPT = 8 };

/* Each look is this much farther than the last. A shadow's edge shows every gap between them. */
#define SKY_GROWTH 1.5
#define SHADOW_GROWTH 1.07

void soft_free(struct soft_terrain *soft)
{
    free(soft->height_m);
    plane_cache_trim(&soft->planes, 0, 0);
}

/* `room` holds four planes of a block, of which each halving reads two and writes two. */
static bool reduce_block(const struct soft_terrain *soft, struct scene *scene, struct rect rect,
                         uint16_t *room, struct error *error)
{
    const struct bank *height = scene_bank(scene, "height", error), *ground = NULL;
    const size_t cells = rect_cells(rect);
    uint16_t *fine = room, *coarse = room + 2 * cells;
    if (!height || !scene_ground(scene, &ground, error) ||
        !scene_read(scene, height, 0, 0, rect, fine, error) ||
        (ground && !scene_read(scene, ground, 0, 0, rect, fine + cells, error)))
        return false;
    for (int level = 0; level < soft->level; level++) {
        const uint16_t *mask = ground ? fine + cells : NULL;
        block_halve(CODING_LINEAR, fine, mask, rect.width, rect.height, coarse);
        if (mask)
            block_halve(CODING_CLASS, mask, mask, rect.width, rect.height, coarse + cells);
        uint16_t *spent = fine;
        fine = coarse;
        coarse = spent;
        rect = (struct rect){ rect.x / 2, rect.y / 2, level_side(rect.width, 1),
                              level_side(rect.height, 1) };
    }
    for (int y = 0; y < rect.height; y++) {
        const uint16_t *line = fine + cell_index(0, y, rect.width);
        float *height_m = soft->height_m + cell_index(rect.x, rect.y + y, soft->width);
        coding_decode_all(&height->coding, line, height_m, (size_t)rect.width);
        for (size_t x = 0; ground && x < (size_t)rect.width; x++)
            height_m[x] = line[cells + x] ? height_m[x] : NAN;
    }
    return true;
}

static bool reduce(struct soft_terrain *soft, struct scene *scene, struct error *error)
{
    const struct rect all = { 0, 0, scene->facts.width, scene->facts.height };
    for (soft->level = 0;; soft->level++) {
        soft->width = level_side(all.width, soft->level);
        soft->height = level_side(all.height, soft->level);
        if (area(soft->width, soft->height) <=
            (soft->level < LEVELS_WANTED_MOST ? CELLS_WANTED : CELLS_MOST))
            break;
    }
    const int side = max_int(BLOCK_SIDE, 1 << soft->level);
    g_autofree uint16_t *room = allocate(4 * area(side, side), sizeof *room, error);
    soft->height_m = room ? allocate(area(soft->width, soft->height), sizeof(float), error) : NULL;
    bool ok = soft->height_m != NULL;
    for (int y = 0; ok && y < all.height; y += side)
        for (int x = 0; ok && x < all.width; x += side)
            ok = reduce_block(soft, scene, rect_overlap(all, (struct rect){ x, y, side, side }),
                              room, error);
    if (!ok)
        g_clear_pointer(&soft->height_m, free);
    return ok;
}

/* The cells that are looked at along one azimuth. */
struct soft_ray {
    int count;
    struct {
        int across, down;
        float per_m;
    } at[REACH_CELLS];
};

static struct soft_ray soft_ray_of(struct cell_axes axes, int level, double azimuth_deg,
                                   double growth)
{
    const double east = sin(azimuth_deg * M_PI / 180), north = cos(azimuth_deg * M_PI / 180);
    const double area_m2 =
        axes.column_east_m * axes.row_north_m - axes.column_north_m * axes.row_east_m;
    const double columns = (east * axes.row_north_m - north * axes.row_east_m) / area_m2;
    const double rows = (north * axes.column_east_m - east * axes.column_north_m) / area_m2;
    const double longer = fmax(fabs(columns), fabs(rows));
    struct soft_ray line = { 0 };
    for (int cells = 1; isnormal(longer) && isfinite(columns + rows) && cells <= REACH_CELLS;
         cells = max_int(cells + 1, (int)(cells * growth))) {
        const int across = (int)lround(cells * columns / longer);
        const int down = (int)lround(cells * rows / longer);
        line.at[line.count].across = across;
        line.at[line.count].down = down;
        line.at[line.count++].per_m =
            (float)(ldexp(1, -level) /
                    hypot(across * axes.column_east_m + down * axes.row_east_m,
                          across * axes.column_north_m + down * axes.row_north_m));
    }
    return line;
}

/* The steepest rise from each cell of a run. A NaN is never steeper, so voids cast nothing. */
static inline __attribute__((always_inline)) void look_along(const struct soft_terrain *soft,
                                                             const struct soft_ray *line,
                                                             struct rect run, float *tangents)
{
    const float *here_m = soft->height_m + cell_index(run.x, run.y, soft->width);
    memset(tangents, 0, (size_t)run.width * sizeof *tangents);
    for (int look = 0; look < line->count; look++) {
        const int x = run.x + line->at[look].across, y = run.y + line->at[look].down;
        if (y < 0 || y >= soft->height)
            break;
        const float *there_m = soft->height_m + cell_index(0, y, soft->width);
        const float per_m = line->at[look].per_m;
        const int first = max_int(0, -x), end = min_int(run.width, soft->width - x);
#pragma omp simd
        for (int i = first; i < end; i++) {
            const float tangent = (there_m[x + i] - here_m[i]) * per_m;
            tangents[i] = tangent > tangents[i] ? tangent : tangents[i];
        }
    }
}

/* The angle of a tangent from 0 up, within 0.01 degrees, in a form that vectorises. It is measured
 * from 45 degrees, by the series 4.4.47 of Abramowitz and Stegun. */
static inline float right_angles_of(float tangent)
{
    const float t = 1 - 2 / (tangent + 1), square = t * t;
    const float tail = 0.1801410F + square * (-0.0851330F + square * 0.0208351F);
    return 0.5F + t * (0.9998660F + square * (-0.3302995F + square * tail)) * (float)M_2_PI;
}

/* One line gives a horizon, and several the sky's share. */
VECTORISED static void make_run(const struct soft_terrain *soft, const struct soft_ray *lines,
                                int count, struct rect run, uint16_t *codes)
{
    float tangents[RUN_CELLS], sums[RUN_CELLS] = { 0 };
    for (int line = 0; line < count; line++) {
        look_along(soft, &lines[line], run, tangents);
#pragma omp simd
        for (int i = 0; i < run.width; i++)
            sums[i] += 1 / (1 + tangents[i] * tangents[i]);
    }
    const float of_sky = count > 1 ? 1 / (float)count : 0, of_angle = count == 1;
#pragma omp simd
    for (int i = 0; i < run.width; i++) {
        const float share = of_sky * sums[i] + of_angle * right_angles_of(tangents[i]);
        codes[i] = (uint16_t)(share * SOFT_TOP + 0.5F);
    }
}

static const uint16_t *reduced_plane(struct soft_terrain *soft, const struct scene *scene,
                                     const struct bank *bank, int plane, struct error *error)
{
    struct kept_plane *kept = plane_cache_take(&soft->planes, bank, plane, 0);
    if (kept)
        return plane_cache_put(&soft->planes, kept)->codes;
    const struct rect all = { 0, 0, soft->width, soft->height };
    plane_cache_trim(&soft->planes, 0, PLANES_KEPT);
    if (!(kept = plane_cache_new(&soft->planes, bank, plane, 0, all, error)))
        return NULL;
    const struct cell_axes axes = metric_at(&scene->facts.metric, 0.5, 0.5).axes;
    const int count = bank->planes > 1 ? 1 : SKY_AZIMUTHS;
    struct soft_ray lines[SKY_AZIMUTHS];
    for (int i = 0; i < count; i++)
        lines[i] = soft_ray_of(axes, soft->level, bank_azimuth_deg(bank, plane) + 360.0 * i / count,
                               count > 1 ? SKY_GROWTH : SHADOW_GROWTH);
#pragma omp parallel for
    for (int y = 0; y < all.height; y++)
        for (int x = 0; x < all.width; x += RUN_CELLS)
            make_run(soft, lines, count, rect_overlap(all, (struct rect){ x, y, RUN_CELLS, 1 }),
                     kept->codes + rect_index(all, x, y));
    return plane_cache_put(&soft->planes, kept)->codes;
}

/* A cell's centre lies between two reduced ones, this many 256ths of the way. */
struct soft_tap {
    int before, after, share;
};

static inline struct soft_tap tap_at(int cell, int level, int side)
{
    const int place = max_int((((2 * cell + 1) << 7) >> level) - 128, 0);
    return (struct soft_tap){ place >> 8, min_int((place >> 8) + 1, side - 1), place & 255 };
}

static inline uint16_t blend(int before, int after, int share)
{
    return (uint16_t)((before * (256 - share) + after * share + 128) >> 8);
}

VECTORISED static void blend_rows(const uint16_t *before, const uint16_t *after, int share,
                                  int count, uint16_t *codes)
{
#pragma omp simd
    for (int i = 0; i < count; i++)
        codes[i] = blend(before[i], after[i], share);
}

bool soft_read(struct soft_terrain *soft, struct scene *scene, const struct bank *bank, int plane,
               struct rect rect, uint16_t *codes, struct error *error)
{
    if (!soft->height_m && !reduce(soft, scene, error))
        return false;
    const int level = soft->level, first = tap_at(rect.y, level, soft->height).before;
    const int rows = tap_at(rect.y + rect.height - 1, level, soft->height).after - first + 1;
    const uint16_t *reduced = reduced_plane(soft, scene, bank, plane, error);
    g_autofree uint16_t *wide =
        reduced ? allocate_aligned(area(rect.width, rows) * sizeof *wide, error) : NULL;
    g_autofree struct soft_tap *taps =
        wide ? allocate((size_t)rect.width, sizeof *taps, error) : NULL;
    if (!taps)
        return false;
    for (int x = 0; x < rect.width; x++)
        taps[x] = tap_at(rect.x + x, level, soft->width);
#pragma omp parallel for
    for (int y = 0; y < rows; y++) {
        const uint16_t *line = reduced + cell_index(0, first + y, soft->width);
        uint16_t *row = wide + cell_index(0, y, rect.width);
        for (int x = 0; x < rect.width; x++)
            row[x] = blend(line[taps[x].before], line[taps[x].after], taps[x].share);
    }
#pragma omp parallel for
    for (int y = 0; y < rect.height; y++) {
        const struct soft_tap tap = tap_at(rect.y + y, level, soft->height);
        blend_rows(wide + cell_index(0, tap.before - first, rect.width),
                   wide + cell_index(0, tap.after - first, rect.width), tap.share, rect.width,
                   codes + cell_index(0, y, rect.width));
    }
    return true;
}
