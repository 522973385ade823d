/* A period, cut at the hours, days, months or years of a clock. */
#pragma once

#include "time/instant.h"

enum period_unit { PER_WHOLE, PER_HOUR, PER_DAY, PER_MONTH, PER_YEAR };

struct period_part {
    double start_s, end_s;
    char label[INSTANT_TEXT_BYTES]; /* "2026-03" for a month */
};

struct periods {
    enum period_unit unit;
    int count;
    struct period_part *at; /* for free() */
};

/* `zone` is a name or an offset. Hours are labelled on the clocks of `hour_zone`, or else in UTC.
 */
bool periods_cut(struct periods *periods, enum period_unit unit, double start_s, double end_s,
                 const char *zone, const char *hour_zone, struct error *error);

/* The start of an instant's own day, month or year, moved on by `count` of them. */
bool midnight_after(const struct instant *instant, enum period_unit unit, int count,
                    const char *zone, double *unix_s, struct error *error);
