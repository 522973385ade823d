#include "machine/table.h"

struct table_window table_window_over(uint16_t origin, uint16_t span)
{
    struct table_window window = { .origin = origin, .span = span };
    if (span < TABLE_SEGMENTS) {
        window.shift = 10; /* each code starts an even segment of its own */
        return window;
    }
    window.shift = (uint16_t)(__builtin_clz(span) - 16);
    const uint32_t shifted = (uint32_t)span << window.shift;
    window.gain = (uint16_t)(((UINT16_MAX - shifted) << 16) / shifted);
    return window;
}

void table_split_bytes(struct table *table)
{
    for (int coefficient = 0; coefficient < COEFFICIENTS; coefficient++)
        for (int segment = 0; segment < TABLE_SEGMENTS; segment++) {
            const uint16_t word = (uint16_t)table->segments[coefficient][segment];
            for (int half = 0; half < 2; half++) {
                uint8_t *bytes = table->segment_bytes[coefficient][half];
                bytes[segment] = (uint8_t)(word >> 8 * half);
                table->byte_changes[coefficient][half][segment] =
                    bytes[segment] ^ (segment < TABLE_SLICE ? 0 : bytes[segment - TABLE_SLICE]);
            }
        }
}

int32_t table_segment_start(enum table_form form, int segment)
{
    if (form == TABLE_EVEN)
        return segment << 10;
    return segment < 16 ? segment << 6 : (8 + segment % 8) << (5 + segment / 8);
}

uint16_t table_lookup(const struct table *table, int word_bytes, uint16_t code)
{
    switch (table->form) {
    case TABLE_IDENTITY:
        return code;
    case TABLE_LINE:
        return line_lookup(table, code);
    case TABLE_FLAT:
        return word_bytes == 1 ? table->flat8[code & 0xff] : table->flat16[code];
    default:
        return segments_lookup(table, code);
    }
}

const char *table_form_name(enum table_form form)
{
    static const char *const NAMES[] = { "identity",        "line",
                                         "even segments",   "even segments",
                                         "octave segments", "flat" };
    return NAMES[form];
}
