#include "base/rows.h"

#include <glib.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "base/suggest.h"
#include "base/text.h"

static const char DIGITS[] = "0123456789";

static const char *next_line(const char *at)
{
    at += strcspn(at, "\n");
    return at + (*at == '\n');
}

/* A row that starts with a spreadsheet's error is faulty data, and must not be passed over. */
static bool is_comment(const char *line)
{
    static const char *const ERRORS[] = { "#DIV/0!", "#N/A",  "#NAME?", "#NULL!",
                                          "#NUM!",   "#REF!", "#VALUE!" };
    line += strspn(line, " \t\"");
    for (size_t i = 0; *line == '#' && i < sizeof ERRORS / sizeof *ERRORS; i++)
        if (strncmp(line, ERRORS[i], strlen(ERRORS[i])) == 0)
            return false;
    return *line == '#';
}

static bool has_cells(const char *line)
{
    return !is_comment(line) && !strchr("\n", line[strspn(line, " \t")]);
}

/* How many lines hold each mark outside quotes. */
struct mark_counts {
    int lines, tabs, semicolons, bars, commas;
    int spaced_decimals; /* lines such as "0,4  0,25" */
};

static void count_line(const char *line, struct mark_counts *counts)
{
    bool seen[256] = { false }, quoted = false, commas_in_numbers = true, blank_in_numbers = false;
    line += strspn(line, " \t");
    for (const char *at = line; *at && *at != '\n'; at++) {
        quoted ^= *at == '"';
        if (quoted)
            continue;
        const bool after_digit = at > line && g_ascii_isdigit(at[-1]);
        const char next = at[strspn(at, " \t")];
        seen[(unsigned char)*at] |= *at != '\t' || (next != '\n' && next != '\0');
        if (*at == ',')
            commas_in_numbers &= after_digit && g_ascii_isdigit(at[1]);
        else if (*at == ' ' && after_digit && at[1 + strspn(at + 1, DIGITS)] != ':') /* no clock */
            blank_in_numbers |= next == '-' || g_ascii_isdigit(next);
    }
    counts->lines++;
    counts->tabs += seen['\t'];
    counts->semicolons += seen[';'];
    counts->bars += seen['|'];
    counts->commas += seen[','];
    counts->spaced_decimals += seen[','] && commas_in_numbers && blank_in_numbers;
}

/* Only the last lines are counted, as a file may start with prose. */
static char guess_separator(const char *text)
{
    int lines = 0;
    for (const char *line = text; *line; line = next_line(line))
        lines += has_cells(line);
    struct mark_counts counts = { 0 };
    for (const char *line = text; *line; line = next_line(line))
        if (has_cells(line) && lines-- <= 200)
            count_line(line, &counts);
    const int half = (counts.lines + 1) / 2;
    if (counts.semicolons >= half)
        return ';';
    if (counts.tabs >= half)
        return '\t';
    if (counts.bars >= half)
        return '|';
    return counts.commas >= half && counts.spaced_decimals * 2 <= counts.commas ? ',' : ' ';
}

struct splitter {
    const char *at;
    char *to;
    int line;
    char separator;
};

static bool ends_cell(const struct splitter *splitter, char c)
{
    return c == '\0' || c == '\n' || c == splitter->separator ||
           (splitter->separator == ' ' && c == '\t');
}

static void skip_blanks(struct splitter *splitter)
{
    splitter->at += strspn(splitter->at, splitter->separator == '\t' ? " " : " \t");
}

/* False when the quote never closes. */
static bool copy_quoted(struct splitter *splitter)
{
    for (splitter->at++; *splitter->at; splitter->at++) {
        if (*splitter->at == '"' && *++splitter->at != '"')
            return true;
        splitter->line += *splitter->at == '\n';
        *splitter->to++ = *splitter->at == '\n' ? ' ' : *splitter->at;
    }
    return false;
}

/* Copies one cell, and stops on what ends it. */
static char *take_cell(struct splitter *splitter)
{
    char *cell = splitter->to;
    skip_blanks(splitter);
    if (*splitter->at == '"' && !copy_quoted(splitter))
        return NULL;
    while (!ends_cell(splitter, *splitter->at))
        *splitter->to++ = *splitter->at++;
    while (splitter->to > cell && g_ascii_isspace(splitter->to[-1]))
        splitter->to--;
    *splitter->to++ = '\0';
    return cell + strspn(cell, " \t");
}

static bool take_row(struct splitter *splitter, struct row *row)
{
    for (int count = 0;; splitter->at++) {
        char *cell = take_cell(splitter);
        if (!cell)
            return false;
        row->cells[count++] = cell;
        if (*cell)
            row->count = count;
        if (*splitter->at == '\n' || *splitter->at == '\0')
            return true;
    }
}

static bool split(struct rows *rows, const char *text, int first_line, struct error *error)
{
    struct splitter splitter = { text, rows->cell_text, first_line, rows->separator };
    char **cells = rows->cells;
    for (; *splitter.at; splitter.at = next_line(splitter.at), splitter.line++) {
        if (is_comment(splitter.at))
            continue;
        struct row row = { .line = splitter.line, .cells = cells };
        if (!take_row(&splitter, &row))
            return fail(error, "%s:%d: a quote opens and never closes.", rows->name, row.line);
        cells += row.count;
        if (row.count)
            rows->at[rows->count++] = row;
    }
    return true;
}

static void drop_empty_first_columns(struct rows *rows)
{
    for (bool empty = rows->count > 0; empty;) {
        for (int i = 0; empty && i < rows->count; i++)
            empty = rows->at[i].count > 1 && !*rows->at[i].cells[0];
        for (int i = 0; empty && i < rows->count; i++) {
            rows->at[i].cells++;
            rows->at[i].count--;
        }
    }
}

