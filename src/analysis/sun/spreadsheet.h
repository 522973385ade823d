/* A table for a spreadsheet, as CSV in a file or printed, or for a script as JSON. */
#pragma once

#include "base/json.h"
#include "base/output.h"

struct spreadsheet {
    struct output output;
    FILE *screen;                   /* where it is printed */
    FILE *file;                     /* NULL when only JSON is wanted */
    json_object *root, *rows, *row; /* NULL without JSON */
    const char *const *columns;
    int column;
};

/* Whether a path ends in .csv. */
bool spreadsheet_is_named(const char *path);

/* With a `json_key`, the rows are printed as JSON under it. Otherwise a NULL path prints CSV. */
bool spreadsheet_open(struct spreadsheet *sheet, const char *path, const char *json_key,
                      FILE *screen, struct error *error);
bool spreadsheet_close(struct spreadsheet *sheet, bool complete, struct error *error);

/* The names end with NULL, and must outlive the sheet. Cells then fill each row from the left. */
void spreadsheet_head(struct spreadsheet *sheet, const char *const *columns);

/* No spreadsheet will take it for a formula. NULL and NaN leave a cell empty. */
void spreadsheet_text(struct spreadsheet *sheet, const char *text);
void spreadsheet_number(struct spreadsheet *sheet, double value, int decimals);
