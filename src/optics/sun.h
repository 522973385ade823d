/* Where the sun stands. Instants are seconds since 1970-01-01T00:00Z, without leap seconds. */
#pragma once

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
