#include "view/sun_control.h"

#include "optics/sun/position.h"
#include "view/rounding.h"

static const double PATH_STEP_S = (double)DAY_S / DAY_PATH_STEPS;
static const double FIRST_DAY = -25567, LAST_DAY = 47481; /* 1900 to 2099 */

static const double AZIMUTH_DEG_PER_POINT = 0.3, ELEVATION_DEG_PER_POINT = 0.1;
static const double CLOCK_S_PER_POINT = 45, DAYS_PER_POINT = 0.5;

static const double PLAYED_S_PER_S = 2400, PLAYED_DAYS_PER_S = 24, PLAYED_DEG_PER_S = 20;
static const double DARK_BELOW_DEG = -8, HURRY_IN_THE_DARK = 12;

static double midnight_unix_s(const struct sun_control *control)
{
    return floor(control->day) * DAY_S - control->offset_s;
}

struct instant sun_instant(const struct sun_control *control)
{
    return (struct instant){ .unix_s = midnight_unix_s(control) + floor(control->time_s),
                             .offset_s = control->offset_s };
}

static void trace_path(struct sun_control *control)
{
    for (int step = 0; control->has_clock && step <= DAY_PATH_STEPS; step++) {
        const struct sun sun = sun_at(control->latitude_deg, control->longitude_deg,
                                      midnight_unix_s(control) + step * PATH_STEP_S);
        control->path[step] = direction_towards(sun.azimuth_deg, sun.elevation_deg);
    }
}

static void follow_clock(struct sun_control *control)
{
    if (!control->on_clock)
        return;
    const struct sun sun =
        sun_at(control->latitude_deg, control->longitude_deg, sun_instant(control).unix_s);
    control->aspect.sun_azimuth_deg = sun.azimuth_deg;
    control->aspect.sun_elevation_deg = sun.elevation_deg;
}

/* A whole day keeps the offset that its noon has. */
static void take_zone_offset(struct sun_control *control)
{
    struct error unused;
    struct instant noon = { .unix_s = midnight_unix_s(control) + DAY_S / 2.0,
                            .offset_s = control->offset_s };
    if (instant_in_zone(&noon, control->zone, &unused))
        control->offset_s = noon.offset_s;
}

static void move_clock(struct sun_control *control, double seconds, double days)
{
    const double day_before = floor(control->day);
    control->time_s = wrap(control->time_s + seconds, DAY_S);
    control->day =
        clamp(control->day + days, fmin(FIRST_DAY, control->day), fmax(LAST_DAY, control->day));
    if (floor(control->day) != day_before) {
        take_zone_offset(control);
        trace_path(control);
    }
    follow_clock(control);
}

void sun_set_instant(struct sun_control *control, struct instant instant)
{
    const double local_s = instant.unix_s + instant.offset_s;
    control->offset_s = instant.offset_s;
    control->day = floor(local_s / DAY_S) + 0.5;
    control->time_s = wrap(local_s, DAY_S);
    trace_path(control);
    follow_clock(control);
}

void sun_place(struct sun_control *control, const struct scene_facts *facts)
{
    control->has_clock = facts->placed && facts->on_earth;
    control->on_clock = control->on_clock && control->has_clock;
    control->playing = PLAYING_NOTHING;
    control->latitude_deg = facts->latitude_deg;
    control->longitude_deg = facts->longitude_deg;
    control->offset_s =
        control->has_clock ? 3600 * (int)lround(remainder(control->longitude_deg, 360) / 15) : 0;
    take_zone_offset(control);
    trace_path(control);
    follow_clock(control);
}

void sun_move(struct sun_control *control, double latitude_deg, double longitude_deg)
{
    if (latitude_deg == control->latitude_deg && longitude_deg == control->longitude_deg)
        return;
    control->latitude_deg = latitude_deg;
    control->longitude_deg = longitude_deg;
    trace_path(control);
    follow_clock(control);
}

