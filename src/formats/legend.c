#include "formats/legend.h"

#include <glib.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/maths.h"
#include "base/rows.h"
#include "base/suggest.h"
#include "base/text.h"

enum { FILE_BYTES_MOST = 4 << 20, CLASS_NUMBER_MOST = 1 << 24 /* a float holds it exactly */ };

/* The products' own class numbers, each with the nearest built-in material. CORINE's rasters count
 * from 1 to 44, and its maps use three digits. */
static const struct {
    const char *product, *material;
    short numbers[24]; /* ended by 0 */
} PRODUCTS[] = {
    { "worldcover", "broadleaf", { 10 } },
    { "worldcover", "shrub", { 20, 100 } },
    { "worldcover", "grass", { 30 } },
    { "worldcover", "crop", { 40 } },
    { "worldcover", "urban", { 50 } },
    { "worldcover", "soil", { 60 } },
    { "worldcover", "snow", { 70 } },
    { "worldcover", "water", { 80 } },
    { "worldcover", "wetland", { 90, 95 } },
    { "nlcd", "water", { 11 } },
    { "nlcd", "snow", { 12 } },
    { "nlcd", "urban", { 22, 23, 24 } },
    { "nlcd", "rock", { 31 } },
    { "nlcd", "broadleaf", { 41, 43 } },
    { "nlcd", "conifer", { 42 } },
    { "nlcd", "shrub", { 51, 52, 73, 74 } },
    { "nlcd", "grass", { 21, 71, 72, 81 } },
    { "nlcd", "crop", { 82 } },
    { "nlcd", "wetland", { 90, 95 } },
    { "corine", "urban", { 1, 2, 3, 4, 5, 6, 111, 112, 121, 122, 123, 124 } },
    { "corine", "soil", { 7, 8, 9, 32, 33, 131, 132, 133, 333, 334 } },
    { "corine", "grass", { 10, 11, 18, 26, 141, 142, 231, 321 } },
    { "corine", "crop", { 12,  13,  14,  15,  16,  17,  19,  20,  21,  22,
                          211, 212, 213, 221, 222, 223, 241, 242, 243, 244 } },
    { "corine", "broadleaf", { 23, 25, 311, 313 } },
    { "corine", "conifer", { 24, 312 } },
    { "corine", "shrub", { 27, 28, 29, 322, 323, 324 } },
    { "corine", "sand", { 30, 331 } },
    { "corine", "rock", { 31, 332 } },
    { "corine", "snow", { 34, 335 } },
    { "corine", "wetland", { 35, 36, 37, 38, 39, 411, 412, 421, 422, 423 } },
    { "corine", "water", { 40, 41, 42, 43, 44, 511, 512, 521, 522, 523 } },
};

