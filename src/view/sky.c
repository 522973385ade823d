#include "view/sky.h"

#include "optics/sun/position.h"
#include "view/rounding.h"

static const double PATH_STEP_S = (double)DAY_S / DAY_PATH_STEPS;
static const double FIRST_DAY = -25567, LAST_DAY = 47481; /* 1900 to 2099 */

static const double AZIMUTH_DEG_PER_POINT = 0.3, ELEVATION_DEG_PER_POINT = 0.1;
static const double CLOCK_S_PER_POINT = 45, DAYS_PER_POINT = 0.5;

static const double PLAYED_S_PER_S = 2400, PLAYED_DAYS_PER_S = 24, PLAYED_DEG_PER_S = 20;
static const double DARK_BELOW_DEG = -8, HURRY_IN_THE_DARK = 12;

static double midnight_unix_s(const struct sun_control *sky)
{
    return floor(sky->day) * DAY_S - sky->offset_s;
}

struct instant sky_instant(const struct sun_control *sky)
{
    return (struct instant){ .unix_s = midnight_unix_s(sky) + floor(sky->time_s),
                             .offset_s = sky->offset_s };
}

static void trace_path(struct sun_control *sky)
{
    for (int step = 0; sky->has_clock && step <= DAY_PATH_STEPS; step++) {
        const struct sun sun = sun_at(sky->latitude_deg, sky->longitude_deg,
                                      midnight_unix_s(sky) + step * PATH_STEP_S);
        sky->path[step] = direction_towards(sun.azimuth_deg, sun.elevation_deg);
    }
}

static void follow_clock(struct sun_control *sky)
{
    if (!sky->on_clock)
        return;
    const struct sun sun = sun_at(sky->latitude_deg, sky->longitude_deg, sky_instant(sky).unix_s);
    sky->aspect.sun_azimuth_deg = sun.azimuth_deg;
    sky->aspect.sun_elevation_deg = sun.elevation_deg;
}

/* A whole day keeps the offset that its noon has. */
static void take_zone_offset(struct sun_control *sky)
{
    struct error unused;
    struct instant noon = { .unix_s = midnight_unix_s(sky) + DAY_S / 2.0,
                            .offset_s = sky->offset_s };
    if (instant_in_zone(&noon, sky->zone, &unused))
        sky->offset_s = noon.offset_s;
}

static void move_clock(struct sun_control *sky, double seconds, double days)
{
    const double day_before = floor(sky->day);
    sky->time_s = wrap(sky->time_s + seconds, DAY_S);
    sky->day = clamp(sky->day + days, fmin(FIRST_DAY, sky->day), fmax(LAST_DAY, sky->day));
    if (floor(sky->day) != day_before) {
        take_zone_offset(sky);
        trace_path(sky);
    }
    follow_clock(sky);
}

void sky_set_instant(struct sun_control *sky, struct instant instant)
{
    const double local_s = instant.unix_s + instant.offset_s;
    sky->offset_s = instant.offset_s;
    sky->day = floor(local_s / DAY_S) + 0.5;
    sky->time_s = wrap(local_s, DAY_S);
    trace_path(sky);
    follow_clock(sky);
}

void sky_place(struct sun_control *sky, const struct scene_facts *facts)
{
    sky->has_clock = facts->placed && facts->on_earth;
    sky->on_clock = sky->on_clock && sky->has_clock;
    sky->playing = PLAYING_NOTHING;
    sky->latitude_deg = facts->latitude_deg;
    sky->longitude_deg = facts->longitude_deg;
    sky->offset_s =
        sky->has_clock ? 3600 * (int)lround(remainder(sky->longitude_deg, 360) / 15) : 0;
    take_zone_offset(sky);
    trace_path(sky);
    follow_clock(sky);
}

void sky_move(struct sun_control *sky, double latitude_deg, double longitude_deg)
{
    if (latitude_deg == sky->latitude_deg && longitude_deg == sky->longitude_deg)
        return;
    sky->latitude_deg = latitude_deg;
    sky->longitude_deg = longitude_deg;
    trace_path(sky);
    follow_clock(sky);
}

