#include "formats/spectrum_file.h"

#include <glib.h>
#include <stdio.h>
#include <string.h>

#include "base/maths.h"
#include "base/number.h"
#include "formats/spectrum_layout.h"

#define SHORTEST_UM 0.01
#define LONGEST_UM 1e4
#define DELETED_BELOW (-1e30) /* the USGS library marks bad channels so */

struct spectrum_reader {
    const struct rows *rows;
    struct spectrum_layout layout;
    enum spectral_quantity quantity;
    struct spectra *spectra;
    struct error *error;
    bool in_percent[SPECTRA_MOST]; /* by the file's own word */
};

static bool is_value_column(const struct spectrum_layout *layout, int column)
{
    return layout->only >= 0 ? column == layout->only
                             : column != layout->axis && column != layout->label;
}

static bool keeps_order(const struct spectrum *spectrum, double wavelength_um)
{
    if (spectrum->count < 2)
        return true;
    const struct band so_far = spectrum_extent(spectrum);
    return (so_far.high_um - so_far.low_um) * (wavelength_um - so_far.high_um) >= 0;
}

static const char *fault_in_value(enum spectral_quantity quantity, double value, bool percent)
{
    if (quantity == QUANTITY_IRRADIANCE)
        return value < 0 ? "is negative" : value > 1e12 ? "is too large" : NULL;
    if (fabs(value) > 250)
        return "is neither a fraction nor a percentage";
    /* Noise takes a measurement a little below zero, and colour responses go there by design. */
    return quantity != QUANTITY_RESPONSE && value < (percent ? -5 : -0.05) ? "is negative" : NULL;
}

static bool take_value(struct spectrum_reader *reader, int row, int column,
                       struct spectrum *spectrum)
{
    const struct rows *rows = reader->rows;
    const struct spectrum_layout *layout = &reader->layout;
    const char *cell = rows_cell(rows, row, column);
    double place = 0, value = 0;
    if (cell_is_missing(cell))
        return true;
    if (!rows_number(rows, row, layout->axis, &place, reader->error) ||
        !rows_number(rows, row, column, &value, reader->error))
        return false;
    if (value < DELETED_BELOW)
        return true;
    const int line = rows->at[row].line;
    const double um = place > 0 ? micrometres_from(place, layout->unit) : 0;
    if (um < SHORTEST_UM || um > LONGEST_UM)
        return fail(reader->error, "%s:%d: %g is no wavelength of light in this column's unit.",
                    rows->name, line, place);
    if (!keeps_order(spectrum, um))
        return fail(reader->error, "%s:%d: %g is out of order. Sort the rows by wavelength.",
                    rows->name, line, place);
    const bool percent =
        reader->quantity != QUANTITY_IRRADIANCE && column_is_percent(rows, layout, column);
    const char *fault = fault_in_value(reader->quantity, value, percent);
    if (fault)
        return fail(reader->error, "%s:%d: the value %s %s.", rows->name, line, cell, fault);
    if (reader->quantity == QUANTITY_IRRADIANCE)
        value *= layout->irradiance_scale * units_per_micrometre(layout->density_unit, um);
    else if (reader->quantity != QUANTITY_RESPONSE)
        value = fmax(value, 0);
    reader->in_percent[spectrum - reader->spectra->at] = percent;
    return spectrum_append(spectrum, um, value, reader->error);
}

static struct spectrum *add_spectrum(const struct spectrum_reader *reader, int row,
                                     const char *name)
{
    char number[16];
    snprintf(number, sizeof number, "%d", reader->spectra->count + 1);
    struct spectrum *added = spectra_add(reader->spectra, *name ? name : number, reader->error);
    if (!added)
        error_prefix(reader->error, "%s:%d: ", reader->rows->name, reader->rows->at[row].line);
    return added;
}

static bool take_column(struct spectrum_reader *reader, int column)
{
    const struct spectrum_layout *layout = &reader->layout;
    struct spectrum *spectrum =
        add_spectrum(reader, layout->first, rows_cell(reader->rows, layout->header, column));
    for (int row = layout->first; spectrum && row < layout->end; row++)
        if (!take_value(reader, row, column, spectrum))
            return false;
    return spectrum != NULL;
}

static bool take_labelled_rows(struct spectrum_reader *reader, int column)
{
    for (int row = reader->layout.first; row < reader->layout.end; row++) {
        char label[SPECTRUM_NAME_BYTES];
        snprintf(label, sizeof label, "%s", rows_cell(reader->rows, row, reader->layout.label));
        if (!*label)
            return fail(reader->error, "%s:%d: column %d must name the row's spectrum.",
                        reader->rows->name, reader->rows->at[row].line, reader->layout.label + 1);
        struct spectrum *spectrum = spectra_find(reader->spectra, label);
        if (!spectrum)
            spectrum = add_spectrum(reader, row, label);
        if (!spectrum || !take_value(reader, row, column, spectrum))
            return false;
    }
    return true;
}

/* A column of words is skipped, but one of cells such as "1.5 %" holds values. */
static bool holds_notes(const struct rows *rows, int first, int column)
{
    double value = 0;
    const char *unit = number_scan(rows_cell(rows, first, column), &value);
    return column_is_text(rows, first, column) &&
           (!unit || strlen(unit) > 8 || strpbrk(unit, "0123456789"));
}