/* The place of the first class whose number is not below this one. */
static int class_place(const struct legend *legend, double number)
{
    int low = 0, high = legend->class_count;
    while (low < high) {
        const int middle = (low + high) / 2;
        if (legend->classes[middle].number < number)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

int legend_code(const struct legend *legend, double number)
{
    const int place = class_place(legend, number);
    return place < legend->class_count && legend->classes[place].number == number
               ? legend->classes[place].code
               : -1;
}

static int name_code(struct legend *legend, const char *name)
{
    char kept[LEGEND_NAME_BYTES];
    legend_copy_name(kept, name, strlen(name));
    for (int code = 0; code < legend->name_count; code++)
        if (names_match(legend->names[code], kept))
            return code;
    if (legend->name_count == LEGEND_NAMES_MOST)
        return -1;
    memcpy(legend->names[legend->name_count], kept, strlen(kept) + 1);
    return legend->name_count++;
}

bool legend_add(struct legend *legend, double number, const char *name, struct error *error)
{
    if (number != floor(number) || fabs(number) > CLASS_NUMBER_MOST)
        return fail(error, "%g is no class: give a whole number up to %d.", number,
                    CLASS_NUMBER_MOST);
    const int code = name_code(legend, name), earlier = legend_code(legend, number);
    if (code < 0 || legend->class_count == LEGEND_CLASSES_MOST)
        return fail(error, "a legend may have %d classes, with %d different materials among them.",
                    LEGEND_CLASSES_MOST, LEGEND_NAMES_MOST);
    if (earlier >= 0)
        return earlier == code || fail(error, "class %g is already \"%s\". List it once.", number,
                                       legend->names[earlier]);
    struct legend_class *place = &legend->classes[class_place(legend, number)];
    memmove(place + 1, place,
            (size_t)(legend->classes + legend->class_count++ - place) * sizeof *place);
    *place = (struct legend_class){ (int)number, code };
    return true;
}

static const char *const NAME_HEADINGS[] = { "material", "name", "label", NULL };

struct columns {
    int number, name;
    bool name_spans_cells;
};

static int headed_column(const struct rows *rows, int header, const char *const *headings)
{
    int column = -1;
    for (; header >= 0 && column < 0 && *headings; headings++)
        column = rows_find_column(rows, header, *headings);
    return column;
}

/* The first cell that is a number, or else the first that is neither a number nor a colour. */
static int first_column(const struct rows *rows, int row, bool numeric)
{
    for (int column = 0; column < rows->at[row].count; column++) {
        double value = 0;
        const char *cell = rows_cell(rows, row, column);
        if (*cell && *cell != '#' && rows_number(rows, row, column, &value, NULL) == numeric)
            return column;
    }
    return -1;
}

static struct columns find_columns(const struct rows *rows, int first)
{
    static const char *const NUMBER_HEADINGS[] = { "value", "class", "code", "id", NULL };

    const int header = first > 0 && rows->at[first - 1].count > 1 ? first - 1 : -1;
    struct columns columns = { headed_column(rows, header, NUMBER_HEADINGS),
                               headed_column(rows, header, NAME_HEADINGS), 0 };
    double value = 0;
    if (columns.number < 0 || columns.number == columns.name ||
        (!rows_number(rows, first, columns.number, &value, NULL) &&
         first_column(rows, first, true) >= 0))
        columns.number = max_int(0, first_column(rows, first, true));
    if (columns.name < 0)
        columns.name = first_column(rows, first, false);
    columns.name_spans_cells =
        header < 0 ? rows->separator == ' ' : columns.name + 1 >= rows->at[header].count;
    return columns;
}

/* A name with blanks or unquoted commas spans several cells, up to the next number. */
static void join_name(const struct rows *rows, int row, struct columns columns, char *name,
                      size_t size)
{
    int column = columns.name;
    size_t used = (size_t)snprintf(name, size, "%s", rows_cell(rows, row, column));
    double value = 0;
    while (columns.name_spans_cells && used < size && ++column < rows->at[row].count &&
           !rows_number(rows, row, column, &value, NULL))
        used += (size_t)snprintf(name + used, size - used, " %s", rows_cell(rows, row, column));
}

static bool take_row(struct legend *legend, const struct rows *rows, int row,
                     struct columns columns, struct error *error)
{
    char name[2 * LEGEND_NAME_BYTES];
    double number = 0;
    const int line = rows->at[row].line;
    if (columns.name < 0 || !*rows_cell(rows, row, columns.name))
        return fail(error, "%s:%d: this row names no material. Write rows such as \"42, conifer\".",
                    rows->name, line);
    if (!rows_number(rows, row, columns.number, &number, error))
        return false;
    join_name(rows, row, columns, name, sizeof name);
    return legend_add(legend, number, name, error) || fail_at(error, "%s:%d: ", rows->name, line);
}

/* A title may hold a year, so a row whose number is not in its first cell counts only if the
 * next row is alike. */
static int first_row(const struct rows *rows)
{
    for (int row = 0; row < rows->count; row++) {
        const int column = first_column(rows, row, true);
        if (column == 0 ||
            (column > 0 && (row + 1 == rows->count || first_column(rows, row + 1, true) > 0)))
            return row > 0 && headed_column(rows, row - 2, NAME_HEADINGS) >= 0 &&
                           headed_column(rows, row - 1, NAME_HEADINGS) < 0
                       ? row - 1 /* under a header, a row without a number is at fault */
                       : row;
    }
    return rows->count;
}

bool legend_parse(struct legend *legend, const char *file, const char *text, struct error *error)
{
    struct rows rows;
    if (!rows_parse(file, text, &rows, error))
        return false;
    const int first = first_row(&rows);
    bool ok = first < rows.count ||
              fail(error, "%s:%d: no row holds a class number. Write rows such as \"42, conifer\".",
                   file, rows.count ? rows.at[rows.count - 1].line : 1);
    const struct columns columns = ok ? find_columns(&rows, first) : (struct columns){ 0 };
    for (int row = first; ok && row < rows.count; row++)
        ok = take_row(legend, &rows, row, columns, error);
    rows_free(&rows);
    return ok;
}

static bool add_product(struct legend *legend, const char *product, struct error *error)
{
    for (size_t i = 0; i < COUNT_OF(PRODUCTS); i++)
        for (const short *number = PRODUCTS[i].numbers; *number; number++)
            if (names_match(product, PRODUCTS[i].product) &&
                !legend_add(legend, *number, PRODUCTS[i].material, error))
                return false;
    return true;
}

bool legend_load(struct legend *legend, const char *name_or_path, struct error *error)
{
    if (access(name_or_path, F_OK) != 0) {
        /* A recipe puts its own folder before the name. */
        const char *slash = strrchr(name_or_path, '/');
        return add_product(legend, slash ? slash + 1 : name_or_path, error) &&
               (legend->class_count > 0 ||
                fail(error, "the legend %s is neither a file nor worldcover, nlcd or corine.",
                     name_or_path));
    }
    g_autofree char *text = text_read(name_or_path, FILE_BYTES_MOST, error);
    return text && legend_parse(legend, name_or_path, text, error);
}