/* Such as "1,234": the mark may stand for thousands or decimals. */
static bool could_be_grouped(const char *cell, char mark)
{
    cell += strspn(cell, "+-");
    const size_t lead = strspn(cell, DIGITS);
    return lead >= 1 && lead <= 3 && *cell != '0' && cell[lead] == mark &&
           strspn(cell + lead + 1, DIGITS) == 3 && cell[lead + 4] == '\0';
}

static bool parse_with_comma(const char *cell, double *value)
{
    char copy[64];
    if (snprintf(copy, sizeof copy, "%s", cell) >= (int)sizeof copy || !strchr(copy, ','))
        return false;
    *strchr(copy, ',') = '.';
    return number_parse(copy, value);
}

static bool shows_decimal_comma(const struct rows *rows)
{
    double value = 0;
    for (int i = 0; i < rows->count; i++)
        for (int j = 0; j < rows->at[i].count; j++) {
            const char *cell = rows->at[i].cells[j];
            if (parse_with_comma(cell, &value) && !could_be_grouped(cell, ','))
                return true;
        }
    return false;
}

static bool allocate_rows(struct rows *rows, const char *name, const char *text,
                          struct error *error)
{
    size_t lines = 1, breaks = 0;
    for (const char *at = text; *at; at++) {
        lines += *at == '\n';
        breaks += *at == rows->separator || *at == '\t';
    }
    rows->name = strdup(name);
    rows->text = strdup(text);
    rows->cell_text = malloc(strlen(text) + 1);
    rows->at = calloc(lines, sizeof *rows->at);
    rows->cells = calloc(lines + breaks, sizeof *rows->cells);
    return (rows->name && rows->text && rows->cell_text && rows->at && rows->cells) ||
           fail(error, "out of memory while reading %s.", name);
}

bool rows_parse(const char *name, const char *text, struct rows *rows, struct error *error)
{
    const char *hint = text + (*text == '"');
    const bool named =
        g_ascii_strncasecmp(hint, "sep=", 4) == 0 && hint[4] && strchr(",;|\t ", hint[4]);
    *rows = (struct rows){ .separator = named ? hint[4] : guess_separator(text) };
    if (!allocate_rows(rows, name, text, error) ||
        !split(rows, named ? next_line(text) : text, named ? 2 : 1, error)) {
        rows_free(rows);
        return false;
    }
    drop_empty_first_columns(rows);
    rows->decimal_comma = shows_decimal_comma(rows);
    return true;
}

bool rows_read(const char *path, size_t most_bytes, struct rows *rows, struct error *error)
{
    *rows = (struct rows){ 0 };
    g_autofree char *text = text_read(path, most_bytes, error);
    return text && rows_parse(path, text, rows, error);
}

void rows_free(struct rows *rows)
{
    free(rows->name);
    free(rows->at);
    free(rows->text);
    free(rows->cell_text);
    free(rows->cells);
    *rows = (struct rows){ 0 };
}

const char *rows_cell(const struct rows *rows, int row, int column)
{
    const bool present =
        row >= 0 && row < rows->count && column >= 0 && column < rows->at[row].count;
    return present ? rows->at[row].cells[column] : "";
}

bool rows_number(const struct rows *rows, int row, int column, double *value, struct error *error)
{
    const char *cell = rows_cell(rows, row, column);
    const bool ambiguous = could_be_grouped(cell, rows->decimal_comma ? '.' : ',');
    if (!ambiguous && (number_parse(cell, value) || parse_with_comma(cell, value)))
        return true;
    if (!error)
        return false;
    const int line = row >= 0 && row < rows->count ? rows->at[row].line : 0;
    if (!*cell)
        return fail(error, "%s:%d: column %d needs a number.", rows->name, line, column + 1);
    const bool marked = ambiguous || (g_ascii_isdigit(*cell) && strpbrk(cell, ", '"));
    return fail(error, "%s:%d: \"%.60s\" in column %d %s.%s", rows->name, line, cell, column + 1,
                ambiguous ? "could be thousands or decimals" : "is not a number",
                marked ? " Write numbers with a decimal point and no thousands mark." : "");
}

/* Also one that rows_number() refuses, so that it gives an error and is not taken for a title. */
static bool looks_numeric(const char *cell)
{
    double value = 0;
    return number_parse(cell, &value) ||
           (strpbrk(cell, DIGITS) && !cell[strspn(cell, "+-.,' 0123456789eE")] &&
            strpbrk(cell, ",' "));
}

int rows_first_numeric(const struct rows *rows, int numbers)
{
    for (int row = 0; row < rows->count; row++) {
        int found = 0;
        for (int column = 0; column < rows->at[row].count; column++)
            found += looks_numeric(rows->at[row].cells[column]);
        if (found >= numbers)
            return row;
    }
    return rows->count;
}

int rows_find_column(const struct rows *rows, int row, const char *name)
{
    for (int column = 0; row >= 0 && row < rows->count && column < rows->at[row].count; column++)
        if (names_match(rows->at[row].cells[column], name))
            return column;
    return -1;
}

static bool is_called(const char *cell, const char *name)
{
    for (; *cell && !strchr("([", *cell); cell++)
        if (g_ascii_isalnum(*cell) && g_ascii_tolower(*cell) != *name++)
            return false;
    return !*name;
}

int rows_find_heading(const struct rows *rows, int row, const char *const *names)
{
    for (; *names; names++)
        for (int column = 0; column < rows->at[row].count; column++)
            if (is_called(rows_cell(rows, row, column), *names))
                return column;
    return -1;
}
