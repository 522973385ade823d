/* A cell's horizon is the higher of two. The near one is taken from the cell's own ray, where it
 * crosses the grid's lines. The far one is blended from the hulls of the two parallel lines that
 * pass on either side of the cell: missing it by half a cell no longer matters at that distance.
 *
 * Heights on the lines are lowered by distance^2 / 2R from a common origin. That adds the same
 * amount to the slope of everything that one eye sees, so one hull serves all eyes on a round body.
 */
#include "terrain/horizon/band.h"

#include <stdlib.h>
#include <string.h>

#include "base/vectorised.h"
#include "terrain/horizon/hull.h"
#include "terrain/horizon/samples.h"
#include "terrain/horizon/tile.h"

enum {
    NEAR_STEPS = 16,
    BETWEEN_STEPS = 4, /* this near, a ray is also sampled where it changes lane */
    CHORD_STEPS = 8,
    KEPT_STEPS = 32,
    MARGIN_LANES = COURSE_LANES_PER_STEP_MOST + 2,
    LINES_MOST = HULL_LINES_MOST,
};

_Static_assert(TILE_LANES > LINES_MOST + 2 * MARGIN_LANES + TILE_STEPS * COURSE_LANES_PER_STEP_MOST,
               "a tile holds the band at its most slanted");

/* A body's curve hides all that is farther: it drops by 54 km there on the Moon. */
static const double REACH_RADII = 0.25;

/* The band at one step. Cell i lies between lines i and i + 1. */
struct slice {
    int first_lane;  /* of cell 0 */
    float past_cell; /* line i lies this far past cell i - 1 */
    float drop_m;    /* what curvature takes from a height */
    double distance_m;
    float cells_m[LINES_MOST + 2 * MARGIN_LANES];
    float lines_m[LINES_MOST];
};

struct band_sweep {
    const struct horizon_band *band;
    int lines, first_line; /* the first is this many lanes from the band's course */
    double bend_per_m;     /* 1 / 2R */
    struct slice slices[KEPT_STEPS];
    struct hulls hulls;
    struct band_tile heights_m, results;
    float tangents[LINES_MOST];
    hull_row rows[];
};

struct band_sweep *band_sweep_new(int steps, struct error *error)
{
    /* Hulls hardly ever fill their room, and clearing it would take a tenth of the sweep. */
    struct band_sweep *sweep = malloc(sizeof *sweep + (size_t)steps * sizeof(hull_row));
    if (sweep)
        memset(sweep, 0, sizeof *sweep);
    else
        error_set(error, false, "out of memory for horizons. Work on less with --extent.");
    return sweep;
}

static inline struct slice *slice_at(struct band_sweep *sweep, int step)
{
    return &sweep->slices[(unsigned)step % KEPT_STEPS];
}

static inline float *cells_of(struct slice *slice)
{
    return slice->cells_m + MARGIN_LANES;
}

static inline struct course_point point_at(const struct band_sweep *sweep, int step)
{
    return sweep->band->middle[min_int(step, sweep->band->course->end_step - 1)];
}

static inline int first_lane_at(const struct band_sweep *sweep, int step)
{
    return (int)floor(point_at(sweep, step).lane) + sweep->first_line + 1;
}

/* All that the slices hold, from `step` back for one tile. */
static struct rect tile_ending_at(const struct band_sweep *sweep, int step)
{
    const int first_step = max_int(step - TILE_STEPS + 1, sweep->band->wanted.x);
    int low = INT32_MAX, high = INT32_MIN;
    for (int at = first_step; at <= step; at++) {
        low = min_int(low, first_lane_at(sweep, at));
        high = max_int(high, first_lane_at(sweep, at));
    }
    return (struct rect){ first_step, low - MARGIN_LANES, step - first_step + 1,
                          high - low + sweep->lines + 2 * MARGIN_LANES };
}

