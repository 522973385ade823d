#include "support/kernel_check.h"

#include <string.h>

#include "base/maths.h"

enum { CODES = 65536, GUARD = 128, TABLES = 60, WIDTHS = 200 };

/* Two of each output: the scalar kernel's, and the one under test. */
static struct {
    uint64_t counter;
    uint16_t in[3][CODES + GUARD], bands[CODES + GUARD], entries[TABLE_FLAT_ENTRIES];
    uint32_t out[2][CODES + GUARD];
    double numbers[3][WIDTHS], results[2][WIDTHS + GUARD];
} bench;

static uint16_t random_word(void)
{
    return (uint16_t)scramble(bench.counter++);
}

static void randomise(void *memory, size_t bytes)
{
    for (size_t i = 0; i < bytes; i++)
        ((uint8_t *)memory)[i] = (uint8_t)random_word();
}

static void clear_outputs(void)
{
    memset(bench.out, 0xa5, sizeof bench.out);
}

static bool outputs_agree(void)
{
    return memcmp(bench.out[0], bench.out[1], sizeof bench.out[0]) == 0;
}

/* Coefficients are wild on purpose: even overflow must match. */
static struct table random_table(enum table_form form)
{
    struct table table;
    randomise(&table, sizeof table);
    const uint16_t span = (uint16_t)(random_word() >> random_word() % 16);
    table.form = form;
    table.window = table_window_over((uint16_t)(random_word() % (CODES - span)), span);
    table.flat16 = bench.entries;
    table_split_bytes(&table);
    return table;
}

/* Every code at an odd address: in order, at random, and in runs that each keep to a band. */
static bool lookups_agree(lookup_kernel *scalar, lookup_kernel *other, enum table_form form)
{
    for (int i = 0; i < TABLES; i++) {
        const struct table table = random_table(form);
        const size_t count = i % 4 ? CODES : (size_t)i / 4 * KERNEL_GROUP;
        const uint16_t *in = (i % 3 == 0   ? bench.in[0]
                              : i % 3 == 1 ? bench.in[1]
                                           : bench.bands) +
                             1;
        clear_outputs();
        scalar(&table, in, bench.out[0] + 1, count);
        other(&table, in, bench.out[1] + 1, count);
        if (!outputs_agree())
            return false;
    }
    return true;
}

/* Each operation, with no table, a plain gain or any table before each input. */
static bool alus_agree(alu_kernel *scalar, alu_kernel *other, int operations)
{
    for (int i = 0; i < 27 * operations; i++) {
        struct table any = random_table(TABLE_LINE), gain = random_table(TABLE_LINE);
        gain.window = table_window_over(0, UINT16_MAX);
        gain.line.whole = 0;
        const struct table *const choices[] = { NULL, &gain, &any };
        const struct table *const tables[] = { choices[i / 3 % 3], choices[i / 9 % 3] };
        const enum alu_operation operation = (enum alu_operation)(i / 27);
        clear_outputs();
        scalar(operation, tables, bench.in[0], bench.in[i % 3], bench.out[0], CODES);
        other(operation, tables, bench.in[0], bench.in[i % 3], bench.out[1], CODES);
        if (!outputs_agree())
            return false;
    }
    return true;
}

static bool packs_agree(pack_kernel *scalar, pack_kernel *other)
{
    const void *const channels[3] = { bench.in[1], bench.in[1] + 1001, bench.in[1] + 2002 };
    for (size_t width = 0; width < WIDTHS; width++) {
        clear_outputs();
        scalar(channels, bench.out[0] + width % 17, width * (width % 5 ? 1 : 7));
        other(channels, bench.out[1] + width % 17, width * (width % 5 ? 1 : 7));
        if (!outputs_agree())
            return false;
    }
    return true;
}

static bool results_agree(void)
{
    for (size_t i = 0; i < COUNT_OF(bench.results[0]); i++)
        if (bench.results[0][i] != bench.results[1][i] &&
            !(isnan(bench.results[0][i]) && isnan(bench.results[1][i])))
            return false;
    return true;
}

static bool arithmetic_agrees(const struct kernels *scalar, const struct kernels *other,
                              size_t width)
{
    const double *const in[3] = { bench.numbers[0], bench.numbers[1], bench.numbers[2] };
    for (int operation = 0; operation <= ARITHMETIC_SELECT; operation++) {
        memset(bench.results, 0, sizeof bench.results);
        scalar->calculate((enum arithmetic)operation, in, bench.results[0], width);
        other->calculate((enum arithmetic)operation, in, bench.results[1], width);
        if (!results_agree())
            return false;
    }
    const struct quantiser quantiser = { -3, 1234.5, 7, 60000 };
    clear_outputs();
    scalar->quantise(quantiser, in[0], (uint16_t *)bench.out[0], width);
    other->quantise(quantiser, in[0], (uint16_t *)bench.out[1], width);
    const struct value_range a = scalar->range(in[0], width), b = other->range(in[0], width);
    return outputs_agree() && a.low == b.low && a.high == b.high;
}

static void fill_inputs(void)
{
    static const uint16_t EDGES[] = { 0, 1, 0x7fff, 0x8000, 0x8001, 0xffff };
    randomise(bench.in[1], sizeof bench.in[1]);
    randomise(bench.entries, sizeof bench.entries);
    for (size_t i = 0; i < COUNT_OF(bench.in[0]); i++) {
        const uint64_t band = scramble(i / 1024);
        bench.bands[i] = (uint16_t)(band + random_word() % (1 + (band >> 48 >> i / 1024 % 4)));
        bench.in[0][i] = (uint16_t)i;
        bench.in[2][i] = EDGES[random_word() % COUNT_OF(EDGES)];
    }
    for (size_t i = 0; i < 3 * (size_t)WIDTHS; i++)
        bench.numbers[i % 3][i / 3] =
            random_word() % 4 ? random_word() / 500.0 - 60 : random_word() % 3;
}

const char *kernel_that_differs(const struct kernels *kernels)
{
    const struct kernels scalar = kernels_for(ISA_SCALAR);
    fill_inputs();
    for (size_t width = 1; width <= WIDTHS; width++)
        if (!arithmetic_agrees(&scalar, kernels, width))
            return "arithmetic";
    return !lookups_agree(scalar.flat8, kernels->flat8, TABLE_FLAT)           ? "flat8"
           : !lookups_agree(scalar.flat16, kernels->flat16, TABLE_FLAT)       ? "flat16"
           : !lookups_agree(scalar.line, kernels->line, TABLE_LINE)           ? "line"
           : !lookups_agree(scalar.segments, kernels->segments, TABLE_FEW)    ? "few segments"
           : !lookups_agree(scalar.segments, kernels->segments, TABLE_EVEN)   ? "even segments"
           : !lookups_agree(scalar.segments, kernels->segments, TABLE_OCTAVE) ? "octave segments"
           : !alus_agree(scalar.alu8, kernels->alu8, ALU_MULTIPLY)            ? "alu8"
           : !alus_agree(scalar.alu16, kernels->alu16, ALU_OPERATIONS)        ? "alu16"
           : !packs_agree(scalar.pack8, kernels->pack8)                       ? "pack8"
           : !packs_agree(scalar.pack16, kernels->pack16)                     ? "pack16"
                                                                              : NULL;
}
