#include "terrain/raycast/clear_range.h"

enum { WEDGE_PIXELS = 6, TIER_PIXELS = 3, WEDGES_MOST = 2048, STEPS_PER_LEG_MOST = 4096 };

struct sweep {
    const struct eye *eye;
    const struct clear_ranges *ranges;
    float *clear_m; /* the wedge's lowest tier */
    int tier;       /* the lowest that is still clear */
    double slope;   /* of that tier's lowest ray */
};

static double tier_slope(const struct clear_ranges *ranges, int tier)
{
    const double up = ranges->first_up + tier / ranges->tiers_per_unit;
    return up / sqrt(fmax(1 - up * up, 1e-16));
}

static void close_tier(struct sweep *sweep, double clear_m)
{
    sweep->clear_m[cell_index(0, sweep->tier++, sweep->ranges->wedges)] = (float)clear_m;
    sweep->slope = tier_slope(sweep->ranges, sweep->tier);
}

/* The ray's distance from the body's centre is the eye's, divided by cos(arc) - slope sin(arc).
 * That divisor is concave, so it stays under its tangent at the middle of the step. */
static void close_tiers_under(struct sweep *sweep, double ceiling_m, double from_m, double step_m)
{
    const double radius_m = sweep->eye->relief->terrain.metric->radius_m;
    const double touching = (radius_m + sweep->eye->altitude_m) / (radius_m + ceiling_m);
    const double arc = (from_m + step_m / 2) / radius_m, half_step = step_m / 2 / radius_m;
    const double sine = sin(arc), cosine = cos(arc);
    while (sweep->tier < sweep->ranges->tiers &&
           cosine - sweep->slope * sine + fabs(sine + sweep->slope * cosine) * half_step >=
               touching)
        close_tier(sweep, from_m * (1 - 1e-6));
}

struct cell_box {
    double left, top, right, bottom;
};

static inline struct cell_box box_join(struct cell_box a, struct cell_box b)
{
    return (struct cell_box){ a.left < b.left ? a.left : b.left, a.top < b.top ? a.top : b.top,
                              a.right > b.right ? a.right : b.right,
                              a.bottom > b.bottom ? a.bottom : b.bottom };
}

static inline struct cell_box box_on_leg(const struct cell_point knots[2], double share)
{
    const double x = mix(knots[0].x, knots[1].x, share), y = mix(knots[0].y, knots[1].y, share);
    return (struct cell_box){ x, y, x, y };
}

static void sweep_leg(struct sweep *sweep, int leg, const struct cell_point left[2],
                      const struct cell_point right[2])
{
    const struct eye *eye = sweep->eye;
    const double length = hypot(left[1].x - left[0].x, left[1].y - left[0].y);
    const double breadth = hypot(right[1].x - left[1].x, right[1].y - left[1].y);
    const int steps = (int)clamp(length / fmax(0.7, breadth), 1, STEPS_PER_LEG_MOST);
    const double step_m = eye->leg_m / steps;
    /* The wedge's far side bulges past its chord, and a leg strays a little from the true ray. */
    const double margin = 1e-3 + breadth / 64;
    const double slack_m =
        0.01 + pow(eye->leg_m, 3) / pow(eye->relief->terrain.metric->radius_m, 2);
    struct cell_box near = box_join(box_on_leg(left, 0), box_on_leg(right, 0));
    for (int i = 0; i < steps && sweep->tier < sweep->ranges->tiers; i++) {
        const double share = (i + 1.0) / steps;
        const struct cell_box far = box_join(box_on_leg(left, share), box_on_leg(right, share));
        const struct cell_box box = box_join(near, far);
        double ceiling_m = -INFINITY;
        for (int ring = 0; ring < eye->ring_count; ring++)
            ceiling_m = fmax(ceiling_m, relief_ceiling_m(eye->rings[ring].relief, box.left - margin,
                                                         box.top - margin, box.right + margin,
                                                         box.bottom + margin));
        if (isfinite(ceiling_m))
            close_tiers_under(sweep, ceiling_m + slack_m, leg * eye->leg_m + i * step_m, step_m);
        near = far;
    }
}

static void sweep_wedge(const struct clear_ranges *ranges, const struct eye *eye, int wedge)
{
    struct cell_point left[EYE_LEGS + 1], right[EYE_LEGS + 1];
    eye_track(eye, ranges->first_bearing + wedge / ranges->wedges_per_quarter, left);
    eye_track(eye, ranges->first_bearing + (wedge + 1) / ranges->wedges_per_quarter, right);
    struct sweep sweep = { eye, ranges, ranges->clear_m + wedge, 0, tier_slope(ranges, 0) };
    for (int leg = 0; leg < EYE_LEGS; leg++)
        sweep_leg(&sweep, leg, left + leg, right + leg);
    while (sweep.tier < ranges->tiers)
        close_tier(&sweep, INFINITY);
}

/* The corners have the widest bearings, unless the picture reaches behind the eye. */
static double widest_bearing(const struct lens *lens)
{
    double widest = lens->panorama ? 2 : 0;
    for (int i = 0; i < 4; i++)
        widest =
            fmax(widest,
                 fabs(ray_bearing(lens_ray(lens, lens->width * (i & 1), lens->height * (i >> 1)))));
    return widest < 1 ? widest : 2;
}

bool clear_ranges_init(struct clear_ranges *ranges, const struct eye *eye, const struct lens *lens,
                       struct error *error)
{
    const double widest = widest_bearing(lens);
    const double wanted = clamp((double)lens->width / WEDGE_PIXELS, 1, WEDGES_MOST) / (2 * widest);
    /* A whole number of wedges between two tracks, so that none straddles one. */
    ranges->wedges_per_quarter = EYE_TRACKS_PER_QUARTER * ceil(wanted / EYE_TRACKS_PER_QUARTER);
    ranges->wedges = 2 * (int)ceil(widest * ranges->wedges_per_quarter);
    ranges->first_bearing = -0.5 * ranges->wedges / ranges->wedges_per_quarter;

    struct vector least, most;
    lens_bounds(lens, &least, &most);
    ranges->tiers = 1 + lens->height / TIER_PIXELS;
    ranges->first_up = least.up;
    ranges->tiers_per_unit = ranges->tiers / (most.up - least.up);
    ranges->clear_m = allocate(area(ranges->wedges, ranges->tiers), sizeof *ranges->clear_m, error);
    if (!ranges->clear_m)
        return false;
#pragma omp parallel for schedule(dynamic, 16)
    for (int wedge = 0; wedge < ranges->wedges; wedge++)
        sweep_wedge(ranges, eye, wedge);
    return true;
}
