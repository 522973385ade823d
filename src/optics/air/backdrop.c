#include "optics/air/backdrop.h"

/* In units of `up` above the horizon: the width of the zone where the place changes fastest, and
 * twice the rise at which the place is about 0.5. */
#define CROWDING 0.05
#define HALF_WAY 0.3

static double horizon_up(double above_m)
{
    const double ratio = AIR_EARTH_RADIUS_M / (AIR_EARTH_RADIUS_M + clamp(above_m, 0, 1e9));
    return -sqrt(1 - ratio * ratio);
}

double backdrop_place(double above_m, double up)
{
    const double rise = up - horizon_up(above_m);
    const double ramp = rise + sqrt(rise * rise + CROWDING * CROWDING);
    return ramp / (ramp + HALF_WAY);
}

static double up_of_place(double above_m, double place)
{
    const double share = clamp(place, 1e-4, 0.99), ramp = HALF_WAY * share / (1 - share);
    return horizon_up(above_m) + (ramp - CROWDING * CROWDING / ramp) / 2;
}

/* Past the terrain's edge, what lies under the horizon is drawn as opaque haze too. */
static double integrate(const struct backdrop *backdrop, double place)
{
    struct sight_line line = backdrop->line;
    line.up = up_of_place(line.altitude_m - backdrop->sky->air.base_m, fabs(place));
    line.length_m = place > 0 ? INFINITY : line.length_m;
    const struct airlight light = sky_airlight(backdrop->sky, &line);
    const double cosine = sight_line_cosine(backdrop->sky, &line);
    const double value = backdrop->part == BACKDROP_GLOW
                             ? light.haze
                             : (light.molecules * molecules_phase(cosine) + light.diffuse) /
                                   backdrop_broad_phase(cosine);
    return (place <= 0 || light.grounded) && light.opacity > 0 ? value / light.opacity : value;
}

/* A quadratic B-spline: it has no kinks, and never overshoots into negative light. */
double backdrop_value(struct backdrop *backdrop, double share)
{
    const double along = (clamp(share, -1, 1) + 1) * BACKDROP_SPANS / 2;
    const int span = min_int((int)along, BACKDROP_SPANS - 1);
    for (int knot = span; knot < span + 3; knot++)
        if (!(backdrop->known >> knot & 1)) {
            const double knot_share = (2.0 * knot - 1) / BACKDROP_SPANS - 1;
            backdrop->knots[knot] = integrate(backdrop, knot_share * backdrop->top_place);
            backdrop->known |= UINT64_C(1) << knot;
        }
    const double *knots = backdrop->knots + span, t = along - span;
    return knots[1] +
           ((knots[0] - knots[1]) * (1 - t) * (1 - t) + (knots[2] - knots[1]) * t * t) / 2;
}
