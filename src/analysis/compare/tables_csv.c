#include "analysis/compare/tables_csv.h"

#include <string.h>

#include "host/inspect.h"

/* A spreadsheet would read "+", "-" and "*" as the start of a formula. */
static const char *alu_word(const char *symbol)
{
    static const char SYMBOLS[] = "+-*";
    static const char *const WORDS[] = { "add", "subtract", "multiply" };
    const char *found = *symbol ? strchr(SYMBOLS, *symbol) : NULL;
    return found ? WORDS[found - SYMBOLS] : symbol;
}

static void write_number(FILE *file, double value)
{
    fputc(',', file);
    if (isfinite(value))
        fprintf(file, "%.9g", value + 0.0);
}

/* Names start with a letter or "_" and hold no quotes, but may hold commas: "term[1,2]". */
static void write_row(FILE *file, const struct host *host, int pass, const struct pass_view *view,
                      enum port port, int code)
{
    static const char *const PORTS[PORT_COUNT] = { "a", "b", "out" };
    const struct table_view *table = &view->tables[port];
    const struct table_entry entry = inspect_entry(host, pass, port, code);
    const struct vector way =
        table->direction_bits ? entry.direction : (struct vector){ NAN, NAN, NAN };
    fprintf(file, "%d,\"%s\",%s,%s,\"%s\",%d", pass + 1, view->name, alu_word(view->alu),
            PORTS[port], table->source, code);
    write_number(file, entry.input_value);
    write_number(file, way.east);
    write_number(file, way.north);
    write_number(file, way.up);
    fprintf(file, ",%d", entry.output_code);
    write_number(file, entry.output_value);
    fputc('\n', file);
}

static int spread(int place, int places, int span)
{
    return places > 1 ? (int)((int64_t)span * place / (places - 1)) : 0;
}

/* Directions are sampled on a square grid. */
static int write_table(FILE *file, const struct host *host, int pass, enum port port,
                       int entries_most)
{
    const struct pass_view view = inspect_pass(host, pass);
    const struct table_view *table = &view.tables[port];
    const int span = table->input.high - table->input.low, bits = table->direction_bits;
    const int count = !table->present ? 0
                      : entries_most  ? min_int(span + 1, entries_most)
                                      : span + 1;
    const int side = (int)sqrt(count), top = (1 << bits) - 1, rows = bits ? side * side : count;
    for (int row = 0; row < rows; row++)
        write_row(file, host, pass, &view, port,
                  bits ? spread(row / side, side, top) << bits | spread(row % side, side, top)
                       : table->input.low + spread(row, rows, span));
    return rows;
}

size_t tables_write_csv(FILE *file, const struct host *host, int entries_most)
{
    size_t rows = 1;
    fputs("pass,name,alu,table,source,input_code,input_value,east,north,up,output_code,"
          "output_value\n",
          file);
    for (int pass = 0; pass < inspect_pass_count(host); pass++)
        for (enum port port = 0; port < PORT_COUNT; port++)
            rows += (size_t)write_table(file, host, pass, port, entries_most);
    return rows;
}