/* Beyond the grid, everything is a void. */
VECTORISED static void load_slice(struct band_sweep *sweep, int step)
{
    const struct course_point point = point_at(sweep, step);
    struct slice *slice = slice_at(sweep, step);
    slice->first_lane = first_lane_at(sweep, step);
    slice->past_cell = (float)(point.lane - floor(point.lane));
    slice->distance_m = point.distance_m;
    slice->drop_m = (float)(point.distance_m * point.distance_m * sweep->bend_per_m);

    if (step < sweep->heights_m.rect.x)
        band_tile_load(&sweep->heights_m, tile_ending_at(sweep, step), sweep->band->course);
    memcpy(slice->cells_m,
           band_tile_cell(&sweep->heights_m, step, slice->first_lane - MARGIN_LANES),
           (size_t)(sweep->lines + 2 * MARGIN_LANES) * sizeof(float));
    const struct height_blend blend =
        blend_of(cells_of(slice) - 1, cells_of(slice), slice->past_cell);
    const float drop_m = slice->drop_m;
    const int lines = sweep->lines;
#pragma omp simd
    for (int i = 0; i < lines; i++)
        slice->lines_m[i] = blend_at(blend, i) - drop_m;
}

/* A sample under a chord between two others can never be the skyline, and most are. Dropping them
 * here, many lines at once, leaves the hulls little to do. */
VECTORISED static void keep_corners(struct band_sweep *sweep, int step, float *corners_m)
{
    const struct slice *slice = slice_at(sweep, step);
    const struct hull_points *crest = &sweep->hulls.crest;
    const int lines = sweep->lines;
    memcpy(corners_m, slice->lines_m, (size_t)lines * sizeof *corners_m);
    for (int reach = 1; reach <= CHORD_STEPS; reach *= 2) {
        const float *before_m = slice_at(sweep, step - reach)->lines_m;
        const float *after_m = slice_at(sweep, step + reach)->lines_m;
#pragma omp simd
        for (int i = 0; i < lines; i++)
            corners_m[i] = 2 * corners_m[i] < before_m[i] + after_m[i] ? NAN : corners_m[i];
    }
    for (int reach = 1; reach <= NEAR_STEPS; reach *= 4) {
        const struct slice *before = slice_at(sweep, step - reach);
        const float start_m = (float)before->distance_m;
        const float run_m = (float)(slice->distance_m - before->distance_m);
#pragma omp simd
        for (int i = 0; i < lines; i++) {
            const float rise_m = corners_m[i] - before->lines_m[i];
            const float crest_rise_m = crest->height_m[i] - before->lines_m[i];
            const bool under = rise_m * (crest->distance_m[i] - start_m) < crest_rise_m * run_m;
            corners_m[i] = under ? NAN : corners_m[i];
        }
    }
}

/* Hands the hulls the samples that have just left the near range. Next to a void, a line is seen
 * from the cell beside it. */
VECTORISED static void extend_hulls(struct band_sweep *sweep, int step)
{
    const int entry = step + NEAR_STEPS + 1, lines = sweep->lines;
    struct slice *here = slice_at(sweep, step);
    const float *cells_m = cells_of(here), drop_m = here->drop_m;
    float corners_m[LINES_MOST], eyes_m[LINES_MOST];
#pragma omp simd
    for (int i = 0; i < lines; i++) {
        const float before_m = cells_m[i - 1], after_m = cells_m[i], line_m = here->lines_m[i];
        const float beside_m = (isnan(after_m) ? before_m : after_m) - drop_m;
        eyes_m[i] = isnan(line_m) ? beside_m : line_m;
    }
    keep_corners(sweep, entry, corners_m);
    hulls_advance(&sweep->hulls, (float)slice_at(sweep, entry)->distance_m, corners_m,
                  (float)here->distance_m, eyes_m);
}

/* Starts each cell's tangent with the far crests, or the bare body's horizon if that is higher. */
VECTORISED static void look_far(struct band_sweep *sweep, int step)
{
    struct slice *here = slice_at(sweep, step);
    const struct hull_points *crest = &sweep->hulls.crest;
    const float *cells_m = cells_of(here), sea_level_m = sweep->band->sea_level_m;
    const float distance_m = (float)here->distance_m, drop_m = here->drop_m;
    const float bend_per_m = (float)sweep->bend_per_m, tilt = 2 * distance_m * bend_per_m;
    const float share = 1 - here->past_cell;
    const int cells = sweep->lines - 1;
#pragma omp simd
    for (int i = 0; i < cells; i++) {
        const float eye_m = cells_m[i] - drop_m;
        const float left = (crest->height_m[i] - eye_m) / (crest->distance_m[i] - distance_m);
        const float right =
            (crest->height_m[i + 1] - eye_m) / (crest->distance_m[i + 1] - distance_m);
        const float mixed = mix_float(left, right, share), closer = share < 0.5F ? left : right;
        const float dip = dip_tangent(cells_m[i] - sea_level_m, bend_per_m);
        sweep->tangents[i] = max_float(dip, (isnan(mixed) ? closer : mixed) + tilt);
    }
}

