#include "analysis/insolation/periods.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

bool midnight_after(const struct instant *instant, enum period_unit unit, int count,
                    const char *zone, double *unix_s, struct error *error)
{
    const time_t clock_s = (time_t)floor(instant->unix_s) + instant->offset_s;
    struct tm date = { 0 };
    gmtime_r(&clock_s, &date);
    date.tm_mday = unit == PER_DAY ? date.tm_mday + count : 1;
    date.tm_mon = unit == PER_YEAR ? 12 * count : date.tm_mon + (unit == PER_MONTH ? count : 0);
    timegm(&date);
    char text[INSTANT_TEXT_BYTES];
    snprintf(text, sizeof text, "%04d-%02d-%02d", date.tm_year + 1900, date.tm_mon + 1,
             date.tm_mday);
    struct instant midnight;
    if (!instant_parse(text, zone, &midnight, error))
        return false;
    *unix_s = midnight.unix_s;
    return true;
}

bool periods_cut(struct periods *periods, enum period_unit unit, double start_s, double end_s,
                 const char *zone, const char *hour_zone, struct error *error)
{
    static const double SHORTEST_S[] = { INFINITY, 1800, 22 * 3600, 27 * DAY_S, 364 * DAY_S };
    static const size_t LABEL_BYTES[] = { 0, INSTANT_TEXT_BYTES - 1, 10, 7, 4 };
    const int room = (int)((end_s - start_s) / SHORTEST_S[unit]) + 2;
    *periods = (struct periods){ unit, 0, allocate((size_t)room, sizeof *periods->at, error) };
    while (periods->at && start_s < end_s && periods->count < room) {
        struct period_part *part = &periods->at[periods->count++];
        struct instant start = { .unix_s = start_s };
        double next_s = end_s;
        if (!instant_in_zone(&start, unit == PER_HOUR ? hour_zone : zone, error) ||
            (unit > PER_HOUR && !midnight_after(&start, unit, 1, zone, &next_s, error)))
            return false;
        if (unit == PER_HOUR)
            next_s = (floor((start_s + start.offset_s) / 3600) + 1) * 3600 - start.offset_s;
        *part = (struct period_part){ start_s, .end_s = fmin(next_s, end_s) };
        instant_format(&start, part->label);
        part->label[LABEL_BYTES[unit]] = '\0';
        start_s = part->end_s;
    }
    return periods->at != NULL;
}
