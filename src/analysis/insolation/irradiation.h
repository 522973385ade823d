/* All the sunshine of a period, sorted by where in the sky it comes from. What a cell gets from one
 * narrow wedge of azimuths depends only on its horizon there, so it is one table look-up, whether
 * the period is an hour or a year. */
#pragma once

#include "base/error.h"

enum { PERIOD_DAYS_MOST = 3660, PERIOD_SUNS_MOST = 600000, WEDGES_PER_SECTOR = 8 };

struct sun_period {
    double start_s, end_s;
    double step_s; /* between suns, or 0 to choose one */
    double turbidity;
};

/* The beam is summed for two altitudes, and taken as linear in pressure. */
#define DOSE_LOW_M 500.0
#define DOSE_HIGH_M 3500.0

/* Hours, and the beam's Wh/m2 as a vector (east, north, up) at each altitude. */
enum { DOSE_HOURS = 0, DOSE_LOW = 1, DOSE_HIGH = 4, DOSE_PARTS = 8 };

struct dose {
    float part[DOSE_PARTS];
};

static inline void dose_add(struct dose *sum, const struct dose *dose, float share)
{
#pragma omp simd
    for (int i = 0; i < DOSE_PARTS; i++)
        sum->part[i] += dose->part[i] * share;
}

/* Horizons are looked up in levels of this many to a degree, counted from the lowest. */
enum { LEVELS_PER_DEG = 20, LEVEL_LOWEST_DEG = -5, LEVELS = 96 * LEVELS_PER_DEG };

struct wedge {
    float share;     /* of the way across its sector */
    int first, last; /* levels: all its suns clear the first, and none the last */
    struct dose above[LEVELS];
};

/* The sky between two neighbouring horizon planes, from one latitude. */
struct sector {
    int count;
    float first, last; /* levels, over all its wedges */
    struct dose all;
    struct wedge wedges[WEDGES_PER_SECTOR];
};

/* One latitude's suns, and what they give open level ground. */
struct parallel {
    struct sun_sample *suns; /* by azimuth */
    size_t count;
    double beam_wh_m2[2]; /* at the two altitudes */
    double diffuse_wh_m2;
};

enum { PARALLELS_MOST = 34 };

struct irradiation {
    double first_deg, spacing_deg; /* of the parallels */
    double hours_per_sun;
    int count;
    struct parallel parallels[PARALLELS_MOST];
};

/* Times are taken on one meridian. Call irradiation_free() whether or not it succeeds. */
bool irradiation_init(struct irradiation *irradiation, const struct sun_period *period,
                      double south_deg, double north_deg, double longitude_deg,
                      struct error *error);
void irradiation_free(struct irradiation *irradiation);

/* Builds the tables of sector `number` out of `sectors`, which starts at that horizon plane. */
void irradiation_sector(const struct irradiation *irradiation, int parallel, int number,
                        int sectors, struct sector *sector);
