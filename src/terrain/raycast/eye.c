#include "terrain/raycast/eye.h"

/* A ray straight down still needs a track. */
#define LEVEL_LEAST 1e-7

/* The ground distance past which there is no terrain, or the curve of the body hides it all. */
static double reach_m(const struct relief *relief, struct cell_point place, double altitude_m)
{
    const struct terrain *terrain = &relief->terrain;
    double farthest_m = 0;
    for (int i = 0; i < 9; i++) {
        const struct cell_point point = { (terrain->width - 1) * 0.5 * (i % 3),
                                          (terrain->height - 1) * 0.5 * floor(i / 3.0) };
        const struct ground_offset course = geodesic_between(terrain, place, point);
        farthest_m = fmax(farthest_m, hypot(course.east_m, course.north_m));
    }
    const double radius_m = terrain->metric->radius_m;
    const double floor_m = radius_m + fmin(relief->low_m, altitude_m) - 1;
    const double hidden_m = radius_m * (acos(floor_m / (radius_m + altitude_m)) +
                                        acos(floor_m / (radius_m + relief->high_m)));
    /* From a pole, or from off the globe, no course may be found to any of those points. */
    return fmin(fmin(farthest_m > 0 ? 1.05 * farthest_m : INFINITY, hidden_m), radius_m * M_PI / 2);
}

static void lay_track(struct eye *eye, int track, double heading_deg)
{
    const double bearing = (double)track / EYE_TRACKS_PER_QUARTER - 2;
    const double ahead = 1 - fabs(bearing), right = copysign(1 - fabs(ahead), bearing);
    const double length = hypot(right, ahead), whole_m = EYE_LEGS * eye->leg_m;
    const struct vector way = direction_towards(heading_deg + degrees(atan2(right, ahead)), 0);
    struct cell_point *knots = eye->tracks[track];
    geodesic_follow(&eye->relief->terrain, eye->place,
                    (struct ground_offset){ way.east * whole_m, way.north * whole_m }, EYE_LEGS,
                    knots);
    for (int i = 0; i <= EYE_LEGS; i++)
        knots[i] = (struct cell_point){ (knots[i].x - eye->place.x) * length,
                                        (knots[i].y - eye->place.y) * length };
}

void eye_init(struct eye *eye, const struct relief *relief, struct cell_point place,
              double altitude_m, double heading_deg)
{
    eye->relief = relief;
    eye->rings[0] = (struct ring){ relief, 0, INFINITY };
    eye->ring_count = 1;
    eye->high_m = relief->high_m;
    eye->place = place;
    eye->altitude_m = altitude_m;
    eye->leg_m = reach_m(relief, place, altitude_m) / EYE_LEGS;
    for (int i = 0; i <= EYE_LEGS; i++) {
        const double arc_rad = i * eye->leg_m / relief->terrain.metric->radius_m;
        eye->arcs[i].sine = sin(arc_rad);
        eye->arcs[i].versine = 2 * sin(arc_rad / 2) * sin(arc_rad / 2);
    }
    for (int track = 0; track <= EYE_TRACKS; track++)
        lay_track(eye, track, heading_deg);
}

void eye_add_ring(struct eye *eye, const struct relief *relief, double to_m)
{
    eye->rings[0].from_m = to_m;
    for (int i = eye->ring_count++; i > 0; i--)
        eye->rings[i] = eye->rings[i - 1];
    eye->rings[0] = (struct ring){ relief, 0, to_m };
    eye->high_m = fmax(eye->high_m, relief->high_m);
}

struct path_blend {
    const struct cell_point *left, *right;
    double left_weight, right_weight;
};

/* `scale` takes the bearing's point on the square out to the unit circle. */
static inline struct path_blend blend_for(const struct eye *eye, double bearing, double scale)
{
    const double place = (bearing + 2) * EYE_TRACKS_PER_QUARTER;
    const int track = (int)clamp(place, 0, EYE_TRACKS - 1);
    return (struct path_blend){ eye->tracks[track], eye->tracks[track + 1],
                                (track + 1 - place) * scale, (place - track) * scale };
}

static inline struct cell_point knot_of(const struct eye *eye, const struct path_blend *blend,
                                        int knot)
{
    const struct cell_point left = blend->left[knot], right = blend->right[knot];
    return (struct cell_point){
        eye->place.x + left.x * blend->left_weight + right.x * blend->right_weight,
        eye->place.y + left.y * blend->left_weight + right.y * blend->right_weight,
    };
}

void eye_track(const struct eye *eye, double bearing, struct cell_point knots[EYE_LEGS + 1])
{
    const double ahead = 1 - fabs(bearing);
    const struct path_blend blend = blend_for(eye, bearing, 1 / hypot(1 - fabs(ahead), ahead));
    for (int i = 0; i <= EYE_LEGS; i++)
        knots[i] = knot_of(eye, &blend, i);
}