static inline void look_at(struct band_sweep *sweep, const float *eyes_m,
                           struct height_blend ground, double distance_m)
{
    const float per_m = 1 / (float)distance_m, sag = (float)(distance_m * sweep->bend_per_m);
    const int lines = sweep->lines;
    float *tangents = sweep->tangents;
#pragma omp simd
    for (int i = 0; i < lines; i++)
        tangents[i] = max_float(tangents[i], (blend_at(ground, i) - eyes_m[i]) * per_m - sag);
}

/* All the rays of a slice are parallel, so each sample is one pass over two runs of cells. */
VECTORISED static void look_near(struct band_sweep *sweep, int step)
{
    struct slice *here = slice_at(sweep, step), *last = here;
    const int reach = min_int(NEAR_STEPS, sweep->band->course->end_step - 1 - step);
    float last_drift = 0;
    for (int ahead = 1; ahead <= reach; ahead++) {
        struct slice *next = slice_at(sweep, step + ahead);
        const float shift = next->past_cell - here->past_cell;
        const float *cells_m = cells_of(next) - (shift < 0);
        look_at(sweep, cells_of(here),
                blend_of(cells_m, cells_m + 1, shift + (shift < 0 ? 1.0F : 0)),
                next->distance_m - here->distance_m);

        const float drift = (float)(next->first_lane - here->first_lane) + shift;
        const float crossed = drift < 0 ? ceilf(last_drift) - 1 : floorf(last_drift) + 1;
        if (ahead <= BETWEEN_STEPS && (crossed - last_drift) * (drift - crossed) > 0) {
            const float share = (crossed - last_drift) / (drift - last_drift);
            const int lane = here->first_lane + (int)crossed;
            look_at(sweep, cells_of(here),
                    blend_of(cells_of(last) + (lane - last->first_lane),
                             cells_of(next) + (lane - next->first_lane), share),
                    mix(last->distance_m, next->distance_m, share) - here->distance_m);
        }
        if (fabsf(drift) > (float)sweep->band->course->lanes)
            break; /* every ray has left the grid */
        last = next;
        last_drift = drift;
    }
}

/* Before its first crossing, a ray runs over the bilinear patch at the cell's corner. */
VECTORISED static void look_underfoot(struct band_sweep *sweep, int step)
{
    struct slice *here = slice_at(sweep, step), *next = slice_at(sweep, step + 1);
    const float drift =
        (float)(next->first_lane - here->first_lane) + next->past_cell - here->past_cell;
    const float onward = UNDERFOOT_CELLS / sqrtf(1 + drift * drift), aside = fabsf(drift) * onward;
    const float per_m = 1 / (onward * (float)(next->distance_m - here->distance_m));
    const float *eyes_m = cells_of(here),
                *ahead_m = cells_of(next) + (here->first_lane - next->first_lane);
    const int side = drift < 0 ? -1 : 1, lines = sweep->lines;
    float *tangents = sweep->tangents;
#pragma omp simd
    for (int i = 0; i < lines; i++) {
        const float ground_m = mix_float(mix_float(eyes_m[i], eyes_m[i + side], aside),
                                         mix_float(ahead_m[i], ahead_m[i + side], aside), onward);
        tangents[i] = max_float(tangents[i], (ground_m - eyes_m[i]) * per_m);
    }
}

struct lanes {
    int first, end;
};

static struct lanes lanes_wanted(const struct horizon_band *band, int step)
{
    const struct rect wanted = band->wanted;
    if (step >= wanted.x + wanted.width)
        return (struct lanes){ 0, 0 };
    return (struct lanes){ max_int((int)ceil(band->left[step].lane), wanted.y),
                           min_int((int)ceil(band->right[step].lane), wanted.y + wanted.height) };
}

