/* Where the spectra lie among a table's rows. */
#pragma once

#include "base/rows.h"
#include "formats/spectral_unit.h"
#include "optics/spectrum/spectrum.h"

struct spectrum_layout {
    int header;     /* the row that names the columns, or -1 */
    int first, end; /* the rows of data */
    int columns;
    int axis;  /* the column of wavelengths */
    int label; /* the column that says which spectrum a row belongs to, or -1 */
    int only;  /* the one column of values to read, or -1 for all */
    enum spectral_unit unit;
    enum spectral_unit density_unit; /* that an irradiance is given per */
    bool all_percent;                /* by the notes above the table */
    double irradiance_scale;         /* to W/m2 */
    double path_km;                  /* of a transmittance; 0 when a tape7 does not say */
};

/* Empty, or a word such as NaN. */
bool cell_is_missing(const char *cell);

/* Whether no row from `first` on has a number there. */
bool column_is_text(const struct rows *rows, int first, int column);

/* Whether it only numbers the rows. */
bool column_is_index(const struct rows *rows, int header, int first, int column);

/* Whether the file says so. */
bool column_is_percent(const struct rows *rows, const struct spectrum_layout *layout, int column);

/* Takes a first column of row numbers out of `rows`. */
bool layout_of_table(struct rows *rows, struct spectrum_layout *layout, struct error *error);

/* The row that heads the columns of a tape7, or -1 in any other file. */
int tape7_header(const struct rows *rows);
bool layout_of_tape7(const struct rows *rows, enum spectral_quantity quantity,
                     struct spectrum_layout *layout, struct error *error);
