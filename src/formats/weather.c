#include "formats/weather.h"

#include <glib.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "base/maths.h"
#include "base/number.h"
#include "base/rows.h"
#include "base/suggest.h"
#include "base/text.h"
#include "time/instant.h"

enum { GLOBAL, BEAM, DIFFUSE, LIGHTS, HOUR_S = 3600, STEP_MOST_S = 3 * HOUR_S };
enum { EPW_GLOBAL_COLUMN = 13, HEADER_ROWS_MOST = 100 };

/* Thermopiles read a little under zero at night. Bright clouds can add to the full sun. */
static const double LEAST_W_M2 = -50, MOST_W_M2 = 2000;

static const char *const LIGHT_NAMES[LIGHTS] = {
    "ghi|global|g(h)|global_horizontal|global_horizontal_irradiance|irradiance|global_irradiance|"
    "global_radiation|shortwave_radiation|solar_radiation|radiation|iswr|kdown|swdown|dw_solar|g",
    "dni|gb(n)|direct_normal|direct_normal_irradiance|bni|direct_n|direct|beam",
    "dhi|gd(h)|diffuse|diffuse_horizontal|diffuse_horizontal_irradiance|diffuse_radiation|dif",
};
static const char TIME_NAMES[] =
    "time|timestamp|datetime|date_time|time_utc|utc|local_time|period_start|period_end";

struct weather_reader {
    struct weather *weather;
    const struct rows *rows;
    struct weather_clock clock;
    bool epw, pvgis;
    int first_row, date_column, time_column, columns[LIGHTS];
    double shift_s; /* from a time as it is written to UTC, and for EPW and PVGIS to the middle */
    int epw_per_hour;
    double zone_day; /* the offsets of the zone before and after this day are kept */
    int offsets_s[2];
    double last_s; /* the row before's time, as written */
};

static bool is_leap(int year)
{
    return year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
}

static struct tm calendar_of(double unix_s)
{
    const time_t whole_s = (time_t)floor(unix_s);
    struct tm date = { 0 };
    gmtime_r(&whole_s, &date);
    return date;
}

double weather_in_year(double unix_s, int year)
{
    struct tm date = calendar_of(unix_s);
    date.tm_year = year - 1900;
    date.tm_mday -= date.tm_mon == 1 && date.tm_mday == 29 && !is_leap(year);
    return (double)timegm(&date) + (unix_s - floor(unix_s));
}

/* The number after a label in the file's heading, or NaN. */
static double labelled(const struct rows *rows, const char *label)
{
    const char *at = g_strstr_len(rows->text, 4096, label);
    double value = NAN;
    if (!at)
        return NAN;
    at += strlen(label);
    return number_scan(at + strspn(at, " \t,;\""), &value) && fabs(value) <= 360 ? value : NAN;
}

/* A unit in brackets may follow the name. Earlier names win. */
static int column_named(const struct rows *rows, int row, const char *names)
{
    int best = -1, best_place = INT_MAX;
    for (int column = 0; column < rows->at[row].count; column++) {
        char name[64];
        g_strlcpy(name, rows_cell(rows, row, column), sizeof name);
        struct suggestion unused = suggestion_for(name);
        int place = find_word(names, name, &unused);
        name[strcspn(name, "([")] = '\0';
        place = place ? place : find_word(names, g_strstrip(name), &unused);
        if (place && place < best_place) {
            best = column;
            best_place = place;
        }
    }
    return best;
}

/* An EPW row is the mean of the span that ends at its time, in local standard time. PVGIS writes
 * its EPW files in UTC whatever zone they name, with an offset to the moment that it measured. */
