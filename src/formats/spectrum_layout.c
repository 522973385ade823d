#include "formats/spectrum_layout.h"

#include <glib.h>
#include <string.h>
#include <strings.h>

#include "base/maths.h"
#include "base/suggest.h"
#include "optics/spectrum/air_spectrum.h"

static bool is_number(const struct rows *rows, int row, int column)
{
    double value = 0;
    return rows_number(rows, row, column, &value, NULL);
}

static int axis_column(const struct rows *rows, int row)
{
    for (int column = 0; row >= 0 && column < rows->at[row].count; column++)
        if (heads_spectral_axis(rows->at[row].cells[column]))
            return column;
    return -1;
}

/* Two numbers or more and, unless a header is above, no more words than a label needs. */
static bool holds_data(const struct rows *rows, int row)
{
    int numbers = 0, words = 0;
    for (int column = 0; column < rows->at[row].count; column++) {
        const bool number = is_number(rows, row, column);
        numbers += number;
        words += !number && !cell_is_missing(rows->at[row].cells[column]);
    }
    return numbers >= 2 && (words <= 1 || axis_column(rows, row - 1) >= 0) &&
           axis_column(rows, row) < 0;
}

bool cell_is_missing(const char *cell)
{
    static const char *const MARKS[] = { "", "-", "NaN", "NA", "N/A", "#N/A", "null" };
    for (size_t i = 0; i < COUNT_OF(MARKS); i++)
        if (strcasecmp(cell, MARKS[i]) == 0)
            return true;
    return false;
}

/* A row of units may lie between the names and the data. */
static int find_header(const struct rows *rows, int first)
{
    const int above = first - 1;
    const int axis = axis_column(rows, above - 1);
    const bool two_rows =
        axis >= 0 && rows->at[above - 1].count >= max_int(2, rows->at[first].count) &&
        (axis_column(rows, above) == axis ||
         (axis_column(rows, above) < 0 && cell_is_missing(rows_cell(rows, above, axis))));
    const int header = two_rows ? above - 1 : above;
    if (header < 0 || rows->at[header].count < 2)
        return -1;
    /* Between blanks, a name of two words would shift all that follow it. */
    return rows->separator != ' ' || rows->at[header].count == rows->at[first].count ? header : -1;
}

bool column_is_text(const struct rows *rows, int first, int column)
{
    for (int row = first; row < rows->count; row++)
        if (is_number(rows, row, column))
            return false;
    return true;
}

/* Beside several columns of values, words are only notes. */
static int find_label(const struct rows *rows, int header, int first)
{
    const int band =
        max_int(rows_find_column(rows, header, "band"), rows_find_column(rows, header, "channel"));
    if (band >= 0 && rows->at[first].count > 2)
        return band;
    int label = -1, numbers = 0;
    for (int column = min_int(rows->at[first].count, SPECTRA_MOST) - 1; column >= 0; column--) {
        const char *cell = rows_cell(rows, first, column);
        if (!column_is_text(rows, first, column))
            numbers++;
        else if (!cell_is_missing(cell) &&
                 (column == 0 || strcmp(cell, rows_cell(rows, first + 1, column)) == 0))
            label = column;
    }
    return numbers == 2 || label == 0 ? label : -1;
}

static size_t bytes_before_line(const char *text, int line)
{
    const char *at = text;
    for (int skipped = 1; skipped < line && *at; skipped++) {
        at += strcspn(at, "\n");
        at += *at == '\n';
    }
    return (size_t)(at - text);
}

static bool find_units(const struct rows *rows, struct spectrum_layout *layout, struct error *error)
{
    const char *heading = rows_cell(rows, layout->header, layout->axis);
    const size_t preamble = bytes_before_line(rows->text, rows->at[layout->first].line);
    double least = INFINITY, greatest = 0;
    for (int row = layout->first; row < layout->end; row++) {
        double value = 0;
        if (!rows_number(rows, row, layout->axis, &value, error))
            return false;
        least = fmin(least, value);
        greatest = fmax(greatest, value);
    }
    layout->unit = spectral_unit_named(heading, strlen(heading), false);
    if (!layout->unit)
        layout->unit = spectral_unit_named(rows->text, preamble, false);
    if (!layout->unit)
        layout->unit = spectral_unit_of_range(least, greatest, heads_spectral_axis(heading));
    if (!layout->unit)
        return fail(error,
                    "%s:%d: %g to %g could be nanometres or wavenumbers. Head that column with nm, "
                    "um or cm-1.",
                    rows->name, rows->at[layout->first].line, least, greatest);
    layout->density_unit = spectral_unit_named(rows->text, preamble, true);
    if (!layout->density_unit)
        layout->density_unit = layout->unit;
    if (memmem(rows->text, preamble, "mW", 2))
        layout->irradiance_scale *= 1e-3;
    else if (memmem(rows->text, preamble, "uW", 2) || memmem(rows->text, preamble, "\u00b5W", 3) ||
             memmem(rows->text, preamble, "\u03bcW", 3))
        layout->irradiance_scale *= 1e-6;
    if (memmem(rows->text, preamble, "cm2", 3) || memmem(rows->text, preamble, "cm^2", 4) ||
        memmem(rows->text, preamble, "cm-2", 4))
        layout->irradiance_scale *= 1e4;
    return true;
}

