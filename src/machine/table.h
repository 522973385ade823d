/* A look-up table: code in, code out.
 *
 * With 8-bit words it is the paper's 256 entries. With 16-bit words a flat table would miss the
 * cache and be slow to reload, so the host picks the cheapest form that is accurate:
 *
 *   line     one gain and offset
 *   few      8 quadratic segments of equal width
 *   even     64 quadratic segments of equal width
 *   octave   16 narrow segments, then 8 to each doubling: for curves that are steep at the low end
 *   flat     an entry for each code
 *
 * The first four see their input through a window, and are constant outside it. The functions
 * here are the specification that every kernel matches. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum table_form { TABLE_IDENTITY, TABLE_LINE, TABLE_FEW, TABLE_EVEN, TABLE_OCTAVE, TABLE_FLAT };

enum {
    TABLE_SEGMENTS = 64,
    TABLE_FEW_SEGMENTS = 8,
    TABLE_SLICE = 16,               /* entries that one byte shuffle can reach */
    TABLE_FLAT_ENTRIES = 65536 + 2, /* a gather reads 32 bits at the last entry */
    SIGN_BIT = 0x8000,
};

/* Codes from origin to origin + span are stretched over positions 0 to 65535. */
struct table_window {
    uint16_t origin, span;
    uint16_t shift;
    uint16_t gain; /* the stretch is 2^shift (1 + gain / 65536) */
};

enum coefficient { BASE, SLOPE, BEND, COEFFICIENTS };

struct table {
    enum table_form form;
    struct table_window window;
    struct {
        uint16_t start;
        uint16_t whole,
            fraction; /* the slope in 16.16 bits, two's complement; results round down */
    } line;
    /* BASE + t (SLOPE + t BEND), for t from 0 to 1. BASE is stored less 32768, to saturate. */
    int16_t segments[COEFFICIENTS][TABLE_SEGMENTS];
    /* For byte shuffles: low and high bytes, and each xor the one a slice before. A slice may start
     * at any segment, so there is room past the last. */
    uint8_t segment_bytes[COEFFICIENTS][2][TABLE_SEGMENTS + TABLE_SLICE];
    uint8_t byte_changes[COEFFICIENTS][2][TABLE_SEGMENTS + TABLE_SLICE];
    uint8_t flat8[256];
    const uint16_t *flat16;
};

struct table_window table_window_over(uint16_t origin, uint16_t span);

/* Call after filling `segments`. */
void table_split_bytes(struct table *table);

/* The first position of a segment, or 65536 for TABLE_SEGMENTS. */
int32_t table_segment_start(enum table_form form, int segment);

uint16_t table_lookup(const struct table *table, int word_bytes, uint16_t code);
const char *table_form_name(enum table_form form);

static inline uint16_t window_offset(const struct table_window *window, uint16_t code)
{
    const uint16_t offset = code > window->origin ? (uint16_t)(code - window->origin) : 0;
    return offset < window->span ? offset : window->span;
}

static inline uint16_t window_position(const struct table_window *window, uint16_t code)
{
    const uint32_t shifted = (uint16_t)(window_offset(window, code) << window->shift);
    return (uint16_t)(shifted + (shifted * window->gain >> 16));
}

static inline uint16_t multiply_rounded(uint16_t a, uint16_t b)
{
    return (uint16_t)(((uint32_t)a * b + 0x8000) >> 16);
}

static inline int16_t multiply_signed(int16_t a, int16_t b)
{
    return (int16_t)((a * b + 0x4000) >> 15);
}

static inline uint16_t line_lookup(const struct table *table, uint16_t code)
{
    const uint16_t offset = window_offset(&table->window, code);
    return (uint16_t)(table->line.start + (uint32_t)offset * table->line.whole +
                      ((uint32_t)offset * table->line.fraction >> 16));
}

/* A line that needs neither its window nor the whole part of its slope. */
static inline bool line_is_gain(const struct table *table)
{
    return table->window.origin == 0 && table->window.span == UINT16_MAX && table->line.whole == 0;
}

/* How many times the segments have doubled in width by this position: 0 to 6. */
static inline int octave_of(uint16_t position)
{
    return 31 - __builtin_clz((uint32_t)position >> 9 | 1);
}

/* The segment in the high half, and the place within it in the low half. */
static inline uint32_t segment_address(enum table_form form, uint16_t position)
{
    if (form != TABLE_OCTAVE)
        return (uint32_t)position << (form == TABLE_FEW ? 3 : 6);
    const int octave = octave_of(position);
    return ((uint32_t)position << (10 - octave)) + ((uint32_t)octave << 19);
}

static inline uint16_t segments_lookup(const struct table *table, uint16_t code)
{
    const uint32_t address = segment_address(table->form, window_position(&table->window, code));
    const uint32_t segment = address >> 16;
    const int16_t t = (int16_t)((address & 0xffff) >> 1);
    const int16_t slope = (int16_t)(table->segments[SLOPE][segment] +
                                    multiply_signed(t, table->segments[BEND][segment]));
    const int32_t sum = table->segments[BASE][segment] + multiply_signed(t, slope) + SIGN_BIT;
    return (uint16_t)(sum < 0 ? 0 : sum > UINT16_MAX ? UINT16_MAX : sum);
}
