/* Sweeps each column of a fan outward from the eye. landing.c reads the result. */
#include "terrain/raycast/fan.h"

#include <stdlib.h>
#include <string.h>

#include "terrain/raycast/walk.h"

enum {
    BORDER_POINTS = 64,
    TIERS_AT_ONCE = 8,
    CHORDS_MOST = 256,
    DOUBTS_MOST = 64,
    ENTRIES_A_SAMPLE_MOST = 8
};

#define COLUMN_SAMPLES 2.0
#define TIER_SAMPLES 1.0
#define SPACING_MOST (1.0 / 128)
#define SPACING_LEAST 2e-5
#define ARC_MOST 0.15 /* of the body, in radians */
#define REACH_MOST_CELLS 2e5
#define SHEER_SLOPE 1.0
#define SAG_TIERS 0.1 /* how far a chord may stray from the ground */

struct angle_span {
    double low, high;
};

static void span_take(struct angle_span *span, double value)
{
    *span = (struct angle_span){ fmin(span->low, value), fmax(span->high, value) };
}

static bool picture_holds(const struct lens *lens, struct ray ray)
{
    double x, y;
    return lens_project(lens, ray, &x, &y) && x >= 0 && x <= lens->width && y >= 0 &&
           y <= lens->height;
}

/* Both angles have their extremes on the picture's border, unless it holds a pole. */
static void find_spans(const struct lens *lens, struct angle_span *bearing, struct angle_span *rise)
{
    *bearing = *rise = (struct angle_span){ INFINITY, -INFINITY };
    for (int i = 0; i < 4 * (BORDER_POINTS + 1); i++) {
        const double share = floor(i / 4.0) / BORDER_POINTS, side = i & 1;
        const struct ray ray = lens_ray(lens, lens->width * (i & 2 ? side : share),
                                        lens->height * (i & 2 ? share : side));
        span_take(bearing, square_angle((float)ray.right, (float)ray.ahead));
        span_take(rise, square_angle((float)ray.up, (float)hypot(ray.right, ray.ahead)));
    }
    for (int pole = -1; pole <= 1; pole += 2)
        if (picture_holds(lens, (struct ray){ 0, 0, pole })) {
            span_take(rise, 2 * pole);
            bearing->high = 4;
        }
    if (lens->panorama || fmax(bearing->high, -bearing->low) > 3)
        *bearing = (struct angle_span){ -4, 4 };
}

/* The reverse of square_angle(), as a level unit vector. */
static struct ray square_way(double angle)
{
    const double size = fabs(angle), across = fmin(fmin(size, 4 - size), 1);
    const double along = clamp(2 - size, -1, 1), length = sqrt(across * across + along * along);
    return (struct ray){ (angle < 0 ? -across : across) / length, along / length, 0 };
}

bool fan_plan(struct fan *fan, const struct eye *eye, const struct lens *lens, int step)
{
    const double reach_m = EYE_LEGS * eye->leg_m, sample = lens->pixel_down * step;
    const struct terrain *terrain = &eye->relief->terrain;
    if (sample < SPACING_LEAST || !(reach_m > 0 && reach_m < ARC_MOST * terrain->metric->radius_m))
        return false;
    for (int track = 0; track <= EYE_TRACKS; track++)
        for (int knot = 0; knot <= EYE_LEGS; knot++) {
            const struct cell_point point = eye->tracks[track][knot];
            if (!(fabs(point.x) + fabs(point.y) < REACH_MOST_CELLS))
                return false;
            fan->tracks[track][knot][0] = (float)point.x;
            fan->tracks[track][knot][1] = (float)point.y;
        }
    struct angle_span bearing, rise;
    find_spans(lens, &bearing, &rise);
    /* Columns close up towards a pole. */
    const double widest = square_way(clamp(0, rise.low, rise.high)).ahead;
    const double across = fmin(COLUMN_SAMPLES * sample / fmax(widest, 1e-9), SPACING_MOST);
    const double upward = fmin(TIER_SAMPLES * sample, SPACING_MOST);
    /* Tiers lie at whole steps from level, so that a pan does not move them. */
    const double first_column = floor(bearing.low / across) - 1,
                 first_tier = floor(rise.low / upward) - 1;
    fan->columns = (int)(bearing.high / across - first_column) + 3;
    fan->tiers = (int)(rise.high / upward - first_tier) + 3;
    fan->first_bearing = (float)(first_column * across);
    fan->columns_per_unit = (float)(1 / across);
    fan->first_rise = (float)(first_tier * upward);
    fan->tiers_per_unit = (float)(1 / upward);
    return area(fan->columns, fan->tiers) * (size_t)(step * step) <=
           ENTRIES_A_SAMPLE_MOST * area(lens->width, lens->height) + (1 << 20);
}

