/* The sun's apparent place, from ERFA's Earth ephemeris, with aberration and parallax.
 *
 * Assumed: UT1 is UTC, which is true within 0.9 s (0.004 degrees). Left out: polar motion. */
#include "optics/sun/position.h"

#include <erfa.h>
#include <erfam.h>

#include "base/maths.h"

static const double UNIX_EPOCH_JD = 2440587.5;

/* Terrestrial time less universal time. Before atomic clocks it is the parabola of Morrison and
 * Stephenson (2004). Past the end of its table ERFA warns, and keeps the last leap second. */
static double terrestrial_lead_s(double unix_days)
{
    int year = 0, month = 0, day = 0;
    double fraction = 0, leap_s = 0;
    if (eraJd2cal(UNIX_EPOCH_JD, unix_days, &year, &month, &day, &fraction) != 0)
        return 0;
    if (year < 1960)
        return -20 + 32 * pow((year - 1820) / 100.0, 2);
    eraDat(year, month, day, fraction, &leap_s);
    return ERFA_TTMTAI + leap_s;
}

/* From the Earth's centre, in metres along axes that turn with the Earth. */
static void sun_from_earth(double unix_s, double position_m[3])
{
    const double universal_days = unix_s / DAY_S;
    const double terrestrial_days = universal_days + terrestrial_lead_s(universal_days) / DAY_S;
    double heliocentric[2][3], barycentric[2][3];
    eraEpv00(UNIX_EPOCH_JD, terrestrial_days, heliocentric, barycentric);

    double from_sun[3], geometric[3], velocity_c[3], apparent[3], distance_au = 0;
    eraPn(heliocentric[0], &distance_au, from_sun);
    eraSxp(-1, from_sun, geometric);
    eraSxp(1 / ERFA_DC, barycentric[1], velocity_c);
    eraAb(geometric, velocity_c, distance_au, sqrt(1 - eraPdp(velocity_c, velocity_c)), apparent);

    double to_terrestrial[3][3], turned[3];
    eraC2t00b(UNIX_EPOCH_JD, terrestrial_days, UNIX_EPOCH_JD, universal_days, 0, 0, to_terrestrial);
    eraRxp(to_terrestrial, apparent, turned);
    eraSxp(distance_au * ERFA_DAU, turned, position_m);
}

/* Saemundsson's formula (1986), for 1010 hPa and 10 C. It holds down to the horizon. Below that the
 * lift fades out, so that a setting sun never jumps. */
static double refraction_deg(double true_elevation_deg)
{
    const double lowest_deg = -1, gone_deg = -5;
    const double elevation_deg = fmax(true_elevation_deg, lowest_deg);
    const double lift_deg = 1.02 / 60 / tan(radians(elevation_deg + 10.3 / (elevation_deg + 5.11)));
    const double fade = clamp((true_elevation_deg - gone_deg) / (lowest_deg - gone_deg), 0, 1);
    return fmax(lift_deg, 0) * fade;
}

struct station station_at(double latitude_deg, double longitude_deg)
{
    const double sin_lat = sin(radians(latitude_deg)), cos_lat = cos(radians(latitude_deg));
    const double sin_lon = sin(radians(longitude_deg)), cos_lon = cos(radians(longitude_deg));
    struct station station = { .axes = { { -sin_lon, cos_lon, 0 },
                                         { -sin_lat * cos_lon, -sin_lat * sin_lon, cos_lat },
                                         { cos_lat * cos_lon, cos_lat * sin_lon, sin_lat } } };
    eraGd2gc(ERFA_WGS84, radians(longitude_deg), radians(latitude_deg), 0, station.place_m);
    return station;
}

static struct vector line_to_sun_m(const struct station *station, const struct sun_fix *fix)
{
    double local_m[3] = { 0 };
    for (int i = 0; i < 3; i++)
        for (int axis = 0; axis < 3; axis++)
            local_m[i] += station->axes[i][axis] * (fix->at_m[axis] - station->place_m[axis]);
    return (struct vector){ local_m[0], local_m[1], local_m[2] };
}

bool station_is_in_night(const struct station *station, const struct sun_fix *fix)
{
    return line_to_sun_m(station, fix).up < -0.11 * ERFA_DAU;
}

