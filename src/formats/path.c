#include "formats/path.h"

#include <glib.h>
#include <stdlib.h>
#include <string.h>

#include "base/maths.h"
#include "base/rows.h"
#include "base/suggest.h"
#include "base/text.h"

/* No flight lasts three years, so a larger number of seconds is a Unix time. */
#define UNIX_LEAST_S 1e8

enum path_column { FRAME, TIME, X, Y, Z, HEADING, PITCH, ROLL, FOV, LONGITUDE, LATITUDE, COLUMNS };

#define AT(field) offsetof(struct key_pose, field)

static const struct {
    const char *names; /* the first is the usual one */
    const char *units; /* that may follow a name */
    size_t offset;
    double low, high;
} COLUMN_KINDS[COLUMNS] = {
    { "frame", "", AT(frame), -1e9, 1e9 },
    { "time|timestamp|datetime", "s|sec|seconds", AT(time_s), -1e10, 1e10 },
    { "x|easting", "m|deg|°", AT(x), -1e9, 1e9 },
    { "y|northing", "m|deg|°", AT(y), -1e9, 1e9 },
    { "z|altitude|alt|ele", "m", AT(z_m), -1e5, 1e9 },
    { "heading|yaw", "deg|°|degrees", AT(heading_deg), -1e6, 1e6 },
    { "pitch", "deg|°|degrees", AT(pitch_deg), -90, 90 },
    { "roll", "deg|°|degrees", AT(roll_deg), -1e6, 1e6 },
    { "fov", "deg|°|degrees", AT(fov_deg), 0.01, 170 },
    { "longitude|lon", "deg|°|degrees", AT(x), -360, 360 },
    { "latitude|lat", "deg|°|degrees", AT(y), -90, 90 },
};

#define COLUMNS_WANTED "frame or time, then x,y,z,heading,pitch, and optionally roll and fov"

/* A cell such as "z", "Z (m)" or "z_m". Gives COLUMNS for any other name. */
static enum path_column column_named(const char *cell, bool *unit_known)
{
    const size_t length = strcspn(cell, " _([");
    g_autofree char *name = g_strndup(cell, length);
    g_autofree char *unit = g_strstrip(g_strdelimit(g_strdup(cell + length), "_()[]", ' '));
    struct suggestion unused = suggestion_for("");
    enum path_column kind = FRAME;
    while (kind < COLUMNS && !find_word(COLUMN_KINDS[kind].names, name, &unused))
        kind++;
    *unit_known = kind == COLUMNS || !*unit || find_word(COLUMN_KINDS[kind].units, unit, &unused) ||
                  (kind == TIME && names_match(unit, "utc"));
    return kind;
}

/* Gives how many columns the row names. `odd` gets a cell with a known name in a strange unit. */
static int find_columns(const struct rows *rows, int row, int places[COLUMNS],
                        const char *odd[COLUMNS])
{
    int found = 0;
    for (int kind = 0; kind < COLUMNS; kind++) {
        places[kind] = -1;
        odd[kind] = NULL;
    }
    for (int column = 0; column < rows->at[row].count; column++) {
        bool unit_known = false;
        const char *cell = rows_cell(rows, row, column);
        const enum path_column kind = column_named(cell, &unit_known);
        if (kind == COLUMNS)
            continue;
        found++;
        if (!unit_known)
            odd[kind] = cell;
        else if (places[kind] < 0)
            places[kind] = column;
    }
    return found;
}

static bool read_header(struct path *path, const struct rows *rows, int *header,
                        int places[COLUMNS], struct error *error)
{
    const char *odd[COLUMNS] = { 0 };
    while (*header < rows->count && find_columns(rows, *header, places, odd) < 3)
        ++*header;
    if (*header == rows->count)
        return fail(error, "%s has no header. Its first row must name the columns: %s.", path->name,
                    COLUMNS_WANTED);
    const int line = rows->at[*header].line;
    for (int kind = 0; kind < COLUMNS; kind++)
        if (odd[kind] && places[kind] < 0)
            return fail(error,
                        "%s:%d: the column \"%.60s\" is not in a path's units. Give seconds, "
                        "metres and degrees, under the plain name.",
                        path->name, line, odd[kind]);
    path->geographic = places[X] < 0 && places[Y] < 0 && places[LONGITUDE] >= 0;
    const enum path_column x = path->geographic ? LONGITUDE : X;
    places[x == X ? LONGITUDE : X] = places[x == X ? LATITUDE : Y] = -1;
    if (places[x] < 0 || places[x + 1] < 0 || (places[FRAME] < 0 && places[TIME] < 0))
        return fail(error, "%s:%d: there is no column %s. A path has %s.", path->name, line,
                    places[x] < 0 ? "x" : (places[x + 1] < 0 ? "y" : "frame or time"),
                    COLUMNS_WANTED);
    return *header + 1 < rows->count ||
           fail(error, "%s has no poses. Add a row under its header.", path->name);
}