/* A point in a column's plane, in metres from the eye. */
struct seen_point {
    double level_m, up_m;
};

struct fan_column {
    const struct fan *fan;
    float *nearness;
    int tier;         /* the lowest that has met nothing */
    double level, up; /* its ray */
    double radius_m, per_radius, eye_m, sag;
    /* Runs of tiers that pass close beside a spike or a wall, which may rise between two columns.
     */
    int doubt_count;
    struct doubt {
        int first, end;
        float nearness;
    } doubts[DOUBTS_MOST];
};

IN_LOOP struct seen_point point_at(const struct fan_column *column, double along_m, double height_m)
{
    const double arc = along_m * column->per_radius, arc2 = arc * arc;
    const double centre_m = column->radius_m + height_m;
    return (struct seen_point){ centre_m * (arc * (1 - arc2 * (1.0 / 6))),
                                height_m - column->eye_m -
                                    centre_m * (arc2 * (0.5 - arc2 * (1.0 / 24))) };
}

/* How far a point stands over the lowest open ray. */
IN_LOOP double showing_m(const struct fan_column *column, struct seen_point point)
{
    return point.up_m * column->level - point.level_m * column->up;
}

IN_LOOP int tier_above(const struct fan_column *column, struct seen_point point)
{
    const struct fan *fan = column->fan;
    const float rise = square_angle((float)point.up_m, (float)point.level_m);
    return (int)lane_clamp((rise - fan->first_rise) * fan->tiers_per_unit + 1, (float)column->tier,
                           (float)fan->tiers);
}

/* Doubts the rays under where ground of this slope could stand, half way to the next column. */
static void doubt_beside(struct fan_column *column, struct seen_point from, struct seen_point to,
                         double slope)
{
    const double beside_m = slope * to.level_m / column->fan->columns_per_unit / 2;
    const int end =
        max_int(tier_above(column, (struct seen_point){ from.level_m, from.up_m + beside_m }),
                tier_above(column, (struct seen_point){ to.level_m, to.up_m + beside_m }));
    const int first = max_int(
        column->tier, column->doubt_count ? column->doubts[column->doubt_count - 1].end : 0);
    if (end > first && column->doubt_count < DOUBTS_MOST)
        column->doubts[column->doubt_count++] = (struct doubt){
            first, end,
            (float)(1 / sqrt(from.level_m * from.level_m + from.up_m * from.up_m + 1e-6))
        };
}

/* Rays near a negative nearness are walked one by one, from a little before the spike. */
static void mark_doubts(const struct fan_column *column)
{
    for (const struct doubt *doubt = column->doubts; doubt < column->doubts + column->doubt_count;
         doubt++)
        for (int tier = doubt->first; tier < doubt->end; tier++)
            if (column->nearness[tier] < 0.995F * doubt->nearness)
                column->nearness[tier] = -1.03F * doubt->nearness;
}

/* Gives the tiers up to a point the nearness `by_level` * level + `by_up` * up. That is exact for a
 * straight stretch of ground. Tiers past the last are written too, and later written again. */