static bool lay_out_epw(struct weather_reader *reader, struct error *error)
{
    const struct rows *rows = reader->rows;
    double zone_h = 0, per_hour = 1;
    if (!rows_number(rows, 0, 6, &reader->weather->latitude_deg, error) ||
        !rows_number(rows, 0, 7, &reader->weather->longitude_deg, error) ||
        !rows_number(rows, 0, 8, &zone_h, error))
        return false;
    int row = 0;
    while (row < rows->count && !names_match(rows_cell(rows, row, 0), "DATA PERIODS"))
        row++;
    if (row == rows->count || !rows_number(rows, row, 2, &per_hour, NULL) || per_hour < 1 ||
        per_hour > 60 || fabs(zone_h) > 14)
        return fail(error,
                    "%s: an EPW file needs a time zone in its LOCATION line, and a DATA PERIODS "
                    "line with 1 to 60 rows an hour. Download it again.",
                    rows->name);
    const double offset_h = labelled(rows, "Irradiance Time Offset (h):");
    reader->first_row = row + 1;
    reader->epw_per_hour = (int)per_hour;
    reader->shift_s = HOUR_S * (isnan(offset_h) ? -zone_h - 0.5 / per_hour : offset_h);
    for (int i = 0; i < LIGHTS; i++)
        reader->columns[i] = EPW_GLOBAL_COLUMN + i;
    return true;
}

/* A PVGIS row is a moment in UTC, a stated offset after its time. */
static void lay_out_pvgis(struct weather_reader *reader)
{
    const double offset_h = labelled(reader->rows, "Irradiance Time Offset (h):");
    reader->weather->latitude_deg = labelled(reader->rows, "Latitude (decimal degrees):");
    reader->weather->longitude_deg = labelled(reader->rows, "Longitude (decimal degrees):");
    reader->shift_s = isnan(offset_h) ? 0 : offset_h * HOUR_S;
    reader->clock = (struct weather_clock){ "Z", STAMP_MIDDLE };
}

static bool find_columns(struct weather_reader *reader, int row)
{
    const struct rows *rows = reader->rows;
    for (int i = 0; i < LIGHTS; i++)
        reader->columns[i] = column_named(rows, row, LIGHT_NAMES[i]);
    /* A PVGIS series of G(i) is global light only when its plane is level. */
    if (reader->columns[GLOBAL] == rows_find_column(rows, row, "G(i)") &&
        labelled(rows, "Slope:") != 0)
        reader->columns[GLOBAL] = -1;
    reader->date_column = column_named(rows, row, "date");
    reader->time_column = column_named(rows, row, TIME_NAMES);
    if (reader->time_column < 0) {
        reader->time_column = max_int(reader->date_column, 0);
        reader->date_column = -1;
    }
    return rows->at[row].count > 1 &&
           (reader->columns[GLOBAL] >= 0 ||
            (reader->columns[BEAM] >= 0 && reader->columns[DIFFUSE] >= 0));
}

static bool lay_out_table(struct weather_reader *reader, struct error *error)
{
    const struct rows *rows = reader->rows;
    int row = 0;
    while (row < min_int(rows->count, HEADER_ROWS_MOST) && !find_columns(reader, row))
        row++;
    if (row == min_int(rows->count, HEADER_ROWS_MOST))
        return fail(error,
                    "%s has no column of sunlight on level ground. Give an EPW file, a PVGIS "
                    "typical year, or a table headed time,ghi with dni and dhi if you have them.",
                    rows->name);
    const bool units = row + 1 < rows->count && reader->columns[GLOBAL] >= 0 &&
                       strstr(rows_cell(rows, row + 1, reader->columns[GLOBAL]), "W/m");
    reader->first_row = row + 1 + units;
    char *heading = g_ascii_strdown(rows_cell(rows, row, reader->time_column), -1);
    if (strstr(heading, "utc"))
        reader->clock.zone = "Z";
    if (!reader->clock.stamp)
        reader->clock.stamp = strstr(heading, "end")     ? STAMP_END
                              : strstr(heading, "start") ? STAMP_START
                                                         : STAMP_MIDDLE;
    g_free(heading);
    const char *first = rows_cell(rows, min_int(row + 1, rows->count - 1), reader->time_column);
    reader->pvgis = strlen(first) == strlen("20180101:0000") && first[8] == ':';
    if (reader->pvgis)
        lay_out_pvgis(reader);
    return true;
}

