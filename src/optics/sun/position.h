/* Where the sun stands. Instants are seconds since 1970-01-01T00:00Z, without leap seconds. */
#pragma once

#include "time/instant.h"

#define SUN_RADIUS_DEG 0.2665

struct sun {
    double azimuth_deg;        /* clockwise from true north */
    double elevation_deg;      /* refracted by standard air at sea level */
    double true_elevation_deg; /* as without air */
    double distance_au;
};

struct sun sun_at(double latitude_deg, double longitude_deg, double unix_s);

/* The solar noon nearest to an instant. */
double sun_noon_near(double longitude_deg, double unix_s);

/* The solar noon of the day that an instant means at a longitude. A bare date, or a time on a clock
 * that suits the place, goes by the calendar. Any other time takes the nearest noon. */
double instant_solar_noon(const struct instant *instant, double longitude_deg);

/* A bare date becomes that noon, on the same clock. Any other instant stays as it is. */
struct instant instant_or_noon(struct instant instant, double longitude_deg);

/* One day on one meridian, from 12 hours before its solar noon to 12 hours after. Within it the sun
 * is interpolated, which is far quicker than sun_at() and as accurate. */
struct solar_day {
    double longitude_deg, noon_s;
    double sun_m[3][3]; /* at its start, noon and end, with the day's turn taken out */
};

struct solar_day solar_day_near(double longitude_deg, double unix_s);
struct sun solar_day_sun(const struct solar_day *day, double latitude_deg, double unix_s);

/* For many places and moments: the sun is fixed once for each moment, and a frame once for each
 * place. Both are along axes that turn with the Earth. */
struct sun_fix {
    double at_m[3];
};

struct station {
    double place_m[3], axes[3][3]; /* east, north, up */
};

/* Moves `day` on when the instant lies outside it. Start with a `noon_s` of NaN. */
struct sun_fix solar_day_follow(struct solar_day *day, double unix_s);

struct station station_at(double latitude_deg, double longitude_deg);
struct sun station_sun(const struct station *station, const struct sun_fix *fix);

/* A quick test: the sun is over 6 degrees below level. */
bool station_is_in_night(const struct station *station, const struct sun_fix *fix);