IN_LOOP void close_tiers(struct fan_column *column, struct seen_point to, float by_level,
                         float by_up)
{
    const struct fan *fan = column->fan;
    const int end = tier_above(column, to);
    for (int tier = column->tier; tier < end; tier += TIERS_AT_ONCE) {
        float *nearness = column->nearness + tier;
        const float *level = fan->tier_level + tier, *up = fan->tier_up + tier;
#pragma omp simd
        for (int i = 0; i < TIERS_AT_ONCE; i++)
            nearness[i] = lane_clamp(by_level * level[i] + by_up * up[i], 0, 1e3F);
    }
    column->tier = end;
    column->level = fan->tier_level[end];
    column->up = fan->tier_up[end];
}

IN_LOOP void close_on_chord(struct fan_column *column, struct seen_point from, struct seen_point to)
{
    const float scale = 1 / (float)(from.level_m * to.up_m - from.up_m * to.level_m);
    close_tiers(column, to, (float)(to.up_m - from.up_m) * scale,
                (float)(from.level_m - to.level_m) * scale);
}

/* Over one patch the ground is a parabola, which is cut into chords. `start_m` is the leg's. */
IN_LOOP bool cross_patch(struct fan_column *column, const struct relief *relief,
                         const struct leg *leg, int x, int y, double start_m, double from_m,
                         double to_m)
{
    const float *upper = patch_corner(relief, x, y), *lower = upper + relief->cells.width;
    const double across = (double)upper[1] - upper[0], down = (double)lower[0] - upper[0];
    const double twist = (double)lower[1] - lower[0] - across;
    const double u = leg->x + leg->x_per_m * from_m - x, v = leg->y + leg->y_per_m * from_m - y;
    const double rise_y = down + twist * u, first_m = upper[0] + across * u + rise_y * v;
    const double climb = (across + twist * v) * leg->x_per_m + rise_y * leg->y_per_m;
    const double bend = twist * leg->x_per_m * leg->y_per_m, length_m = to_m - from_m;
    const double sag_m = (fabs(bend) + column->per_radius / 2) * length_m * length_m / 4;
    struct seen_point from = point_at(column, start_m + from_m, first_m);
    const struct seen_point last =
        point_at(column, start_m + to_m, first_m + (climb + bend * length_m) * length_m);
    if (showing_m(column, from) > column->sag * from.level_m) /* under a cut side */
        close_tiers(column, from, 0, 0);
    const double slope = fabs((across + twist * v) * leg->y_per_m - rise_y * leg->x_per_m) +
                         fabs(twist) * (fabs(leg->x_per_m) + fabs(leg->y_per_m));
    if (slope > SHEER_SLOPE)
        doubt_beside(column, from, last, slope);
    if (!(showing_m(column, last) + sag_m > 0)) /* or a void */
        return false;
    const double allowed_m = column->sag * (from.level_m + fabs(from.up_m));
    if (sag_m > allowed_m) {
        const int chords = (int)clamp(sqrt(sag_m / allowed_m) + 1, 1, CHORDS_MOST);
        for (int i = 1; i < chords; i++) {
            const double gone_m = length_m * i / chords;
            const struct seen_point to = point_at(column, start_m + from_m + gone_m,
                                                  first_m + (climb + bend * gone_m) * gone_m);
            close_on_chord(column, from, to);
            from = to;
        }
    }
    close_on_chord(column, from, last);
    return true;
}

/* Whether ground up to a height stays under the lowest open ray. Level ground bulges between its
 * ends by an eighth of the length squared over the radius. */
IN_LOOP bool is_hidden(const struct fan_column *column, double from_m, double to_m, double height_m)
{
    const double bulge_m = (to_m - from_m) * (to_m - from_m) * column->per_radius / 7;
    return !(showing_m(column, point_at(column, column->up > 0 ? from_m : to_m, height_m)) +
                     bulge_m >
                 0 ||
             showing_m(column, point_at(column, from_m, height_m)) + bulge_m > 0);
}

