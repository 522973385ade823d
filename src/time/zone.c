/* GLib reads the zone, as the C library can only do so through the process's TZ variable. */
#include "time/zone.h"

#include <glib.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/suggest.h"

enum { NAME_BYTES = 80 };

static FILE *open_in_tzdata(const char *name)
{
    const char *folder = g_getenv("TZDIR");
    char *path = g_build_filename(folder ? folder : "/usr/share/zoneinfo", name, NULL);
    FILE *file = fopen(path, "rbe");
    g_free(path);
    return file;
}

/* GLib would also take any path, and would read a typing error such as "CEST2" as a POSIX rule.
 * A zone's file ends with its present rule, and `tail` gets those bytes. */
static bool is_in_tzdata(const char *zone, char tail[NAME_BYTES])
{
    FILE *file = zone[0] == '/' || strchr(zone, '.') ? NULL : open_in_tzdata(zone);
    if (!file)
        return false;
    char magic[4];
    const bool compiled = fread(magic, sizeof magic, 1, file) == 1 && !memcmp(magic, "TZif", 4);
    if (fseek(file, -NAME_BYTES, SEEK_END) != 0 || fread(tail, NAME_BYTES, 1, file) != 1)
        memset(tail, 0, NAME_BYTES);
    fclose(file);
    return compiled;
}

/* Some systems have no file for an old name such as US/Pacific, but the index still links it. */
static bool follow_link(const char *zone, char target[NAME_BYTES])
{
    FILE *index = open_in_tzdata("tzdata.zi");
    char line[256], name[NAME_BYTES];
    bool found = false;
    while (index && !found && fgets(line, sizeof line, index))
        found = sscanf(line, "L %79s %79s", target, name) == 2 && strcmp(name, zone) == 0;
    if (index)
        fclose(index);
    return found;
}

/* Ireland's rule since 1996 takes an hour off in winter, which GLib adds. The same clock times
 * follow from adding one in summer. */
static GTimeZone *open_zone(const char *zone, double unix_s)
{
    static const char IRISH[] = "IST-1GMT0,M10.5.0,M3.5.0/1";
    static const double YEAR_1997_S = 852076800;
    char tail[NAME_BYTES], target[NAME_BYTES];
    if (!is_in_tzdata(zone, tail)) {
        if (!follow_link(zone, target) || !is_in_tzdata(target, tail))
            return NULL;
        zone = target;
    }
    const bool irish = unix_s >= YEAR_1997_S && memmem(tail, sizeof tail, IRISH, strlen(IRISH));
    return g_time_zone_new_identifier(irish ? "GMT0IST,M3.5.0/1,M10.5.0" : zone);
}

/* Offers every zone and link of tzdata's index. A city alone finds its zone. */
static struct suggestion nearest_zone(const char *zone)
{
    struct suggestion suggestion = suggestion_for(zone);
    FILE *index = open_in_tzdata("tzdata.zi");
    char line[256], name[NAME_BYTES];
    while (index && fgets(line, sizeof line, index)) {
        if (sscanf(line, "Z %79s", name) != 1 && sscanf(line, "L %*s %79s", name) != 1)
            continue;
        const char *slash = strrchr(name, '/');
        if (names_match(zone, name) || (slash && names_match(zone, slash + 1))) {
            snprintf(suggestion.text, sizeof suggestion.text, " Did you mean %.64s?", name);
            break;
        }
        suggestion_offer(&suggestion, "", name);
    }
    if (index)
        fclose(index);
    return suggestion;
}

bool zone_offset(const char *zone, double unix_s, int *offset_s, struct error *error)
{
    /* GLib follows rules only up to 2999, and the calendar repeats every 400 years. */
    static const double CYCLE_S = 146097 * 86400.0, YEAR_2500_S = 16725225600;
    if (unix_s > YEAR_2500_S)
        unix_s = YEAR_2500_S + fmod(unix_s - YEAR_2500_S, CYCLE_S);
    GTimeZone *rules = open_zone(zone, unix_s);
    if (!rules) {
        const struct suggestion suggestion = nearest_zone(zone);
        return fail_usage(error,
                          "unknown time zone \"%.80s\".%s Give a tzdata name such as "
                          "Europe/Zurich, or an offset such as +02:00.",
                          zone, suggestion.text);
    }
    const int interval =
        g_time_zone_find_interval(rules, G_TIME_TYPE_UNIVERSAL, (gint64)floor(unix_s));
    *offset_s = g_time_zone_get_offset(rules, interval);
    g_time_zone_unref(rules);
    return true;
}