struct sun station_sun(const struct station *station, const struct sun_fix *fix)
{
    const struct vector line_m = line_to_sun_m(station, fix);
    const double length_m = sqrt(dot(line_m, line_m));
    const struct vector from_centre_m = { fix->at_m[0], fix->at_m[1], fix->at_m[2] };
    const double azimuth_deg = degrees(atan2(line_m.east, line_m.north));
    const double elevation_deg = degrees(asin(clamp(line_m.up / length_m, -1, 1)));
    return (struct sun){
        .azimuth_deg = azimuth_deg < 0 ? azimuth_deg + 360 : azimuth_deg,
        .elevation_deg = elevation_deg + refraction_deg(elevation_deg),
        .true_elevation_deg = elevation_deg,
        .distance_au = sqrt(dot(from_centre_m, from_centre_m)) / ERFA_DAU,
    };
}

struct sun sun_at(double latitude_deg, double longitude_deg, double unix_s)
{
    const struct station station = station_at(latitude_deg, longitude_deg);
    struct sun_fix fix;
    sun_from_earth(unix_s, fix.at_m);
    return station_sun(&station, &fix);
}

double sun_noon_near(double longitude_deg, double unix_s)
{
    for (int round = 0; round < 3; round++) {
        double sun_m[3];
        sun_from_earth(unix_s, sun_m);
        const double hour_angle = eraAnpm(radians(longitude_deg) - atan2(sun_m[1], sun_m[0]));
        unix_s -= hour_angle / ERFA_D2PI * DAY_S;
    }
    return unix_s;
}

static void turn_west(double days, double position_m[3])
{
    const double cosine = cos(ERFA_D2PI * days), sine = sin(ERFA_D2PI * days);
    const double x_m = position_m[0], y_m = position_m[1];
    position_m[0] = x_m * cosine + y_m * sine;
    position_m[1] = y_m * cosine - x_m * sine;
}

struct solar_day solar_day_near(double longitude_deg, double unix_s)
{
    struct solar_day day = { .longitude_deg = longitude_deg,
                             .noon_s = sun_noon_near(longitude_deg, unix_s) };
    for (int knot = 0; knot < 3; knot++) {
        const double days = (knot - 1) / 2.0;
        sun_from_earth(day.noon_s + days * DAY_S, day.sun_m[knot]);
        turn_west(-days, day.sun_m[knot]);
    }
    return day;
}

static struct sun_fix fix_in(const struct solar_day *day, double unix_s)
{
    const double days = (unix_s - day->noon_s) / DAY_S;
    struct sun_fix fix;
    for (int axis = 0; axis < 3; axis++)
        fix.at_m[axis] =
            mix(day->sun_m[1][axis], day->sun_m[days < 0 ? 0 : 2][axis], 2 * fabs(days));
    turn_west(days, fix.at_m);
    return fix;
}

struct sun solar_day_sun(const struct solar_day *day, double latitude_deg, double unix_s)
{
    const struct station station = station_at(latitude_deg, day->longitude_deg);
    const struct sun_fix fix = fix_in(day, unix_s);
    return station_sun(&station, &fix);
}

struct sun_fix solar_day_follow(struct solar_day *day, double unix_s)
{
    if (!(fabs(unix_s - day->noon_s) <= DAY_S / 2.0 + 60))
        *day = solar_day_near(day->longitude_deg, unix_s);
    return fix_in(day, unix_s);
}

/* No civil clock is farther from the sun's time. */
static const double LOCAL_CLOCK_MOST_S = 3.5 * 3600;

double instant_solar_noon(const struct instant *instant, double longitude_deg)
{
    const double solar_offset_s = remainder(longitude_deg, 360) / 360 * DAY_S;
    const double clock_noon_s =
        (floor((instant->unix_s + instant->offset_s) / DAY_S) + 0.5) * DAY_S;
    if (fabs(remainder(instant->offset_s - solar_offset_s, DAY_S)) < LOCAL_CLOCK_MOST_S &&
        !instant->zone_assumed)
        return sun_noon_near(longitude_deg, clock_noon_s - instant->offset_s);
    return sun_noon_near(longitude_deg,
                         instant->date_only ? clock_noon_s - solar_offset_s : instant->unix_s);
}

struct instant instant_or_noon(struct instant instant, double longitude_deg)
{
    if (instant.date_only)
        instant.unix_s = round(instant_solar_noon(&instant, longitude_deg));
    instant.date_only = false;
    return instant;
}
