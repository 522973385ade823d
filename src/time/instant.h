/* Instants as text. `zone` is a tzdata name such as "Europe/Zurich", or NULL. */
#pragma once

#include "base/error.h"

enum { INSTANT_TEXT_BYTES = 40, DAY_S = 86400 };

struct instant {
    double unix_s;
    int offset_s;      /* of its clock, east of UTC */
    bool date_only;    /* no time was given, so it is that day's first moment */
    bool zone_assumed; /* it had no offset and `zone` was NULL, so it was read as UTC */
};

bool instant_parse(const char *text, const char *zone, struct instant *instant,
                   struct error *error);

/* The same moment on the clocks of `zone`. NULL leaves it as it is. */
bool instant_in_zone(struct instant *instant, const char *zone, struct error *error);

/* ISO 8601 with the offset. */
void instant_format(const struct instant *instant, char text[INSTANT_TEXT_BYTES]);

/* "90s", "10m", "2h", "7d". */
bool duration_parse(const char *text, double *span_s, struct error *error);