static bool take_all(struct spectrum_reader *reader)
{
    const struct rows *rows = reader->rows;
    const struct spectrum_layout *layout = &reader->layout;
    for (int row = layout->first; row < layout->end; row++)
        if (rows->at[row].count > layout->columns && layout->only < 0)
            return fail(reader->error,
                        "%s:%d: this row has %d cells, but the table has %d columns.", rows->name,
                        rows->at[row].line, rows->at[row].count, layout->columns);
    for (int column = 0; column < layout->columns; column++) {
        if (column > SPECTRA_MOST)
            return fail(reader->error, "%s:%d: a file may hold at most %d spectra.", rows->name,
                        rows->at[layout->first].line, SPECTRA_MOST);
        if (!is_value_column(layout, column) || holds_notes(rows, layout->first, column) ||
            column_is_index(rows, layout->header, layout->first, column))
            continue;
        if (layout->label >= 0)
            return take_labelled_rows(reader, column);
        if (!take_column(reader, column))
            return false;
    }
    return true;
}

static void make_rising(struct spectrum *spectrum)
{
    const struct band extent = spectrum_extent(spectrum);
    for (size_t i = 0; extent.low_um > extent.high_um && i < spectrum->count / 2; i++) {
        const struct spectral_point swapped = spectrum->points[i];
        spectrum->points[i] = spectrum->points[spectrum->count - 1 - i];
        spectrum->points[spectrum->count - 1 - i] = swapped;
    }
}

/* Takes out a few values above `most` that leap from their neighbours, as bad channels do. */
static void drop_spikes(struct spectrum *spectrum, double most)
{
    struct spectral_point *points = spectrum->points;
    size_t high = 0, kept = 0;
    for (size_t i = 0; i < spectrum->count; i++) {
        high += points[i].value > most;
        const double one = points[i].value, other = points[i ? i - 1 : 0].value;
        if ((one > most) != (other > most) && fmax(one, other) < 2 * fmin(one, other))
            return;
    }
    if (spectrum->count < 3 || (high > 1 && high > spectrum->count / 10))
        return;
    for (size_t i = 0; i < spectrum->count; i++)
        if (points[i].value <= most)
            points[kept++] = points[i];
    spectrum->count = kept;
}

/* Each spectrum is judged by its own values alone. */
static void make_fraction(struct spectrum *spectrum, enum spectral_quantity quantity,
                          bool in_percent)
{
    /* Above any fraction: the eye's blue response reaches 2, and snow's reflectance 1.3. */
    const double most = quantity == QUANTITY_RESPONSE ? 2.5 : 1.5;
    /* A narrow band in percent is itself a spike. */
    if (!in_percent && (quantity != QUANTITY_RESPONSE || spectrum_peak(spectrum) < 50))
        drop_spikes(spectrum, most);
    const double unit = in_percent || spectrum_peak(spectrum) > most ? 100 : 1;
    for (size_t i = 0; i < spectrum->count; i++)
        spectrum->points[i].value /= unit;
}

static bool finish(const struct spectrum_reader *reader)
{
    const struct spectra *spectra = reader->spectra;
    const char *name = reader->rows->name;
    const int line = reader->rows->at[reader->layout.first].line;
    if (!spectra->count)
        return fail(reader->error, "%s:%d: the table has no column of values.", name, line);
    for (struct spectrum *each = spectra->at; each < spectra->at + spectra->count; each++) {
        if (reader->quantity != QUANTITY_IRRADIANCE)
            make_fraction(each, reader->quantity, reader->in_percent[each - spectra->at]);
        if (each->count < 2 || spectrum_extent(each).low_um == spectrum_extent(each).high_um)
            return fail(reader->error, "%s:%d: spectrum \"%s\" needs values at two wavelengths.",
                        name, line, each->name);
        make_rising(each);
    }
    return true;
}

/* Scripts write the header as a comment. It is the one just above the first number. */
static void uncomment_header(char *text)
{
    char *above = NULL;
    for (char *line = text + strspn(text, " \t\n"); *line; line += strspn(line, " \t\n")) {
        const size_t length = strcspn(line, "\n");
        if (g_ascii_isdigit(*line) || *line == '.') {
            if (above && *above == '#' && heads_spectral_axis(above))
                *above = ' ';
            return;
        }
        if (above && *above != '#' && heads_spectral_axis(above))
            return;
        above = line;
        line += length;
    }
}

bool spectra_parse(const char *name, const char *text, enum spectral_quantity quantity,
                   struct spectra *spectra, struct error *error)
{
    struct rows rows;
    *spectra = (struct spectra){ 0 };
    g_autofree char *copy = g_strdup(text);
    uncomment_header(copy);
    if (!rows_parse(name, copy, &rows, error))
        return false;
    struct spectrum_reader reader = { &rows, .quantity = quantity, .spectra = spectra,
                                      .error = error };
    const bool laid_out = tape7_header(&rows) >= 0
                              ? layout_of_tape7(&rows, quantity, &reader.layout, error)
                              : layout_of_table(&rows, &reader.layout, error);
    const bool ok = laid_out && take_all(&reader) && finish(&reader);
    spectra->path_km = reader.layout.path_km;
    rows_free(&rows);
    return ok;
}