/* Ground in sight is crossed patch by patch, and hidden ground by ever larger nodes. */
IN_LOOP void sweep_leg(struct fan_column *column, const struct relief *relief,
                       const struct leg *leg, double start_m, double from_m, double to_m,
                       int *kept_level)
{
    struct axis_walk x = axis_enter(leg->x, leg->x_per_m, relief->levels[0].width, &from_m, &to_m);
    struct axis_walk y = axis_enter(leg->y, leg->y_per_m, relief->levels[0].height, &from_m, &to_m);
    if (!(from_m < to_m))
        return;
    x.patch = axis_patch_at(&x, from_m, 0, x.patches - 1);
    y.patch = axis_patch_at(&y, from_m, 0, y.patches - 1);
    int level = min_int(*kept_level, relief->top_level);
    while (column->tier < column->fan->tiers) {
        const double leave_x_m = (axis_border(&x, level) - x.start) * x.m_per_patch;
        const double leave_y_m = (axis_border(&y, level) - y.start) * y.m_per_patch;
        const double leave_m = lesser(lesser(to_m, leave_x_m), leave_y_m);
        bool in_sight = false;
        if (level == 0) {
            in_sight = cross_patch(column, relief, leg, x.patch, y.patch, start_m, from_m, leave_m);
        } else if (!is_hidden(column, start_m + from_m, start_m + leave_m,
                              node_highest_m(relief, level, x.patch >> level, y.patch >> level))) {
            level--;
            continue;
        }
        from_m = leave_m;
        if (leave_m >= to_m || !(leave_x_m < leave_y_m ? axis_step(&x, &y, &level, from_m)
                                                       : axis_step(&y, &x, &level, from_m)))
            break;
        level = in_sight ? 0 : level;
    }
    *kept_level = level;
}

IN_LOOP void sweep_column(const struct fan *fan, const struct eye *eye, int place)
{
    const double radius_m = eye->relief->terrain.metric->radius_m;
    struct fan_column column = { fan,
                                 fan->nearness + cell_index(0, place, fan_pitch(fan)),
                                 0,
                                 fan->tier_level[0],
                                 fan->tier_up[0],
                                 radius_m,
                                 1 / radius_m,
                                 eye->altitude_m,
                                 SAG_TIERS / fan->tiers_per_unit,
                                 .doubt_count = 0 };
    struct cell_point knots[EYE_LEGS + 1];
    eye_track(eye,
              ray_bearing(square_way(fan->first_bearing + place / (double)fan->columns_per_unit)),
              knots);
    for (int knot = 0, level = 0; knot < EYE_LEGS; knot++) {
        const struct cell_point from = knots[knot], to = knots[knot + 1];
        const struct leg track = { from.x, from.y, (to.x - from.x) / eye->leg_m,
                                   (to.y - from.y) / eye->leg_m, .bend = 0 };
        const double start_m = knot * eye->leg_m;
        for (const struct ring *ring = eye->rings; ring < eye->rings + eye->ring_count; ring++) {
            const struct leg leg = leg_on_relief(ring->relief, track);
            sweep_leg(&column, ring->relief, &leg, start_m,
                      clamp(ring->from_m - start_m, 0, eye->leg_m),
                      clamp(ring->to_m - start_m, 0, eye->leg_m), &level);
        }
    }
    memset(column.nearness + column.tier, 0, (size_t)(fan->tiers - column.tier) * sizeof(float));
    mark_doubts(&column);
}

AT_EACH_WIDTH(sweep_column, (fan, eye, place), const struct fan *fan, const struct eye *eye,
              int place)

bool fan_sweep(struct fan *fan, const struct eye *eye, enum isa isa, struct error *error)
{
    const int pitch = fan_pitch(fan);
    if (!lanes_reserve(&fan->memory, area(fan->columns + 2, pitch) * sizeof(float), error))
        return false;
    fan->tier_level = fan->memory.bytes;
    fan->tier_up = fan->tier_level + pitch;
    fan->nearness = fan->tier_up + pitch;
    for (int tier = 0; tier < pitch; tier++) {
        const struct ray way =
            square_way(clamp(fan->first_rise + tier / (double)fan->tiers_per_unit, -2, 2));
        fan->tier_level[tier] = (float)way.ahead;
        fan->tier_up[tier] = (float)way.right;
    }
#pragma omp parallel for schedule(dynamic, 16)
    for (int column = 0; column < fan->columns; column++)
        sweep_column_for(isa, fan, eye, column);
    return true;
}