/* The whole minute at which the sun passes nearest to a direction. */
static double nearest_time_s(const struct sun_control *control, struct vector towards)
{
    int best = 0;
    for (int step = 1; step < DAY_PATH_STEPS; step++)
        if (dot(control->path[step], towards) > dot(control->path[best], towards))
            best = step;
    const double before = dot(control->path[(best + DAY_PATH_STEPS - 1) % DAY_PATH_STEPS], towards);
    const double after = dot(control->path[best + 1], towards);
    const double bend = 2 * dot(control->path[best], towards) - before - after;
    const double peak = best + clamp((after - before) / fmax(2 * bend, 1e-12), -1, 1);
    return wrap(60 * round(peak * PATH_STEP_S / 60), DAY_S);
}

void sun_aim(struct sun_control *control, double azimuth_deg, double elevation_deg)
{
    if (control->on_clock) {
        control->time_s = nearest_time_s(control, direction_towards(azimuth_deg, elevation_deg));
        follow_clock(control);
        return;
    }
    const double lowest_deg = fmin(SUN_LOWEST_DEG, control->aspect.sun_elevation_deg);
    control->aspect.sun_azimuth_deg = wrap(azimuth_deg, 360);
    control->aspect.sun_elevation_deg = clamp(elevation_deg, lowest_deg, 90);
}

void sun_use_clock(struct sun_control *control, bool on_clock)
{
    if (on_clock == control->on_clock || !control->has_clock)
        return;
    control->on_clock = on_clock;
    control->playing = PLAYING_NOTHING;
    sun_aim(control, control->aspect.sun_azimuth_deg, control->aspect.sun_elevation_deg);
}

static void turn_sun(struct sun_control *control, double azimuth_deg, double elevation_deg)
{
    sun_aim(control, control->aspect.sun_azimuth_deg + azimuth_deg,
            control->aspect.sun_elevation_deg + elevation_deg);
}

void sun_roll(struct sun_control *control, double right, double up)
{
    if (control->on_clock)
        move_clock(control, right * CLOCK_S_PER_POINT, up * DAYS_PER_POINT);
    else
        turn_sun(control, right * AZIMUTH_DEG_PER_POINT, up * ELEVATION_DEG_PER_POINT);
}

void sun_step(struct sun_control *control, int right, int up)
{
    if (control->on_clock)
        move_clock(control, right * 300, up);
    else
        turn_sun(control, right * 3, up);
}

void sun_scale_visibility(struct sun_control *control, double doublings)
{
    const double now_km = control->aspect.visibility_km;
    control->aspect.visibility_km =
        clamp(now_km * exp2(doublings), fmin(HAZIEST_KM, now_km), fmax(CLEAREST_KM, now_km));
}

void sun_toggle_playing(struct sun_control *control, enum playing playing)
{
    sun_use_clock(control, true);
    control->playing = control->playing == playing ? PLAYING_NOTHING : playing;
}

void sun_play(struct sun_control *control, double span_s)
{
    if (control->playing == PLAYING_NOTHING)
        return;
    const double hurry = control->aspect.sun_elevation_deg < DARK_BELOW_DEG ? HURRY_IN_THE_DARK : 1;
    if (!control->on_clock)
        turn_sun(control, span_s * PLAYED_DEG_PER_S, 0);
    else if (control->playing == PLAYING_DAY)
        move_clock(control, span_s * PLAYED_S_PER_S * hurry, 0);
    else
        move_clock(control, 0, span_s * PLAYED_DAYS_PER_S);
}

struct aspect sun_rounded_aspect(const struct sun_control *control)
{
    struct aspect aspect = control->aspect;
    aspect.visibility_km = round_to_digits(aspect.visibility_km, 3);
    if (!control->on_clock) {
        aspect.sun_azimuth_deg = wrap(round_to_decimals(aspect.sun_azimuth_deg, 2), 360);
        aspect.sun_elevation_deg = round_to_decimals(aspect.sun_elevation_deg, 2);
    }
    return aspect;
}
