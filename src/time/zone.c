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

/* GLib would also take any path, and would read a typing error such as "CEST2" as a POSIX rule. */
static bool is_in_tzdata(const char *zone)
{
    FILE *file = zone[0] == '/' || strchr(zone, '.') ? NULL : open_in_tzdata(zone);
    if (!file)
        return false;
    char magic[4];
    const bool compiled = fread(magic, sizeof magic, 1, file) == 1 && !memcmp(magic, "TZif", 4);
    fclose(file);
    return compiled;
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
    GTimeZone *rules = is_in_tzdata(zone) ? g_time_zone_new_identifier(zone) : NULL;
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
