/* All the sunshine of a period, sorted by where in the sky it comes from. What a cell gets from one
 * narrow wedge of azimuths depends only on its horizon there, so it is one table look-up, whether
 * the period is an hour or a year. */
#pragma once

#include "analysis/insolation/daylight.h"
#include "scene/scene.h"

enum { PERIOD_DAYS_MOST = 3660, PERIOD_SUNS_MOST = 600000, WEDGES_PER_SECTOR = 8 };

struct sun_period {
    double start_s, end_s;
    double step_s;   /* between suns, or 0 to choose one */
    bool whole_days; /* by each place's own sun, and not between two moments */
};

/* Open ground's totals are kept for these altitudes. The shaded beam is summed for two of them. */
enum { ALTITUDES = 19, ALTITUDE_LOWEST_M = -500, ALTITUDE_STEP_M = 500 };
enum { ALTITUDE_LOW = 2, ALTITUDE_HIGH = 8 };

/* Hours, then Wh/m2 as vectors (east, north, up): the low beam, the high beam and the low halo. */
enum { SUNSHINE_HOURS = 0, SUNSHINE_VECTORS = 3, SUNSHINE_PARTS = 12 };

struct sunshine {
    float part[SUNSHINE_PARTS];
};

static inline void sunshine_add(struct sunshine *sum, const struct sunshine *sunshine, float share)
{
#pragma omp simd
    for (int i = 0; i < SUNSHINE_PARTS; i++)
        sum->part[i] += sunshine->part[i] * share;
}

/* Horizons are looked up in levels of this many to a degree, counted from the lowest. */
enum { LEVELS_PER_DEG = 20, LEVEL_LOWEST_DEG = -5, LEVELS = 96 * LEVELS_PER_DEG };

/* The sky between two neighbouring horizon planes, from one latitude, as wedges that hold suns. */
struct sector {
    int count;
    float shares[WEDGES_PER_SECTOR]; /* of the way across the sector */
    /* Levels: all of a wedge's suns clear its first, and none its last. */
    int firsts[WEDGES_PER_SECTOR], lasts[WEDGES_PER_SECTOR];
    float first, last; /* over all wedges */
    struct sunshine all, above[WEDGES_PER_SECTOR][LEVELS];
};

/* One latitude's suns, on one meridian. */
struct parallel {
    struct sun_sample *suns; /* by azimuth */
    size_t count;
    double hours;
    /* Wh/m2 with nothing in the way. The beam and halo are on a plane that follows the sun, and
     * again on nearly level ground. */
    double open[ALTITUDES][LIGHT_PARTS], level[ALTITUDES][LIGHT_HALO + 1];
};

/* Evenly spaced latitudes or longitudes. */
struct graticule {
    double first_deg, spacing_deg;
    int count;
};

struct irradiation {
    struct graticule latitudes, longitudes;
    double hours_per_sun;
    double most_hours, most_wh_m2[LIGHT_PARTS]; /* that any cell can get, of either sign */
    struct parallel *parallels;                 /* meridian by meridian */
};

/* Call irradiation_free() whether or not it succeeds. */
bool irradiation_init(struct irradiation *irradiation, const struct sun_period *period,
                      const struct daylight *daylight, const struct scene_facts *facts,
                      struct error *error);
void irradiation_free(struct irradiation *irradiation);

/* Builds the tables of sector `number` out of `sectors`, which starts at that horizon plane. */
void irradiation_sector(const struct irradiation *irradiation, int parallel, int number,
                        int sectors, struct sector *sector);