static bool epw_time(const struct weather_reader *reader, int row, double *written_s,
                     struct error *error)
{
    double field[5];
    for (int i = 0; i < 5; i++)
        if (!rows_number(reader->rows, row, i, &field[i], error))
            return false;
    const int month = (int)clamp(field[1], 0, 13), day = (int)clamp(field[2], 0, 32);
    if (!g_date_valid_dmy((GDateDay)day, (GDateMonth)month, TYPICAL_YEAR) || field[3] < 1 ||
        field[3] > 24 || field[4] < 0 || field[4] > 60)
        return fail(error, "%s:%d: month %g, day %g, hour %g, minute %g is no time. Mend the row.",
                    reader->rows->name, reader->rows->at[row].line, field[1], field[2], field[3],
                    field[4]);
    struct tm date = { .tm_year = (int)clamp(field[0], 1, 9999) - 1900,
                       .tm_mon = month - 1,
                       .tm_mday = day };
    if (month == 2 && day == 29 && !is_leap(date.tm_year + 1900))
        date.tm_year = TYPICAL_YEAR - 1900;
    const double minutes = reader->epw_per_hour > 1 && field[4] > 0 ? field[4] : 60;
    /* A second short of the span's end keeps hour 24 in its own day. */
    *written_s = (double)timegm(&date) + (field[3] - 1) * HOUR_S + minutes * 60 - 1;
    return true;
}

/* The hour that a clock change repeats is told apart by the order of the rows. */
static bool leave_zone(struct weather_reader *reader, double *time_s, struct error *error)
{
    const double day = floor(*time_s / DAY_S);
    for (int i = 0; i < 2 && day != reader->zone_day; i++) {
        struct instant probe = { .unix_s = (day - 1 + 3 * i) * DAY_S };
        if (!instant_in_zone(&probe, reader->clock.zone, error))
            return false;
        reader->offsets_s[i] = probe.offset_s;
    }
    reader->zone_day = day;
    struct instant early = { *time_s - reader->offsets_s[0], .offset_s = reader->offsets_s[0] };
    if (reader->offsets_s[0] != reader->offsets_s[1] &&
        !instant_in_zone(&early, reader->clock.zone, error))
        return false;
    const bool fits = early.offset_s == reader->offsets_s[0] && !(early.unix_s <= reader->last_s);
    *time_s -= reader->offsets_s[!fits];
    return true;
}

/* "21.06.2024" and "2024/06/21" can each mean only one day, unlike "06/07/2024". */
static void make_date_iso(char *text)
{
    if (strlen(text) >= 10 && text[2] == '.' && text[5] == '.') {
        const char iso[10] = { text[6], text[7], text[8], text[9], '-',
                               text[3], text[4], '-',     text[0], text[1] };
        memcpy(text, iso, sizeof iso);
    } else if (strlen(text) >= 10 && text[4] == '/' && text[7] == '/')
        text[4] = text[7] = '-';
}

static bool table_time(struct weather_reader *reader, int row, double *written_s,
                       struct error *error)
{
    const struct rows *rows = reader->rows;
    const char *cell = rows_cell(rows, row, reader->time_column);
    char text[96];
    if (reader->pvgis && strlen(cell) > 8)
        g_snprintf(text, sizeof text, "%.8sT%.20s", cell, cell + 9);
    else if (reader->date_column >= 0 && strlen(cell) < strlen("2026-01-01T00:00"))
        g_snprintf(text, sizeof text, "%.40s %s", rows_cell(rows, row, reader->date_column), cell);
    else
        g_strlcpy(text, cell, sizeof text);
    make_date_iso(text);
    struct instant instant;
    if (!instant_parse(text, NULL, &instant, error)) {
        error->usage = false;
        return fail_at(error, "%s:%d: ", rows->name, rows->at[row].line);
    }
    *written_s = instant.unix_s;
    reader->weather->zone_assumed |= instant.zone_assumed && !reader->clock.zone;
    return !instant.zone_assumed || !reader->clock.zone || leave_zone(reader, written_s, error);
}

