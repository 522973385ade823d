#include "time/instant.h"

#include <glib.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "base/maths.h"
#include "base/number.h"
#include "time/zone.h"

enum { OFFSET_TEXT_BYTES = 16, OFFSET_MOST_S = 16 * 3600 };

/* What a text says, before any zone is applied. */
struct clock_time {
    int year, month, day, hour, minute;
    double second;
    int offset_s;
    bool has_time, has_offset;
};

static bool take(const char **at, const char *word)
{
    if (g_ascii_strncasecmp(*at, word, strlen(word)) != 0)
        return false;
    *at += strlen(word);
    return true;
}

static void skip_blanks(const char **at)
{
    *at += strspn(*at, " \t\r\n");
}

static bool take_digits(const char **at, int fewest, int most, int *value)
{
    int count = 0;
    for (*value = 0; count < most && g_ascii_isdigit(**at); count++)
        *value = *value * 10 + (*(*at)++ - '0');
    return count >= fewest;
}

/* Two more digits, with or without a colon, or nothing. */
static bool take_minutes_or_seconds(const char **at, int *value)
{
    *value = 0;
    return !(take(at, ":") || g_ascii_isdigit(**at)) || take_digits(at, 2, 2, value);
}

static bool take_date(const char **at, struct clock_time *clock)
{
    if (!take_digits(at, 4, 4, &clock->year))
        return false;
    const bool dashed = take(at, "-");
    const int fewest = dashed ? 1 : 2;
    return take_digits(at, fewest, 2, &clock->month) && (!dashed || take(at, "-")) &&
           take_digits(at, fewest, 2, &clock->day) && !g_ascii_isdigit(**at);
}

static bool take_time(const char **at, struct clock_time *clock)
{
    const size_t digits = strspn(*at, "0123456789");
    int second = 0;
    if ((digits > 1 && digits % 2) || !take_digits(at, 1, 2, &clock->hour) ||
        !take_minutes_or_seconds(at, &clock->minute))
        return false;
    const char *after_minutes = *at;
    if (!take_minutes_or_seconds(at, &second))
        return false;
    clock->second = second;
    if (*at != after_minutes && (take(at, ".") || take(at, ",")))
        for (int place = 1; g_ascii_isdigit(**at); place++)
            clock->second += (*(*at)++ - '0') * pow(10, -place);
    return true;
}

/* "Z", "UTC", "+02", "+0200", "+02:00" or "UTC+2". */
static bool take_offset(const char **at, int *offset_s)
{
    *offset_s = 0;
    if (take(at, "Z"))
        return true;
    const bool named = take(at, "UTC") || take(at, "GMT");
    const bool west = take(at, "-") || take(at, "\u2212");
    if (!west && !take(at, "+"))
        return named;
    int hours = 0, minutes = 0, seconds = 0;
    if (!take_digits(at, 1, 2, &hours) || !take_minutes_or_seconds(at, &minutes) ||
        !take_minutes_or_seconds(at, &seconds))
        return false;
    *offset_s = (west ? -1 : 1) * (hours * 3600 + minutes * 60 + seconds);
    return minutes < 60 && seconds < 60 && abs(*offset_s) <= OFFSET_MOST_S;
}

static bool read_text(const char *at, struct clock_time *clock)
{
    skip_blanks(&at);
    if (!take_date(&at, clock))
        return false;
    skip_blanks(&at);
    clock->has_time = take(&at, "T") || g_ascii_isdigit(*at);
    if (clock->has_time && !take_time(&at, clock))
        return false;
    skip_blanks(&at);
    clock->has_offset = *at != '\0';
    if (clock->has_offset && !take_offset(&at, &clock->offset_s))
        return false;
    skip_blanks(&at);
    return *at == '\0';
}

/* Unix seconds, as if the time were UTC. 24:00 and a leap second carry over. */
static bool clock_seconds(const struct clock_time *clock, double *clock_s)
{
    struct tm date = { .tm_year = clock->year - 1900,
                       .tm_mon = clock->month - 1,
                       .tm_mday = clock->day };
    const double time_s = clock->hour * 3600 + clock->minute * 60 + clock->second;
    *clock_s = (double)timegm(&date) + time_s;
    return clock->year > 0 && date.tm_mon == clock->month - 1 && date.tm_mday == clock->day &&
           clock->minute < 60 && clock->second < 61 && (clock->hour < 24 || time_s <= DAY_S);
}

static void format_offset(int offset_s, char text[OFFSET_TEXT_BYTES])
{
    const int size_s = abs(offset_s) % DAY_S;
    const int length = snprintf(text, OFFSET_TEXT_BYTES, "%c%02d:%02d", offset_s < 0 ? '-' : '+',
                                size_s / 3600, size_s / 60 % 60);
    if (size_s % 60)
        snprintf(text + length, 4, ":%02d", size_s % 60);
}