/* Chooses the lines that pass beside the wanted cells. Returns the first step that has any. */
static int choose_lines(struct band_sweep *sweep)
{
    const struct horizon_band *band = sweep->band;
    int first_step = -1, first_line = INT32_MAX, last_line = INT32_MIN;
    for (int step = band->wanted.x + band->wanted.width - 1; step >= band->wanted.x; step--) {
        const struct lanes lanes = lanes_wanted(band, step);
        if (lanes.first >= lanes.end)
            continue;
        const int middle = (int)floor(band->middle[step].lane);
        first_line = min_int(first_line, lanes.first - middle - 1);
        last_line = max_int(last_line, lanes.end - middle - 1);
        first_step = step;
    }
    if (first_step >= 0) {
        sweep->first_line = first_line;
        sweep->lines = ((last_line - first_line) / HULL_LINES_ROUND + 1) * HULL_LINES_ROUND;
    }
    return first_step;
}

/* The farthest step that is on the grid, and in sight of the patch. */
static int last_step_in_reach(const struct band_sweep *sweep, int first_step)
{
    const struct course *course = sweep->band->course;
    const struct course_point *points = sweep->band->middle;
    const struct rect patch = course_rect(course, course->patch);
    const double farthest_m = points[patch.x + patch.width - 1].distance_m +
                              REACH_RADII * course->terrain->metric->radius_m;
    int step = course->end_step - 1;
    for (; step > first_step; step--) {
        const double lane = points[step].lane + sweep->first_line;
        if (lane + sweep->lines + MARGIN_LANES > 0 && lane - MARGIN_LANES < course->lanes &&
            points[step].distance_m <= farthest_m)
            break;
    }
    return step;
}

static void store_results(const struct band_sweep *sweep)
{
    band_tile_store(&sweep->results, sweep->band->wanted, sweep->band->tangents,
                    sweep->band->layout);
}

static void find_horizons(struct band_sweep *sweep, int step, struct lanes lanes)
{
    look_far(sweep, step);
    look_near(sweep, step);
    look_underfoot(sweep, step);
    if (step < sweep->results.rect.x) {
        store_results(sweep);
        band_tile_clear(&sweep->results, tile_ending_at(sweep, step));
    }
    memcpy(band_tile_cell(&sweep->results, step, lanes.first),
           sweep->tangents + (lanes.first - slice_at(sweep, step)->first_lane),
           (size_t)(lanes.end - lanes.first) * sizeof(float));
}

/* Lines of one azimuth can fan out, and make a band wider than one bundle. */
static void sweep_in_halves(struct band_sweep *sweep, const struct horizon_band *band)
{
    struct rect halves[2];
    rect_halve(band->wanted, band->wanted.width >= band->wanted.height, halves);
    for (int i = 0; i < 2; i++) {
        struct horizon_band half = *band;
        half.wanted = halves[i];
        band_sweep_run(sweep, &half);
    }
}

void band_sweep_run(struct band_sweep *sweep, const struct horizon_band *band)
{
    sweep->band = band;
    sweep->bend_per_m = 1 / (2 * band->course->terrain->metric->radius_m);
    const int first_step = choose_lines(sweep);
    if (first_step < 0)
        return;
    if (sweep->lines > LINES_MOST) {
        sweep_in_halves(sweep, band);
        return;
    }
    const int last_step = last_step_in_reach(sweep, first_step);
    sweep->heights_m.rect = sweep->results.rect = (struct rect){ .x = INT32_MAX };
    hulls_begin(&sweep->hulls, sweep->lines, sweep->rows);
    for (int step = last_step + NEAR_STEPS + 1 + CHORD_STEPS; step > last_step; step--)
        load_slice(sweep, step);

    for (int step = last_step; step >= first_step; step--) {
        load_slice(sweep, step);
        extend_hulls(sweep, step);
        const struct lanes lanes = lanes_wanted(band, step);
        if (lanes.first < lanes.end)
            find_horizons(sweep, step, lanes);
    }
    store_results(sweep);
}