static bool read_light(const struct weather_reader *reader, int row, int column, float *w_m2,
                       struct error *error)
{
    const struct rows *rows = reader->rows;
    const char *cell = column < 0 ? "" : rows_cell(rows, row, column);
    struct suggestion unused = suggestion_for(cell);
    double value = NAN;
    *w_m2 = NAN;
    if (!*cell || !rows_number(rows, row, column, &value, error))
        return !*cell || find_word("nan|na|n/a|#n/a|null|none|-", cell, &unused);
    if (value == -99 || value <= -999 || (value >= 9999 && value < 10000))
        return true;
    *w_m2 = (float)clamp(value, 0, MOST_W_M2);
    return (value >= LEAST_W_M2 && value <= MOST_W_M2) ||
           fail(error,
                "%s:%d: %.40s is not sunlight in W/m2, which runs from 0 to %g. Convert the "
                "column, or leave the cell empty.",
                rows->name, rows->at[row].line, cell, MOST_W_M2);
}

/* Keeps rows without light too, as they show the step. */
static bool read_rows(struct weather_reader *reader, struct error *error)
{
    const struct rows *rows = reader->rows;
    struct weather *weather = reader->weather;
    for (int row = reader->first_row; row < rows->count; row++) {
        const char *first = rows_cell(rows, row, 0);
        if (reader->pvgis && g_ascii_isalpha(*first) && strchr(first, ':'))
            break; /* the legend under the table */
        if (reader->epw && rows->at[row].count < EPW_GLOBAL_COLUMN + LIGHTS)
            return fail(error, "%s:%d: the row ends before its sunlight. Mend it, or remove it.",
                        rows->name, rows->at[row].line);
        struct weather_record *record = &weather->records[weather->count++];
        if (!(reader->epw ? epw_time(reader, row, &record->middle_s, error)
                          : table_time(reader, row, &record->middle_s, error)) ||
            !read_light(reader, row, reader->columns[GLOBAL], &record->global, error) ||
            !read_light(reader, row, reader->columns[BEAM], &record->beam, error) ||
            !read_light(reader, row, reader->columns[DIFFUSE], &record->diffuse, error))
            return false;
        reader->last_s = record->middle_s;
    }
    return weather->count > 1 ||
           fail(error, "%s has under two rows of weather, so its step is unknown.", rows->name);
}

/* The first record that does not come after the one before it, or 0. */
static int first_out_of_order(const struct weather *weather, bool in_one_year)
{
    double last_s = -INFINITY;
    for (int i = 0; i < weather->count; i++) {
        const double own_s = weather->records[i].middle_s;
        const double time_s = in_one_year ? weather_in_year(own_s, TYPICAL_YEAR) : own_s;
        if (time_s <= last_s)
            return i;
        last_s = time_s;
    }
    return 0;
}

/* A typical year runs through the calendar once, with months from several years. */
static bool years_jump(const struct weather *weather)
{
    int jumps = 0;
    for (int i = 1; i < weather->count; i++)
        jumps +=
            fabs(weather->records[i].middle_s - weather->records[i - 1].middle_s) > 330 * DAY_S;
    return jumps > 2;
}

static int by_time(const void *a, const void *b)
{
    const struct weather_record *first = a, *second = b;
    return (first->middle_s > second->middle_s) - (first->middle_s < second->middle_s);
}

