#include "optics/zone.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

bool zone_offset(const char *zone, double unix_s, int *offset_s, struct error *error)
{
    char path[256];
    snprintf(path, sizeof path, "/usr/share/zoneinfo/%s", zone);
    if (strchr(zone, '.') || access(path, R_OK) != 0)
        return fail(error, "unknown time zone \"%s\". Give a name such as Europe/Zurich.", zone);
    const time_t moment = (time_t)floor(unix_s);
    struct tm clock;
    setenv("TZ", zone, 1);
    tzset();
    localtime_r(&moment, &clock);
    *offset_s = (int)clock.tm_gmtoff;
    return true;
}
