/* All the sunshine of a period, sorted by where in the sky it comes from. What a cell gets from one
 * narrow wedge of azimuths depends only on its horizon there, so it is one table look-up, whether
 * the period is an hour or a year. */
#pragma once

#include "scene/scene.h"

enum { PERIOD_DAYS_MOST = 3660, PERIOD_SUNS_MOST = 600000, WEDGES_PER_SECTOR = 8 };

struct sun_period {
    double start_s, end_s;
    double step_s; /* between suns, or 0 to choose one */
    double turbidity;
};

/* The beam is summed for two altitudes, which luts/analysis/insolation.lut blends. */
#define BEAM_LOW_M 500.0
#define BEAM_HIGH_M 3500.0

/* Hours, and the beam's Wh/m2 as a vector (east, north, up) at each altitude. */
enum { SUNSHINE_HOURS = 0, SUNSHINE_LOW = 1, SUNSHINE_HIGH = 4, SUNSHINE_PARTS = 8 };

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

/* Sums over the period, in hours or Wh/m2. A beam has one for each altitude. */
enum { TOTAL_HOURS, TOTAL_BEAM, TOTAL_LEVEL_BEAM = 3, TOTAL_LEVEL_DIFFUSE = 5, TOTALS };

/* One latitude's suns. */
struct parallel {
    struct sun_sample *suns; /* by azimuth */
    size_t count;
    double open[TOTALS]; /* with nothing in the way, and TOTAL_BEAM always square to the sun */
};

enum { PARALLELS_MOST = 34 };

struct irradiation {
    double first_deg, spacing_deg; /* of the parallels */
    double hours_per_sun;
    double most[TOTALS]; /* that any cell can get */
    int count;
    struct parallel parallels[PARALLELS_MOST];
};

/* Times are taken on the central meridian. Call irradiation_free() whether or not it succeeds. */
bool irradiation_init(struct irradiation *irradiation, const struct sun_period *period,
                      const struct scene_facts *facts, struct error *error);
void irradiation_free(struct irradiation *irradiation);

/* Builds the tables of sector `number` out of `sectors`, which starts at that horizon plane. */
void irradiation_sector(const struct irradiation *irradiation, int parallel, int number,
                        int sectors, struct sector *sector);