/* A zone may also be a plain offset. */
static bool offset_in_zone(const char *zone, double unix_s, int *offset_s, struct error *error)
{
    const char *at = zone;
    return (take_offset(&at, offset_s) && *at == '\0') ||
           zone_offset(zone, unix_s, offset_s, error);
}

/* Tries the offsets of the day before and the day after. Around a clock change, both may fit the
 * time, or neither. */
static bool resolve_in_zone(const char *text, const char *zone, double clock_s,
                            struct instant *instant, struct error *error)
{
    int tried_s[2];
    bool fits[2];
    char offsets[2][OFFSET_TEXT_BYTES];
    for (int i = 0; i < 2; i++) {
        int found_s = 0;
        if (!offset_in_zone(zone, clock_s + (i ? DAY_S : -DAY_S), &tried_s[i], error) ||
            !offset_in_zone(zone, clock_s - tried_s[i], &found_s, error))
            return false;
        fits[i] = found_s == tried_s[i];
        format_offset(tried_s[i], offsets[i]);
    }
    if (!instant->date_only && !fits[0] && !fits[1])
        return fail(error,
                    "%s never happened in %s: the clocks jumped over it, from %s to %s. Give "
                    "another time, or add an offset.",
                    text, zone, offsets[0], offsets[1]);
    if (!instant->date_only && fits[0] && fits[1] && tried_s[0] != tried_s[1])
        return fail(error,
                    "%s happened twice in %s, as the clocks went back. Add %s for the first, or %s "
                    "for the second.",
                    text, zone, offsets[0], offsets[1]);
    instant->unix_s = clock_s - tried_s[fits[1] && !fits[0]];
    return true;
}

bool instant_parse(const char *text, const char *zone, struct instant *instant, struct error *error)
{
    struct clock_time clock = { 0 };
    double clock_s = 0;
    if (!read_text(text, &clock))
        return fail_usage(error,
                          "cannot read \"%.80s\" as a time. Write it as 2024-06-21T14:30+02:00, or "
                          "as 2024-06-21T14:30 with --zone Europe/Zurich.",
                          text);
    if (!clock_seconds(&clock, &clock_s))
        return fail_usage(error,
                          "\"%.80s\" is not on the calendar or the clock. The order is year, "
                          "month, day, then a time from 00:00 to 24:00.",
                          text);
    *instant = (struct instant){ .unix_s = clock_s - clock.offset_s,
                                 .offset_s = clock.offset_s,
                                 .date_only = !clock.has_time,
                                 .zone_assumed = !clock.has_offset && !zone };
    if (zone && !clock.has_offset && !resolve_in_zone(text, zone, clock_s, instant, error))
        return false;
    return instant_in_zone(instant, zone, error);
}

bool instant_in_zone(struct instant *instant, const char *zone, struct error *error)
{
    return !zone || offset_in_zone(zone, instant->unix_s, &instant->offset_s, error);
}

void instant_format(const struct instant *instant, char text[INSTANT_TEXT_BYTES])
{
    const time_t clock_s = (time_t)llround(instant->unix_s) + instant->offset_s;
    struct tm clock = { 0 };
    gmtime_r(&clock_s, &clock);
    size_t length = (size_t)snprintf(text, INSTANT_TEXT_BYTES, "%04d", clock.tm_year + 1900);
    length += strftime(text + length, INSTANT_TEXT_BYTES - OFFSET_TEXT_BYTES - length,
                       "-%m-%dT%H:%M:%S", &clock);
    if (instant->offset_s)
        format_offset(instant->offset_s, text + length);
    else
        memcpy(text + length, "Z", 2);
}

bool duration_parse(const char *text, double *span_s, struct error *error)
{
    static const struct {
        const char *name;
        double span_s;
    } UNITS[] = { { "s", 1 },    { "sec", 1 },   { "m", 60 },      { "min", 60 },
                  { "h", 3600 }, { "d", DAY_S }, { "day", DAY_S }, { "days", DAY_S } };
    const char *at = text;
    double count = 0;
    skip_blanks(&at);
    at = number_scan(at, &count);
    if (at)
        skip_blanks(&at);
    for (size_t i = 0; at && i < COUNT_OF(UNITS); i++) {
        *span_s = count * UNITS[i].span_s;
        if (g_ascii_strcasecmp(at, UNITS[i].name) == 0 && *span_s > 0 && isfinite(*span_s))
            return true;
    }
    return fail_usage(error,
                      "cannot read \"%.80s\" as a span of time. Give a number above 0 and a unit, "
                      "as in 90s, 10m, 2h or 7d.",
                      text);
}