static bool is_among(const char *cell, const char *words)
{
    struct suggestion unused = suggestion_for("");
    return find_word(words, cell, &unused);
}

/* Whole numbers that rise: by one if `strictly`, and else with gaps where rows were taken out. */
static bool counts_rows(const struct rows *rows, int first, int column, bool strictly)
{
    double last = NAN, value = 0;
    for (int row = first; row < rows->count; row++, last = value)
        if (!rows_number(rows, row, column, &value, NULL) || value != floor(value) ||
            value <= last || (strictly && value > last + 1))
            return false;
    return true;
}

bool column_is_index(const struct rows *rows, int header, int first, int column)
{
    const char *heading = rows_cell(rows, header, column);
    if (header >= 0 && !*heading && axis_column(rows, header) >= 0)
        return counts_rows(rows, first, column, column > axis_column(rows, header));
    return is_among(heading,
                    "index|id|fid|no|no.|nr|n|#|row|x|...1|unnamed: 0|sample|band|channel") &&
           column != axis_column(rows, header) && counts_rows(rows, first, column, true);
}

/* R and pandas number their rows. R's write.table() gives the numbers no cell in the header. */
static void drop_row_numbers(struct rows *rows, int first)
{
    const int above = first - 1, count = rows->at[first].count;
    const bool headed = axis_column(rows, above) >= 0;
    const bool shifted = headed && rows->at[above].count == count - 1;
    double second = 0;
    /* No fraction or percentage is so large, so it must be the wavelength. */
    const bool bare =
        (shifted || !headed) && rows_number(rows, first, 1, &second, NULL) && second > 250;
    if (count < 3 || !(bare || shifted ? counts_rows(rows, first, 0, !bare)
                                       : headed && column_is_index(rows, above, first, 0)))
        return;
    for (int row = above >= 0 && rows->at[above].count == count ? above : first; row < rows->count;
         row++) {
        rows->at[row].cells++;
        rows->at[row].count--;
    }
}

/* A sign or word for the unit, and not a figure in a name such as "grey 18%". */
static bool says_percent(const char *text)
{
    static const char *const MARKS[] = { "%", "percent", "per cent", "pct" };
    for (size_t i = 0; i < COUNT_OF(MARKS); i++)
        for (const char *at = text; (at = strcasestr(at, MARKS[i])); at++) {
            const char *before = at > text && at[-1] == ' ' ? at - 1 : at;
            if ((before == text || !g_ascii_isdigit(before[-1]) || strstr(text, "0-100")) &&
                !strcasestr(at, "percentile"))
                return true;
        }
    return false;
}

/* As in "Y Units: Reflectance (percent)". A "%" that starts a line is a comment's. */
static bool notes_say_percent(const struct rows *rows, const struct spectrum_layout *layout)
{
    const int end = rows->at[layout->header >= 0 ? layout->header : layout->first].line;
    g_autofree char *notes =
        g_ascii_strdown(rows->text, (gssize)bytes_before_line(rows->text, end));
    for (char *rest = notes, *line; (line = strsep(&rest, "\n"));) {
        line += strspn(line, "%# ");
        const bool names_values = strstr(line, "unit") || strstr(line, "reflect") ||
                                  strstr(line, "transmi") || strstr(line, "respons") ||
                                  strstr(line, "values") ||
                                  (layout->columns == 2 && heads_spectral_axis(line));
        if (names_values && says_percent(line))
            return true;
    }
    return false;
}

bool column_is_percent(const struct rows *rows, const struct spectrum_layout *layout, int column)
{
    for (int row = layout->header; row >= 0 && row < layout->first; row++)
        if (says_percent(rows_cell(rows, row, column)))
            return true;
    return layout->all_percent;
}

