#include "terrain/hits.h"

#include <stdlib.h>

#include "terrain/head_start.h"

enum { TAPS_MOST = 4 };

struct extent {
    float nearest_m, farthest_m;
    uint32_t left, top, right, bottom;
    int blur;
};

static const struct extent NO_EXTENT = { INFINITY, 0, UINT32_MAX, UINT32_MAX, 0, 0, 0 };

static inline void extent_join(struct extent *all, struct extent more)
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
static void cover_footprint(struct hit *hit, double breadth, double length, struct grid_point way)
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
                                struct ray ray, const struct sighting *sighting)
{
    struct hit hit = { fixed_point(sighting->place.x, relief->levels[0].width),
                       fixed_point(sighting->place.y, relief->levels[0].height), .taps = 1 };
    const struct grid_point onward = sighting->onward;
    const double breadth_m = sighting->depth_m * lens->pixel;
    const double breadth2 = breadth_m * breadth_m * (onward.x * onward.x + onward.y * onward.y);
    const double level2 = ray.right * ray.right + ray.ahead * ray.ahead + 1e-14;
    const double length2 = breadth2 * sighting->stretch * sighting->stretch;
    if (breadth2 > 1 || length2 > level2) {
        const double breadth = sqrt(breadth2), per_cell = breadth_m / breadth;
        cover_footprint(&hit, breadth, sqrt(length2 / level2),
                        (struct grid_point){ onward.x * per_cell, onward.y * per_cell });
    }
    return hit;
}

static struct extent cast_row(struct hits *hits, const struct eye *eye,
                              const struct head_start *start, int y)
{
    const struct lens lens = hits->lens;
    struct extent extent = NO_EXTENT;
    for (int x = 0; x < lens.width; x++) {
        const struct ray ray = lens_ray(&lens, x + 0.5, y + 0.5);
        const double clear_m = head_start_m(start, ray);
        struct sighting sighting;
        if (isinf(clear_m) || eye_cast(eye, ray, clear_m, &sighting) != MEETS_GROUND)
            continue;
        const struct hit hit = hit_of(eye->relief, &lens, ray, &sighting);
        const float depth_m = (float)clamp(sighting.depth_m, 1e-3, 1e30);
        hits->at[cell_index(x, y, lens.width)] = hit;
        hits->depth_m[cell_index(x, y, lens.width)] = depth_m;
        extent_join(&extent,
                    (struct extent){ depth_m, depth_m, hit.x, hit.y, hit.x, hit.y, hit.blur });
    }
    return extent;
}

static void keep_extent(struct hits *hits, struct extent extent)
{
    if (extent.farthest_m == 0)
        return;
    const int left = (int)(extent.left >> HIT_FRACTION_BITS);
    const int top = (int)(extent.top >> HIT_FRACTION_BITS);
    hits->seen = (struct rect){ left, top, (int)(extent.right >> HIT_FRACTION_BITS) + 2 - left,
                                (int)(extent.bottom >> HIT_FRACTION_BITS) + 2 - top };
    hits->nearest_m = extent.nearest_m;
    hits->farthest_m = extent.farthest_m;
    hits->levels = 1 + (extent.blur + HIT_BLUR_STEPS - 1) / HIT_BLUR_STEPS;
}

bool hits_cast(struct hits *hits, const struct relief *relief, const struct camera *camera,
               const atomic_bool *cancel, struct error *error)
{
    *hits = (struct hits){ .lens = lens_of(camera), .nearest_m = 1, .farthest_m = 1 };
    const size_t count = area(hits->lens.width, hits->lens.height);
    struct eye eye;
    eye_init(&eye, relief, camera_place(camera), camera->altitude_m, camera->heading_deg);
    struct head_start start;
    hits->at = allocate(count, sizeof *hits->at, error);
    hits->depth_m = allocate(count, sizeof *hits->depth_m, error);
    if (!hits->at || !hits->depth_m || !head_start_init(&start, &eye, &hits->lens, error))
        return false;

    struct extent extent = NO_EXTENT;
#pragma omp parallel for schedule(dynamic, 4)
    for (int y = 0; y < hits->lens.height; y++) {
        if (cancel && atomic_load(cancel))
            continue;
        const struct extent of_row = cast_row(hits, &eye, &start, y);
#pragma omp critical(hits_extent)
        extent_join(&extent, of_row);
    }
    free(start.clear_m);
    keep_extent(hits, extent);
    return !(cancel && atomic_load(cancel)) || fail(error, "the view was cancelled.");
}

void hits_free(struct hits *hits)
{
    free(hits->at);
    free(hits->depth_m);
}
