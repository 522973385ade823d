/* A text table as rows of cells, however a person or a spreadsheet saved it.
 *
 * Cells lie between tabs, semicolons, commas, bars or blanks: whichever the table uses, or its
 * first line names as "sep=;". They may be quoted, and are trimmed. Blank rows, empty cells at a
 * row's end, columns that are empty at the start of every row, and lines that start with '#' are
 * dropped. Titles and headers are kept, since only the caller knows what its data looks like. */
#pragma once

#include "base/error.h"

struct row {
    int line; /* in the file, from 1 */
    int count;
    char **cells;
};

struct rows {
    char *name; /* of the file, for messages */
    int count;
    struct row *at;
    char separator;     /* ' ' for runs of blanks */
    bool decimal_comma; /* some number shows that a comma is the decimal mark */
    char *text;         /* the whole text as it came, comments included */
    char *cell_text;    /* what `at` points into */
    char **cells;
};

/* On failure there is nothing to free. `text` is as base/text.h returns it. */
bool rows_read(const char *path, size_t most_bytes, struct rows *rows, struct error *error);
bool rows_parse(const char *name, const char *text, struct rows *rows, struct error *error);
void rows_free(struct rows *rows);

/* "" for a column that the row does not have. */
const char *rows_cell(const struct rows *rows, int row, int column);

/* With a decimal point or comma. The error names file, line and cell, and may be NULL. */
bool rows_number(const struct rows *rows, int row, int column, double *value, struct error *error);

/* The first row with at least this many numbers, or rows->count. The header, if there is one, is
 * the row before it. */
int rows_first_numeric(const struct rows *rows, int numbers);

/* The column whose cell in `row` is this name, as names_match() sees it, or -1. */
int rows_find_column(const struct rows *rows, int row, const char *name);

/* The column of the first of `names` that `row` has, or -1. The list ends with NULL. "mapX",
 * "map_x" and "Map X (m)" are all "mapx". */
int rows_find_heading(const struct rows *rows, int row, const char *const *names);
