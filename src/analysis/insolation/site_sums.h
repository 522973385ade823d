/* The sun that one plane gets behind its own skyline, in each part of a period. */
#pragma once

#include "analysis/insolation/daylight.h"
#include "analysis/insolation/periods.h"
#include "analysis/insolation/quantity.h"
#include "base/maths.h"
#include "optics/sun/sunny_intervals.h"

/* The steps through a period, which all sites share. */
struct timeline {
    const struct daylight *daylight;
    int parts;
    size_t count;
    struct time_step *steps; /* for free() */
};

/* A `step_s` of 0 chooses one. */
bool timeline_init(struct timeline *timeline, const struct periods *periods, double step_s,
                   const struct daylight *daylight, struct error *error);

struct solar_plane {
    double latitude_deg, longitude_deg, altitude_m;
    struct vector normal;
    bool shades_itself; /* its hours stop when the sun is behind it; the ground's skyline does that
                         */
    const struct skyline *skyline;
};

/* Fills one sum for each part. */
void plane_sums(const struct solar_plane *plane, const struct timeline *timeline,
                struct sun_sums *sums);
