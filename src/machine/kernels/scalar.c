#include "machine/kernels/kernels.h"

#define TARGET

static void flat8(const struct table *table, const void *in, void *out, size_t count)
{
    const uint8_t *codes = in;
    uint8_t *results = out;
    for (size_t i = 0; i < count; i++)
        results[i] = table->flat8[codes[i]];
}

static void flat16(const struct table *table, const void *in, void *out, size_t count)
{
    const uint16_t *codes = in, *entries = table->flat16;
    uint16_t *results = out;
#pragma GCC unroll 8
    for (size_t i = 0; i < count; i++)
        results[i] = entries[codes[i]];
}

static void line(const struct table *restrict table, const void *in, void *out, size_t count)
{
    const uint16_t *codes = in;
    uint16_t *results = out;
    for (size_t i = 0; i < count; i++)
        results[i] = line_lookup(table, codes[i]);
}

static void segments(const struct table *restrict table, const void *in, void *out, size_t count)
{
    const uint16_t *codes = in;
    uint16_t *results = out;
    for (size_t i = 0; i < count; i++)
        results[i] = segments_lookup(table, codes[i]);
}

ALWAYS_INLINE uint16_t let_in(enum inlet inlet, const struct table *table, int word_bytes,
                              const void *codes, size_t i)
{
    const uint16_t code =
        word_bytes == 1 ? ((const uint8_t *)codes)[i] : ((const uint16_t *)codes)[i];
    return inlet == INLET_OPEN    ? code
           : inlet == INLET_FLAT8 ? table->flat8[code]
                                  : line_lookup(table, code);
}

ALWAYS_INLINE void alu_loop(enum alu_operation operation, int word_bytes, enum inlet inlet_a,
                            enum inlet inlet_b, struct alu_call call)
{
    for (size_t i = 0; i < call.bytes / (size_t)word_bytes; i++) {
        const uint16_t result = alu_result(operation, word_bytes == 1 ? UINT8_MAX : UINT16_MAX,
                                           let_in(inlet_a, call.tables[0], word_bytes, call.a, i),
                                           let_in(inlet_b, call.tables[1], word_bytes, call.b, i));
        if (word_bytes == 1)
            ((uint8_t *)call.out)[i] = (uint8_t)result;
        else
            ((uint16_t *)call.out)[i] = result;
    }
}

ALWAYS_INLINE uint32_t high_byte(const void *words, int word_bytes, size_t i)
{
    return word_bytes == 1 ? ((const uint8_t *)words)[i]
                           : (uint32_t)((const uint16_t *)words)[i] >> 8;
}

ALWAYS_INLINE void pack_loop(const void *const channels[3], int word_bytes, uint32_t *pixels,
                             size_t first, size_t count)
{
    const void *red = channels[0], *green = channels[1], *blue = channels[2];
    for (size_t i = first; i < count; i++)
        pixels[i] = 0xff000000U | high_byte(red, word_bytes, i) << 16 |
                    high_byte(green, word_bytes, i) << 8 | high_byte(blue, word_bytes, i);
}

void pack_scalar(const void *const channels[3], int word_bytes, uint32_t *pixels, size_t first,
                 size_t count)
{
    if (word_bytes == 1)
        pack_loop(channels, 1, pixels, first, count);
    else
        pack_loop(channels, 2, pixels, first, count);
}

static void pack8(const void *const channels[3], uint32_t *pixels, size_t count)
{
    pack_scalar(channels, 1, pixels, 0, count);
}

static void pack16(const void *const channels[3], uint32_t *pixels, size_t count)
{
    pack_scalar(channels, 2, pixels, 0, count);
}

DEFINE_ALU_KERNELS()
DEFINE_HOST_KERNELS()

void kernels_use_scalar(struct kernels *kernels)
{
    *kernels = (struct kernels){ ISA_SCALAR, flat8, flat16, line,      segments, alu8,
                                 alu16,      pack8, pack16, calculate, range,    quantise };
}
