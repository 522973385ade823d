/* A table for a spreadsheet, as CSV in a file or on standard output, or for a script as JSON. */
#pragma once

#include "base/json.h"
#include "base/output.h"

struct sheet {
    struct output output;
    FILE *file;                     /* NULL when only JSON is wanted */
    json_object *root, *rows, *row; /* NULL without JSON */
    const char *const *columns;
    int column;
};

/* Whether a path ends in .csv. */
bool sheet_is_named(const char *path);

/* With a `json_key`, the rows are printed as JSON under it. Otherwise a NULL path prints CSV. */
bool sheet_open(struct sheet *sheet, const char *path, const char *json_key, struct error *error);
bool sheet_close(struct sheet *sheet, bool complete, struct error *error);

/* The names end with NULL, and must outlive the sheet. Cells then fill each row from the left. */
void sheet_head(struct sheet *sheet, const char *const *columns);

/* No spreadsheet will take it for a formula. NULL and NaN leave a cell empty. */
void sheet_text(struct sheet *sheet, const char *text);
void sheet_number(struct sheet *sheet, double value, int decimals);
