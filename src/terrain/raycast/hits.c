#include "terrain/raycast/hits.h"

#include <stdlib.h>

#include "terrain/raycast/clear_range.h"

enum { TAPS_MOST = 4 };

/* Bank pixels along a blended square. A wider one would lose thin spikes. */
enum { SQUARE = 2 };

#define DEPTH_ERROR_MOST 0.0027F

struct hit_bounds {
    float nearest_m, farthest_m;
    uint32_t left, top, right, bottom;
    int blur;
};

static const struct hit_bounds NO_BOUNDS = { INFINITY, 0, UINT32_MAX, UINT32_MAX, 0, 0, 0 };

static inline void bounds_join(struct hit_bounds *all, struct hit_bounds more)
{
    all->nearest_m = more.nearest_m < all->nearest_m ? more.nearest_m : all->nearest_m;
    all->farthest_m = more.farthest_m > all->farthest_m ? more.farthest_m : all->farthest_m;
    all->left = more.left < all->left ? more.left : all->left;
    all->top = more.top < all->top ? more.top : all->top;
    all->right = more.right > all->right ? more.right : all->right;
    all->bottom = more.bottom > all->bottom ? more.bottom : all->bottom;
    all->blur = max_int(all->blur, more.blur);
}

static inline uint32_t fixed_point(double place, int patches)
{
    const double unit = 1 << HIT_FRACTION_BITS;
    return (uint32_t)clamp(place * unit + 0.5, 0, patches * unit - 1);
}

/* `breadth` and `length` are the footprint's, in cells. */
static void cover_footprint(struct hit *hit, double breadth, double length, struct cell_point way)
{
    const int taps = (int)clamp(length / fmax(breadth, 1) + 0.5, 1, TAPS_MOST);
    const double stride = length / taps;
    const int blur = (int)clamp(log2f((float)fmax(breadth, stride)) * HIT_BLUR_STEPS, 0,
                                (HIT_LEVELS - 1) * HIT_BLUR_STEPS);
    const double steps = clamp(stride / (1 << blur / HIT_BLUR_STEPS), 0, 3) * HIT_STRIDE_STEPS;
    hit->taps = (uint8_t)taps;
    hit->blur = (uint8_t)blur;
    hit->stride_x = (int8_t)(way.x * steps);
    hit->stride_y = (int8_t)(way.y * steps);
}

static inline struct hit hit_of(const struct relief *relief, const struct lens *lens,
                                struct ray ray, const struct ray_hit *found)
{
    struct hit hit = { fixed_point(found->place.x, relief->levels[0].width),
                       fixed_point(found->place.y, relief->levels[0].height), .taps = 1 };
    const struct cell_point onward = found->onward;
    const double breadth_m = found->depth_m * lens->pixel;
    const double breadth2 = breadth_m * breadth_m * (onward.x * onward.x + onward.y * onward.y);
    const double level2 = ray.right * ray.right + ray.ahead * ray.ahead + 1e-14;
    const double length2 = breadth2 * found->stretch * found->stretch;
    if (breadth2 > 1 || length2 > level2) {
        const double breadth = sqrt(breadth2), per_cell = breadth_m / breadth;
        cover_footprint(&hit, breadth, sqrt(length2 / level2),
                        (struct cell_point){ onward.x * per_cell, onward.y * per_cell });
    }
    return hit;
}

struct caster {
    struct hits *hits;
    struct eye eye;
    struct clear_ranges ranges;
    int step; /* between the rays that are always cast */
};

static inline void cast_ray(const struct caster *caster, int x, int y, struct hit_bounds *bounds)
{
    struct hits *hits = caster->hits;
    const struct ray ray = lens_ray(&hits->lens, x + 0.5, y + 0.5);
    const double clear_m = clear_range_m(&caster->ranges, ray);
    struct ray_hit found;
    if (isinf(clear_m) || eye_cast(&caster->eye, ray, clear_m, &found) != MEETS_GROUND)
        return;
    const struct hit hit = hit_of(caster->eye.relief, &hits->lens, ray, &found);
    const float depth_m = (float)clamp(found.depth_m, 1e-3, 1e30);
    hits->at[cell_index(x, y, hits->lens.width)] = hit;
    hits->depth_m[cell_index(x, y, hits->lens.width)] = depth_m;
    bounds_join(bounds,
                (struct hit_bounds){ depth_m, depth_m, hit.x, hit.y, hit.x, hit.y, hit.blur });
}

static void cast_corners(const struct caster *caster, int y, struct hit_bounds *bounds)
{
    for (int x = 0; x < caster->hits->lens.width; x += caster->step)
        cast_ray(caster, x, y, bounds);
}

/* Whether a square's four corners all see the sky, or all see ground at about one depth. Every
 * corner has a weight of at least 1 / SQUARE^2 in a blend, which bounds the error. */
static inline bool corners_agree(const float *upper_m, const float *lower_m)
{
    const float nearest_m =
        min_float(min_float(upper_m[0], upper_m[SQUARE]), min_float(lower_m[0], lower_m[SQUARE]));
    const float farthest_m =
        max_float(max_float(upper_m[0], upper_m[SQUARE]), max_float(lower_m[0], lower_m[SQUARE]));
    const float rays = (float)(SQUARE * SQUARE);
    return (farthest_m - nearest_m) * (rays - 1) <= nearest_m * rays * DEPTH_ERROR_MOST;
}