/* A straight line's distance from the body's centre grows by this factor at a knot. A steep line
 * never gets that far round, and is held far above any ground. */
static inline double growth_at(const struct eye *eye, int knot, double slope)
{
    const double shrink = 1 - eye->arcs[knot].versine - slope * eye->arcs[knot].sine;
    return 1 / (shrink > 1e-3 ? shrink : 1e-3);
}

/* Exact at both knots, and in its climb at the first. */
static inline struct leg leg_of(const struct eye *eye, const struct path_blend *blend, int knot,
                                double slope)
{
    const double radius_m = eye->relief->terrain.metric->radius_m, per_m = 1 / eye->leg_m;
    const double centre_m = radius_m + eye->altitude_m;
    const double first = growth_at(eye, knot, slope), last = growth_at(eye, knot + 1, slope);
    const double climb = centre_m / radius_m * first * first *
                         (eye->arcs[knot].sine + slope * (1 - eye->arcs[knot].versine));
    const double bend = (centre_m * (last - first) * per_m - climb) * per_m;
    const struct cell_point from = knot_of(eye, blend, knot), to = knot_of(eye, blend, knot + 1);
    return (struct leg){ from.x,
                         from.y,
                         (to.x - from.x) * per_m,
                         (to.y - from.y) * per_m,
                         eye->altitude_m + centre_m * (first - 1),
                         climb,
                         bend > 0 ? bend : 0 };
}

static inline struct ray_hit hit_of(const struct eye *eye, const struct leg *leg, int knot,
                                    const struct contact *contact)
{
    const double radius_m = eye->relief->terrain.metric->radius_m, along_m = contact->along_m;
    const double altitude_m = leg->height_m + (leg->climb + leg->bend * along_m) * along_m;
    const double rise_m = altitude_m - eye->altitude_m;
    const double arc = (knot * eye->leg_m + along_m) / radius_m, arc2 = arc * arc;
    const double chord2 = arc2 * (1 - arc2 * (1.0 / 12) * (1 - arc2 * (1.0 / 30)));
    const double closing = contact->rise_per_column_m * leg->x_per_m +
                           contact->rise_per_row_m * leg->y_per_m - leg->climb;
    return (struct ray_hit){
        .place = { leg->x + leg->x_per_m * along_m, leg->y + leg->y_per_m * along_m },
        .altitude_m = altitude_m,
        .depth_m =
            sqrt(rise_m * rise_m + (radius_m + altitude_m) * (radius_m + eye->altitude_m) * chord2),
        .onward = { leg->x_per_m, leg->y_per_m },
        .stretch = 1 / (closing > 1e-3 ? closing : 1e-3),
    };
}

/* Two rings do not quite agree where they join. A ray that comes in under the farther has met it.
 */
static inline enum meeting meet_rings(const struct eye *eye, const struct leg *leg, double start_m,
                                      double clear_m, struct contact *contact)
{
    enum meeting meeting = MEETS_NOTHING;
    for (int i = 0; i < eye->ring_count && meeting == MEETS_NOTHING; i++) {
        const struct ring *ring = &eye->rings[i];
        const double join_m = ring->from_m - start_m;
        const double from_m =
            clamp(clear_m - start_m > join_m ? clear_m - start_m : join_m, 0, eye->leg_m);
        meeting = relief_meet(ring->relief, leg, from_m, clamp(ring->to_m - start_m, 0, eye->leg_m),
                              contact);
        if (meeting == MEETS_CUT && i > 0 && contact->along_m == join_m)
            return MEETS_GROUND;
    }
    return meeting;
}

enum meeting eye_cast(const struct eye *eye, struct ray ray, double clear_m, struct ray_hit *hit)
{
    if (fabs(ray.right) + fabs(ray.ahead) < LEVEL_LEAST)
        ray.ahead = LEVEL_LEAST;
    const double per_level = 1 / sqrt(ray.right * ray.right + ray.ahead * ray.ahead);
    const struct path_blend blend =
        blend_for(eye, ray_bearing(ray), (fabs(ray.right) + fabs(ray.ahead)) * per_level);
    for (int knot = (int)clamp(clear_m / eye->leg_m, 0, EYE_LEGS); knot < EYE_LEGS; knot++) {
        const struct leg leg = leg_of(eye, &blend, knot, ray.up * per_level);
        if (leg.climb >= 0 && leg.height_m > eye->high_m)
            break;
        struct contact contact;
        const enum meeting meeting = meet_rings(eye, &leg, knot * eye->leg_m, clear_m, &contact);
        if (meeting == MEETS_GROUND)
            *hit = hit_of(eye, &leg, knot, &contact);
        if (meeting != MEETS_NOTHING)
            return meeting;
    }
    return MEETS_NOTHING;
}