static bool put_in_order(const struct weather_reader *reader, struct error *error)
{
    struct weather *weather = reader->weather;
    const struct rows *rows = reader->rows;
    const bool meant_typical =
        (reader->epw && weather->count <= 8784 * reader->epw_per_hour) ||
        (reader->pvgis && rows_find_column(rows, reader->first_row - 1, "G(h)") >= 0) ||
        years_jump(weather);
    const bool one_round = first_out_of_order(weather, true) == 0;
    weather->typical = meant_typical && (one_round || first_out_of_order(weather, false));
    const int bad = first_out_of_order(weather, weather->typical);
    for (int i = 0; weather->typical && i < weather->count; i++)
        weather->records[i].middle_s = weather_in_year(weather->records[i].middle_s, TYPICAL_YEAR);
    bool newest_first = !weather->typical;
    for (int i = 1; i < weather->count; i++)
        newest_first &= weather->records[i].middle_s < weather->records[i - 1].middle_s;
    if (bad && !newest_first)
        return fail(error,
                    "%s:%d: its time is not after that of the row before. Sort the rows and remove "
                    "repeats, or pass --zone if the clocks went back.",
                    rows->name, rows->at[reader->first_row + bad].line);
    qsort(weather->records, (size_t)weather->count, sizeof *weather->records, by_time);
    return true;
}

/* The median, so that gaps do not count. */
static bool find_step(struct weather *weather, const char *name, struct error *error)
{
    const size_t count = (size_t)weather->count - 1;
    struct weather_record *steps = allocate(count, sizeof *steps, error);
    if (!steps)
        return false;
    for (size_t i = 0; i < count; i++)
        steps[i].middle_s = weather->records[i + 1].middle_s - weather->records[i].middle_s;
    qsort(steps, count, sizeof *steps, by_time);
    weather->step_s = steps[(count - 1) / 2].middle_s;
    free(steps);
    return (weather->step_s >= 1 && weather->step_s <= STEP_MOST_S) ||
           fail(error, "%s has rows %g hours apart. Give one for every second to every 3 hours.",
                name, weather->step_s / HOUR_S);
}

static bool keep_known(const struct weather_reader *reader, struct error *error)
{
    struct weather *weather = reader->weather;
    const double to_middle_s =
        reader->epw ? 1 : ((int)STAMP_MIDDLE - (int)reader->clock.stamp) * weather->step_s / 2;
    int kept = 0;
    for (int i = 0; i < weather->count; i++) {
        struct weather_record record = weather->records[i];
        record.middle_s += reader->shift_s + to_middle_s;
        if (!isnan(record.global) || !isnan(record.beam + record.diffuse))
            weather->records[kept++] = record;
    }
    weather->count = kept;
    return kept > 0 || fail(error, "%s has no row with a value for sunlight.", reader->rows->name);
}

bool weather_parse(struct weather *weather, const char *name, const char *text,
                   struct weather_clock clock, struct error *error)
{
    struct rows rows;
    *weather = (struct weather){ .latitude_deg = NAN, .longitude_deg = NAN };
    if (!rows_parse(name, text, &rows, error))
        return false;
    struct weather_reader reader = { weather, &rows, clock, .zone_day = NAN, .last_s = NAN };
    reader.epw = rows.count > 0 && strcmp(rows_cell(&rows, 0, 0), "LOCATION") == 0;
    weather->records = allocate((size_t)rows.count + 1, sizeof *weather->records, error);
    const bool ok = weather->records &&
                    (reader.epw ? lay_out_epw(&reader, error) : lay_out_table(&reader, error)) &&
                    read_rows(&reader, error) && put_in_order(&reader, error) &&
                    find_step(weather, name, error) && keep_known(&reader, error);
    rows_free(&rows);
    if (!ok) {
        free(weather->records);
        *weather = (struct weather){ 0 };
    }
    return ok;
}

bool weather_read(struct weather *weather, const char *path, struct weather_clock clock,
                  struct error *error)
{
    char *text = text_read(path, WEATHER_BYTES_MOST, error);
    const bool ok = text && weather_parse(weather, path, text, clock, error);
    free(text);
    return ok;
}