static inline void blend_square(struct hits *hits, size_t upper, size_t lower)
{
    const struct hit *top = hits->at + upper, *bottom = hits->at + lower;
    const float *top_m = hits->depth_m + upper, *bottom_m = hits->depth_m + lower;
    const double share = 1.0 / SQUARE;
    for (int y = 0; y < SQUARE; y++) {
        const double v = y * share;
        const double left_x = mix(top[0].x, bottom[0].x, v),
                     right_x = mix(top[SQUARE].x, bottom[SQUARE].x, v);
        const double left_y = mix(top[0].y, bottom[0].y, v),
                     right_y = mix(top[SQUARE].y, bottom[SQUARE].y, v);
        const double left_m = mix(top_m[0], bottom_m[0], v),
                     right_m = mix(top_m[SQUARE], bottom_m[SQUARE], v);
        for (int x = y == 0; x < SQUARE; x++) {
            const size_t pixel = upper + cell_index(x, y, hits->lens.width);
            hits->at[pixel] = top[0];
            hits->at[pixel].x = (uint32_t)mix(left_x, right_x, x * share);
            hits->at[pixel].y = (uint32_t)mix(left_y, right_y, x * share);
            hits->depth_m[pixel] = (float)mix(left_m, right_m, x * share);
        }
    }
}

/* All but its corner, as far as the picture reaches. */
static void cast_square(const struct caster *caster, int x, int y, struct hit_bounds *bounds)
{
    for (int i = 1; i < SQUARE * SQUARE; i++)
        if (x + i % SQUARE < caster->hits->lens.width && y + i / SQUARE < caster->hits->lens.height)
            cast_ray(caster, x + i % SQUARE, y + i / SQUARE, bounds);
}

/* Further rays matter only at silhouettes. Elsewhere the corners' hits are blended. */
static void fill_squares(const struct caster *caster, int y, struct hit_bounds *bounds)
{
    struct hits *hits = caster->hits;
    const int width = hits->lens.width;
    for (int x = 0; x < width; x += SQUARE) {
        const size_t upper = cell_index(x, y, width), lower = cell_index(x, y + SQUARE, width);
        const bool inside = x + SQUARE < width && y + SQUARE < hits->lens.height;
        if (!inside || !corners_agree(hits->depth_m + upper, hits->depth_m + lower))
            cast_square(caster, x, y, bounds);
        else if (hits->at[upper].taps)
            blend_square(hits, upper, lower);
    }
}

static void run_rows(const struct caster *caster,
                     void (*run_row)(const struct caster *, int, struct hit_bounds *),
                     const atomic_bool *cancel, struct hit_bounds *bounds)
{
#pragma omp parallel for schedule(dynamic, 4)
    for (int y = 0; y < caster->hits->lens.height; y += caster->step) {
        if (cancel && atomic_load(cancel))
            continue;
        struct hit_bounds of_row = NO_BOUNDS;
        run_row(caster, y, &of_row);
#pragma omp critical(hits_extent)
        bounds_join(bounds, of_row);
    }
}

static void keep_bounds(struct hits *hits, struct hit_bounds bounds)
{
    if (bounds.farthest_m == 0)
        return;
    const int left = (int)(bounds.left >> HIT_FRACTION_BITS);
    const int top = (int)(bounds.top >> HIT_FRACTION_BITS);
    hits->seen = (struct rect){ left, top, (int)(bounds.right >> HIT_FRACTION_BITS) + 2 - left,
                                (int)(bounds.bottom >> HIT_FRACTION_BITS) + 2 - top };
    hits->nearest_m = bounds.nearest_m;
    hits->farthest_m = bounds.farthest_m;
    hits->levels = 1 + (bounds.blur + HIT_BLUR_STEPS - 1) / HIT_BLUR_STEPS;
}

bool hits_cast(struct hits *hits, const struct relief *relief, const struct camera *camera,
               const atomic_bool *cancel, struct error *error)
{
    *hits = (struct hits){ .lens = lens_of(camera), .nearest_m = 1, .farthest_m = 1 };
    const size_t count = area(hits->lens.width, hits->lens.height);
    struct caster caster = { .hits = hits, .step = min_int(camera->supersample, SQUARE) };
    eye_init(&caster.eye, relief, camera_place(camera), camera->altitude_m, camera->heading_deg);
    hits->at = allocate(count, sizeof *hits->at, error);
    hits->depth_m = allocate(count, sizeof *hits->depth_m, error);
    if (!hits->at || !hits->depth_m ||
        !clear_ranges_init(&caster.ranges, &caster.eye, &hits->lens, error))
        return false;

    struct hit_bounds bounds = NO_BOUNDS;
    run_rows(&caster, cast_corners, cancel, &bounds);
    if (caster.step > 1)
        run_rows(&caster, fill_squares, cancel, &bounds);
    free(caster.ranges.clear_m);
    keep_bounds(hits, bounds);
    return !(cancel && atomic_load(cancel)) || fail(error, "the view was cancelled.");
}

void hits_free(struct hits *hits)
{
    free(hits->at);
    free(hits->depth_m);
}