/* The whole minute at which the sun passes nearest to a direction. */
static double nearest_time_s(const struct sun_control *sky, struct vector towards)
{
    int best = 0;
    for (int step = 1; step < DAY_PATH_STEPS; step++)
        if (dot(sky->path[step], towards) > dot(sky->path[best], towards))
            best = step;
    const double before = dot(sky->path[(best + DAY_PATH_STEPS - 1) % DAY_PATH_STEPS], towards);
    const double after = dot(sky->path[best + 1], towards);
    const double bend = 2 * dot(sky->path[best], towards) - before - after;
    const double peak = best + clamp((after - before) / fmax(2 * bend, 1e-12), -1, 1);
    return wrap(60 * round(peak * PATH_STEP_S / 60), DAY_S);
}

void sky_aim(struct sun_control *sky, double azimuth_deg, double elevation_deg)
{
    if (sky->on_clock) {
        sky->time_s = nearest_time_s(sky, direction_towards(azimuth_deg, elevation_deg));
        follow_clock(sky);
        return;
    }
    const double lowest_deg = fmin(SUN_LOWEST_DEG, sky->aspect.sun_elevation_deg);
    sky->aspect.sun_azimuth_deg = wrap(azimuth_deg, 360);
    sky->aspect.sun_elevation_deg = clamp(elevation_deg, lowest_deg, 90);
}

void sky_use_clock(struct sun_control *sky, bool on_clock)
{
    if (on_clock == sky->on_clock || !sky->has_clock)
        return;
    sky->on_clock = on_clock;
    sky->playing = PLAYING_NOTHING;
    sky_aim(sky, sky->aspect.sun_azimuth_deg, sky->aspect.sun_elevation_deg);
}

static void turn_sun(struct sun_control *sky, double azimuth_deg, double elevation_deg)
{
    sky_aim(sky, sky->aspect.sun_azimuth_deg + azimuth_deg,
            sky->aspect.sun_elevation_deg + elevation_deg);
}

void sky_roll(struct sun_control *sky, double right, double up)
{
    if (sky->on_clock)
        move_clock(sky, right * CLOCK_S_PER_POINT, up * DAYS_PER_POINT);
    else
        turn_sun(sky, right * AZIMUTH_DEG_PER_POINT, up * ELEVATION_DEG_PER_POINT);
}

void sky_step(struct sun_control *sky, int right, int up)
{
    if (sky->on_clock)
        move_clock(sky, right * 300, up);
    else
        turn_sun(sky, right * 3, up);
}

void sky_scale_visibility(struct sun_control *sky, double doublings)
{
    const double now_km = sky->aspect.visibility_km;
    sky->aspect.visibility_km =
        clamp(now_km * exp2(doublings), fmin(HAZIEST_KM, now_km), fmax(CLEAREST_KM, now_km));
}

void sky_toggle_playing(struct sun_control *sky, enum playing playing)
{
    sky_use_clock(sky, true);
    sky->playing = sky->playing == playing ? PLAYING_NOTHING : playing;
}

void sky_play(struct sun_control *sky, double span_s)
{
    if (sky->playing == PLAYING_NOTHING)
        return;
    const double hurry = sky->aspect.sun_elevation_deg < DARK_BELOW_DEG ? HURRY_IN_THE_DARK : 1;
    if (!sky->on_clock)
        turn_sun(sky, span_s * PLAYED_DEG_PER_S, 0);
    else if (sky->playing == PLAYING_DAY)
        move_clock(sky, span_s * PLAYED_S_PER_S * hurry, 0);
    else
        move_clock(sky, 0, span_s * PLAYED_DAYS_PER_S);
}

struct aspect sky_rounded_aspect(const struct sun_control *sky)
{
    struct aspect aspect = sky->aspect;
    aspect.visibility_km = round_to_digits(aspect.visibility_km, 3);
    if (!sky->on_clock) {
        aspect.sun_azimuth_deg = wrap(round_to_decimals(aspect.sun_azimuth_deg, 2), 360);
        aspect.sun_elevation_deg = round_to_decimals(aspect.sun_elevation_deg, 2);
    }
    return aspect;
}
