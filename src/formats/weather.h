/* Measured or typical sunlight, from an EPW file, a PVGIS table, or a plain table with times. */
#pragma once

#include "base/error.h"

enum { WEATHER_BYTES_MOST = 200 << 20 };

/* Where a plain table's times lie in the spans that its rows stand for. */
enum weather_stamp { STAMP_UNSAID, STAMP_START, STAMP_MIDDLE, STAMP_END };

struct weather_clock {
    const char *zone; /* of a plain table's times that have no offset, or NULL for UTC */
    enum weather_stamp stamp;
};

/* Means over one step, in W/m2. NaN is unknown, but global is known or else both others. */
struct weather_record {
    double middle_s;
    float global, beam, diffuse; /* the beam is on a surface that faces the sun */
};

struct weather {
    struct weather_record *records; /* in order of time, for free() */
    int count;
    double step_s;
    bool typical;      /* it stands for any year, and its records are dated in TYPICAL_YEAR */
    bool zone_assumed; /* times without an offset were read as UTC */
    double latitude_deg, longitude_deg; /* NaN when the file does not say */
};

enum { TYPICAL_YEAR = 2000 }; /* it has a leap day */

/* On failure there is nothing to free. `text` is as base/text.h returns it. */
bool weather_read(struct weather *weather, const char *path, struct weather_clock clock,
                  struct error *error);
bool weather_parse(struct weather *weather, const char *name, const char *text,
                   struct weather_clock clock, struct error *error);

/* The same date and time of UTC in another year. A leap day may become 28 February. */
double weather_in_year(double unix_s, int year);
