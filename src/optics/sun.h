/* Where the sun stands. Instants are seconds since 1970-01-01T00:00Z, without leap seconds. */
#pragma once

#define SUN_RADIUS_DEG 0.2665

struct sun {
    double azimuth_deg;        /* clockwise from true north */
    double elevation_deg;      /* refracted by standard air at sea level */
    double true_elevation_deg; /* as without air */
    double distance_au;
};

struct sun sun_at(double latitude_deg, double longitude_deg, double unix_s);

enum { DAY_S = 86400 };

/* The solar noon nearest to an instant. */
double sun_noon_near(double longitude_deg, double unix_s);

/* One day on one meridian, from 12 hours before its solar noon to 12 hours after. Within it the sun
 * is interpolated, which is far quicker than sun_at() and as accurate. */
struct solar_day {
    double longitude_deg, noon_s;
    double sun_m[3][3]; /* at its start, noon and end, with the day's turn taken out */
};

struct solar_day solar_day_near(double longitude_deg, double unix_s);
struct sun solar_day_sun(const struct solar_day *day, double latitude_deg, double unix_s);
