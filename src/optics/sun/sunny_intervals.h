/* The stretches of a day in which any of the sun's disc shows. */
#pragma once

#include <stdbool.h>

#include "optics/sun/position.h"

enum { SKYLINE_AZIMUTHS = 3600, SUNNY_INTERVALS_MOST = 256 };

/* Degrees above level, at even azimuths from true north. */
struct skyline {
    float elevation_deg[SKYLINE_AZIMUTHS];
};

double skyline_at(const struct skyline *skyline, double azimuth_deg);

struct sunny_intervals {
    int count;
    struct {
        double start_s, end_s;
    } at[SUNNY_INTERVALS_MOST];
    bool up_at_start, up_at_end; /* then the first start, or last end, is midnight and no event */
};

/* With no skyline, the almanacs' rule holds: the sun's centre is 50' below level, unrefracted. */
void sunny_intervals_find(const struct solar_day *day, double latitude_deg,
                          const struct skyline *skyline, struct sunny_intervals *intervals);

double sunny_intervals_hours(const struct sunny_intervals *intervals);

/* NaN when the sun does not rise, or does not set, in the day. */
double sunny_intervals_first_rise_s(const struct sunny_intervals *intervals);
double sunny_intervals_last_set_s(const struct sunny_intervals *intervals);
