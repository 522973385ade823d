#include "analysis/sun/spreadsheet.h"

#include <math.h>
#include <string.h>
#include <strings.h>

bool spreadsheet_is_named(const char *path)
{
    const char *dot = strrchr(path, '.');
    return dot && strcasecmp(dot, ".csv") == 0;
}

bool spreadsheet_open(struct spreadsheet *sheet, const char *path, const char *json_key,
                      FILE *screen, struct error *error)
{
    *sheet = (struct spreadsheet){ .screen = screen, .file = json_key ? NULL : screen };
    if (path) {
        sheet->file = output_open(&sheet->output, path, error);
        if (!sheet->file)
            return false;
    }
    if (json_key) {
        sheet->root = json_object_new_object();
        sheet->rows = json_put_array(sheet->root, json_key);
    }
    return true;
}

bool spreadsheet_close(struct spreadsheet *sheet, bool complete, struct error *error)
{
    if (sheet->file && sheet->file != sheet->screen)
        complete = output_close(&sheet->output, sheet->file, complete, error) && complete;
    if (sheet->root && complete)
        json_print(sheet->screen, sheet->root);
    else
        json_object_put(sheet->root);
    return complete;
}

void spreadsheet_head(struct spreadsheet *sheet, const char *const *columns)
{
    sheet->columns = columns;
    for (; sheet->file && *columns; columns++)
        fprintf(sheet->file, "%s%c", *columns, columns[1] ? ',' : '\n');
}

static json_object *row_of(struct spreadsheet *sheet)
{
    if (sheet->column == 0)
        sheet->row = json_put_object(sheet->rows, NULL);
    return sheet->row;
}

static void end_cell(struct spreadsheet *sheet)
{
    sheet->column = sheet->columns[sheet->column + 1] ? sheet->column + 1 : 0;
    if (sheet->file)
        fputc(sheet->column ? ',' : '\n', sheet->file);
}

static void write_text(FILE *file, const char *text)
{
    const char first = text[strspn(text, " \t\r\n")];
    const bool formula = first && strchr("=+-@", first);
    if (!formula && !strpbrk(text, ",;\"\t\r\n")) {
        fputs(text, file);
        return;
    }
    fputs(formula ? "\"'" : "\"", file);
    for (; *text; text++) {
        if (*text == '"')
            fputc('"', file);
        fputc(*text, file);
    }
    fputc('"', file);
}

void spreadsheet_text(struct spreadsheet *sheet, const char *text)
{
    if (sheet->root)
        json_put_text(row_of(sheet), sheet->columns[sheet->column], text);
    if (sheet->file && text)
        write_text(sheet->file, text);
    end_cell(sheet);
}

void spreadsheet_number(struct spreadsheet *sheet, double value, int decimals)
{
    const double scale = pow(10, decimals), rounded = round(value * scale) / scale + 0.0;
    if (sheet->root)
        json_put_number(row_of(sheet), sheet->columns[sheet->column], rounded);
    if (sheet->file && !isnan(value))
        fprintf(sheet->file, "%.*f", decimals, rounded);
    end_cell(sheet);
}