static bool column_is_empty(const struct rows *rows, int header, int column)
{
    for (int row = header + 1; row < rows->count; row++)
        if (*rows_cell(rows, row, column))
            return false;
    return true;
}

static bool read_date(struct path *path, const char *cell, const char *zone, struct error *error)
{
    struct instant instant;
    if (!instant_parse(cell, zone, &instant, error))
        return path_fail_at(path, path->count, error);
    if (!path->count)
        path->first = instant;
    if (instant.zone_assumed != path->first.zone_assumed) {
        error_set(error, false, "some times have an offset and some have none. Give all one.");
        return path_fail_at(path, path->count, error);
    }
    path->keys[path->count].time_s = instant.unix_s;
    return true;
}

static bool read_key(struct path *path, const struct rows *rows, int row, const int places[COLUMNS],
                     const char *zone, struct error *error)
{
    struct key_pose *key = &path->keys[path->count];
    *key = (struct key_pose){ NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN, rows->at[row].line };
    for (int kind = 0; kind < COLUMNS; kind++) {
        const char *cell = rows_cell(rows, row, places[kind]), *names = COLUMN_KINDS[kind].names;
        double *value = (double *)((char *)key + COLUMN_KINDS[kind].offset);
        if (places[kind] < 0)
            continue;
        if (kind == TIME && path->dated ? !read_date(path, cell, zone, error)
                                        : !rows_number(rows, row, places[kind], value, error))
            return false;
        if (*value < COLUMN_KINDS[kind].low || *value > COLUMN_KINDS[kind].high) {
            error_set(error, false, "%.*s is %.60s, but must be from %g to %g.",
                      (int)strcspn(names, "|"), names, cell, COLUMN_KINDS[kind].low,
                      COLUMN_KINDS[kind].high);
            return path_fail_at(path, path->count, error);
        }
    }
    return true;
}

/* Frames set the pace if there are any, and then time may stand still or run back. */
static bool check_order(const struct path *path, struct error *error)
{
    const struct key_pose *key = &path->keys[path->count];
    const bool by_frame = !isnan(key->frame);
    if (!path->count || (by_frame ? key->frame > key[-1].frame : key->time_s > key[-1].time_s))
        return true;
    error_set(error, false, "its %s does not come after that of the row before. Sort the rows.",
              by_frame ? "frame" : "time");
    return path_fail_at(path, path->count, error);
}

static bool read_keys(struct path *path, const struct rows *rows, const char *zone,
                      struct error *error)
{
    int header = 0, places[COLUMNS] = { 0 };
    if (!read_header(path, rows, &header, places, error) ||
        !(path->keys = allocate((size_t)rows->count, sizeof *path->keys, error)))
        return false;
    for (int kind = 0; kind < COLUMNS; kind++) {
        const bool optional = kind == ROLL || kind == FOV || (kind == TIME && places[FRAME] >= 0);
        if (optional && column_is_empty(rows, header, places[kind]))
            places[kind] = -1;
    }
    const char *time = rows_cell(rows, header + 1, places[TIME]);
    path->dated = *time && strpbrk(time + 1, "-:/T") && !strpbrk(time, "eE");
    for (int row = header + 1; row < rows->count; row++, path->count++)
        if (!read_key(path, rows, row, places, zone, error) || !check_order(path, error))
            return false;
    if (!path->dated && path->keys->time_s >= UNIX_LEAST_S) {
        path->dated = true;
        path->first.unix_s = path->keys->time_s;
        return instant_in_zone(&path->first, zone, error);
    }
    return true;
}

bool path_parse(struct path *path, const char *name, const char *text, const char *zone,
                struct error *error)
{
    *path = (struct path){ .name = g_strdup(name) };
    if (text[strspn(text, " \t\n")] == '<')
        return path_parse_gpx(path, text, error);
    struct rows rows;
    if (!rows_parse(name, text, &rows, error))
        return false;
    const bool ok = read_keys(path, &rows, zone, error);
    rows_free(&rows);
    return ok;
}

bool path_read(struct path *path, const char *name, const char *zone, struct error *error)
{
    *path = (struct path){ 0 };
    g_autofree char *text = text_read(name, PATH_BYTES_MOST, error);
    return text && path_parse(path, name, text, zone, error);
}

void path_free(struct path *path)
{
    g_free(path->name);
    free(path->keys);
    *path = (struct path){ 0 };
}

bool path_fail_at(const struct path *path, int key, struct error *error)
{
    error->usage = false;
    const int line = path->keys[key].line;
    return path->track ? fail_at(error, "%s: point %d: ", path->name, line)
                       : fail_at(error, "%s:%d: row %d: ", path->name, line, key + 1);
}