bool layout_of_table(struct rows *rows, struct spectrum_layout *layout, struct error *error)
{
    int first = 0;
    while (first < rows->count && !holds_data(rows, first))
        first++;
    if (first == rows->count)
        return fail(error,
                    "%s:%d: no row holds a wavelength and a value. A spectrum is a table of them.",
                    rows->name, rows->count ? rows->at[rows->count - 1].line : 1);
    drop_row_numbers(rows, first);
    const int label = find_label(rows, find_header(rows, first), first);
    /* Rows that only start with a wavelength are faulty or empty data, not titles. */
    while (first > 0 && is_number(rows, first - 1, label == 0) &&
           rows->at[first - 1].count <= rows->at[first].count)
        first--;
    const int header = find_header(rows, first);
    const int axis = axis_column(rows, header);
    *layout = (struct spectrum_layout){
        .header = header,
        .first = first,
        .end = rows->count,
        .columns = max_int(rows->at[first].count, header < 0 ? 2 : rows->at[header].count),
        .axis = axis >= 0 && axis != label ? axis : label == 0,
        .label = label,
        .only = -1,
        .irradiance_scale = 1,
        .path_km = 1,
    };
    layout->all_percent = notes_say_percent(rows, layout);
    return find_units(rows, layout, error);
}

/* Some tools comment a tape7's other lines out with "%", which may stand as a cell. */
static int comment_cells(const struct rows *rows, int row)
{
    return strcmp(rows_cell(rows, row, 0), "%") == 0;
}

int tape7_header(const struct rows *rows)
{
    for (int row = 0; row < min_int(rows->count, 100); row++) {
        const int start = comment_cells(rows, row);
        const char *second = rows_cell(rows, row, start + 1);
        if (strcmp(rows_cell(rows, row, start), "FREQ") == 0 &&
            (strncmp(second, "TOT", 3) == 0 || strcmp(second, "COMBIN") == 0 ||
             strcmp(second, "TRANS") == 0))
            return row;
    }
    return -1;
}

/* Five rows above the header stand both ends' altitudes, the zenith angle and the range. */
static double tape7_path_km(const struct rows *rows, int header)
{
    const int row = header - 5;
    const int start = comment_cells(rows, row);
    double from_km = 0, to_km = 0, range_km = 0;
    if (!rows_number(rows, row, start, &from_km, NULL) ||
        !rows_number(rows, row, start + 1, &to_km, NULL) ||
        !rows_number(rows, row, start + 3, &range_km, NULL) || range_km < 0)
        return 0;
    const double rise_km = fabs(to_km - from_km);
    /* The gases count as an even layer on the ground, which a high path leaves. */
    return rise_km > GAS_COLUMN_KM ? GAS_COLUMN_KM * range_km / rise_km : range_km;
}

static bool find_tape7_sun(const struct rows *rows, int header, struct spectrum_layout *layout,
                           struct error *error)
{
    const int start = comment_cells(rows, header);
    const int column =
        max_int(rows_find_column(rows, header, "TOA_SUN"), rows_find_column(rows, header, "SOLAR"));
    if (column < 0)
        return fail(error,
                    "%s:%d: this tape7 has no TOA_SUN or SOLAR column to take sunlight from.",
                    rows->name, rows->at[header].line);
    if (rows->at[layout->first].count != rows->at[header].count - start)
        return fail(error,
                    "%s:%d: some columns are blank, so the sun's cannot be told. Fill them with 0.",
                    rows->name, rows->at[layout->first].line);
    layout->only = column - start;
    return true;
}

bool layout_of_tape7(const struct rows *rows, enum spectral_quantity quantity,
                     struct spectrum_layout *layout, struct error *error)
{
    const int header = tape7_header(rows);
    const int first = header + 1 + (strcmp(rows_cell(rows, header + 1, 0), "CM-1") == 0);
    int end = first;
    while (end < rows->count && !strstr(rows_cell(rows, end, comment_cells(rows, end)), "-9999"))
        end++;
    if (end >= rows->count || end == first)
        return fail(error, "%s:%d: this tape7 is cut short: it needs rows, and then -9999.",
                    rows->name, rows->at[rows->count - 1].line);
    *layout = (struct spectrum_layout){
        .header = -1,
        .first = first,
        .end = end,
        .columns = rows->at[first].count,
        .label = -1,
        .only = 1,
        .unit = UNIT_WAVENUMBER,
        .density_unit = UNIT_WAVENUMBER,
        .irradiance_scale = 1e4,
        .path_km = tape7_path_km(rows, header),
    };
    if (quantity == QUANTITY_IRRADIANCE)
        return find_tape7_sun(rows, header, layout, error);
    return quantity == QUANTITY_TRANSMITTANCE ||
           fail(error, "%s:%d: a MODTRAN tape7 gives an atmosphere or sunlight, not this.",
                rows->name, rows->at[header].line);
}
