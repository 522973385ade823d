/* AVX-512 with VBMI: a whole table sits in registers, and a permute looks up 64 or 32 codes. */
#include "machine/kernels/kernels.h"

#if defined(__x86_64__)
#include <immintrin.h>

#define TARGET __attribute__((target("avx512f,avx512bw,avx512vbmi")))

TARGET ALWAYS_INLINE __m512i load(const void *base, size_t offset_bytes)
{
    return _mm512_loadu_si512((const char *)base + offset_bytes);
}

TARGET ALWAYS_INLINE void store(void *base, size_t offset_bytes, __m512i value)
{
    _mm512_storeu_si512((char *)base + offset_bytes, value);
}

TARGET ALWAYS_INLINE __m512i words(int value)
{
    return _mm512_set1_epi16((short)value);
}

TARGET ALWAYS_INLINE __m512i multiply_high_rounded(__m512i a, __m512i b)
{
    return _mm512_add_epi16(_mm512_mulhi_epu16(a, b),
                            _mm512_srli_epi16(_mm512_mullo_epi16(a, b), 15));
}

/* A table in registers. */
struct held_avx512 {
    __m512i flat[4], origin, span, start, whole, fraction;
};

TARGET ALWAYS_INLINE struct held_avx512 held(enum inlet inlet, const struct table *table)
{
    struct held_avx512 registers = { 0 };
    if (inlet == INLET_FLAT8) {
#pragma GCC unroll 4
        for (size_t quarter = 0; quarter < 4; quarter++)
            registers.flat[quarter] = load(table->flat8, 64 * quarter);
    } else if (inlet != INLET_OPEN) {
        registers.origin = words(table->window.origin);
        registers.span = words(table->window.span);
        registers.start = words(table->line.start);
        registers.whole = words(table->line.whole);
        registers.fraction = words(table->line.fraction);
    }
    return registers;
}

TARGET ALWAYS_INLINE __m512i look_up(enum inlet inlet, const struct held_avx512 *table,
                                     __m512i codes)
{
    if (inlet == INLET_OPEN)
        return codes;
    if (inlet == INLET_FLAT8)
        return _mm512_mask_blend_epi8(
            _mm512_movepi8_mask(codes),
            _mm512_permutex2var_epi8(table->flat[0], codes, table->flat[1]),
            _mm512_permutex2var_epi8(table->flat[2], codes, table->flat[3]));
    __m512i base = table->start;
    if (inlet == INLET_LINE) {
        codes = _mm512_min_epu16(_mm512_subs_epu16(codes, table->origin), table->span);
        base = _mm512_add_epi16(base, _mm512_mullo_epi16(codes, table->whole));
    }
    return _mm512_add_epi16(base, _mm512_mulhi_epu16(codes, table->fraction));
}

TARGET ALWAYS_INLINE void lookup_loop(enum inlet inlet, const struct table *table, const void *in,
                                      void *out, size_t bytes)
{
    const struct held_avx512 registers = held(inlet, table);
#pragma GCC unroll 2
    for (size_t at = 0; at < bytes; at += 64)
        store(out, at, look_up(inlet, &registers, load(in, at)));
}

TARGET static void flat8(const struct table *table, const void *in, void *out, size_t count)
{
    lookup_loop(INLET_FLAT8, table, in, out, count);
}

TARGET static void line(const struct table *table, const void *in, void *out, size_t count)
{
    lookup_loop(INLET_LINE, table, in, out, 2 * count);
}

/* 64 words in two registers. */
struct word_table {
    __m512i low, high;
};

TARGET ALWAYS_INLINE struct word_table word_table(const int16_t *entries)
{
    return (struct word_table){ load(entries, 0), load(entries, 64) };
}

TARGET ALWAYS_INLINE __m512i pick(struct word_table table, __m512i index)
{
    return _mm512_permutex2var_epi16(table.low, index, table.high);
}

TARGET ALWAYS_INLINE void segments_loop(const struct table *table, enum table_form form,
                                        bool windowed, const void *in, void *out, size_t count)
{
    /* octave_of() for each position / 1024. */
    static const int16_t OCTAVES[TABLE_SEGMENTS] = {
        0, 1, 2, 2, 3, 3, 3, 3, 4, 4, 4, 4, 4, 4, 4, 4, 5, 5, 5, 5, 5, 5,
        5, 5, 5, 5, 5, 5, 5, 5, 5, 5, 6, 6, 6, 6, 6, 6, 6, 6, 6, 6, 6, 6,
        6, 6, 6, 6, 6, 6, 6, 6, 6, 6, 6, 6, 6, 6, 6, 6, 6, 6, 6, 6,
    };
    const struct word_table octave_table = word_table(OCTAVES);
    const struct word_table base = word_table(table->segments[BASE]);
    const struct word_table slope = word_table(table->segments[SLOPE]);
    const struct word_table bend = word_table(table->segments[BEND]);
    const __m512i origin = words(table->window.origin), span = words(table->window.span);
    const __m512i shift = words(table->window.shift), gain = words(table->window.gain);
#pragma GCC unroll 2
    for (size_t at = 0; at < 2 * count; at += 64) {
        __m512i position = load(in, at);
        if (windowed) {
            const __m512i offset = _mm512_min_epu16(_mm512_subs_epu16(position, origin), span);
            const __m512i shifted = _mm512_sllv_epi16(offset, shift);
            position = _mm512_add_epi16(shifted, _mm512_mulhi_epu16(shifted, gain));
        }
        __m512i segment = _mm512_srli_epi16(position, form == TABLE_FEW ? 13 : 10);
        __m512i t = _mm512_slli_epi16(position, form == TABLE_FEW ? 2 : 5);
        if (form == TABLE_OCTAVE) {
            const __m512i octave = pick(octave_table, segment);
            segment = _mm512_add_epi16(_mm512_srlv_epi16(_mm512_srli_epi16(position, 6), octave),
                                       _mm512_slli_epi16(octave, 3));
            t = _mm512_sllv_epi16(position, _mm512_sub_epi16(words(9), octave));
        }
        t = _mm512_and_si512(t, words(INT16_MAX));
        const __m512i rise =
            _mm512_add_epi16(pick(slope, segment), _mm512_mulhrs_epi16(t, pick(bend, segment)));
        const __m512i sum = _mm512_adds_epi16(pick(base, segment), _mm512_mulhrs_epi16(t, rise));
        store(out, at, _mm512_xor_si512(sum, words(SIGN_BIT)));
    }
}

TARGET static void segments(const struct table *table, const void *in, void *out, size_t count)
{
    const struct table_window *window = &table->window;
    if (table->form == TABLE_OCTAVE)
        segments_loop(table, TABLE_OCTAVE, true, in, out, count);
    else if (table->form == TABLE_FEW)
        segments_loop(table, TABLE_FEW, true, in, out, count);
    else if (window->origin == 0 && window->span == UINT16_MAX && !window->shift && !window->gain)
        segments_loop(table, TABLE_EVEN, false, in, out, count);
    else
        segments_loop(table, TABLE_EVEN, true, in, out, count);
}

TARGET ALWAYS_INLINE __m512i to_signed(__m512i codes)
{
    return _mm512_xor_si512(_mm512_max_epu16(codes, words(1)), words(SIGN_BIT));
}

TARGET ALWAYS_INLINE __m512i combine(enum alu_operation operation, int word_bytes, __m512i a,
                                     __m512i b)
{
    switch (operation) {
    case ALU_ADD:
        return word_bytes == 1 ? _mm512_adds_epu8(a, b) : _mm512_adds_epu16(a, b);
    case ALU_SUBTRACT:
        return word_bytes == 1 ? _mm512_subs_epu8(a, b) : _mm512_subs_epu16(a, b);
    case ALU_AND:
        return _mm512_and_si512(a, b);
    case ALU_OR:
        return _mm512_or_si512(a, b);
    case ALU_XOR:
        return _mm512_xor_si512(a, b);
    case ALU_MULTIPLY:
        return multiply_high_rounded(a, b);
    default:
        return _mm512_xor_si512(_mm512_mulhrs_epi16(to_signed(a), to_signed(b)), words(SIGN_BIT));
    }
}

TARGET ALWAYS_INLINE void alu_loop(enum alu_operation operation, int word_bytes, enum inlet inlet_a,
                                   enum inlet inlet_b, struct alu_call call)
{
    const struct held_avx512 a = held(inlet_a, call.tables[0]), b = held(inlet_b, call.tables[1]);
#pragma GCC unroll 2
    for (size_t at = 0; at < call.bytes; at += 64)
        store(call.out, at,
              combine(operation, word_bytes, look_up(inlet_a, &a, load(call.a, at)),
                      look_up(inlet_b, &b, load(call.b, at))));
}

/* Unpacking works within 128-bit lanes, so the inputs are first dealt out to them by fours. */
TARGET static void pack8(const void *const channels[3], uint32_t *pixels, size_t count)
{
    const __m512i deal = _mm512_setr_epi32(0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15);
    const __m512i opaque = words(-1);
    const void *reds = channels[0], *greens = channels[1], *blues = channels[2];
    size_t at = 0;
    for (; at + 64 <= count; at += 64) {
        const __m512i red = _mm512_permutexvar_epi32(deal, load(reds, at));
        const __m512i green = _mm512_permutexvar_epi32(deal, load(greens, at));
        const __m512i blue = _mm512_permutexvar_epi32(deal, load(blues, at));
        const __m512i low[2] = { _mm512_unpacklo_epi8(blue, green),
                                 _mm512_unpackhi_epi8(blue, green) };
        const __m512i high[2] = { _mm512_unpacklo_epi8(red, opaque),
                                  _mm512_unpackhi_epi8(red, opaque) };
        store(pixels + at, 0, _mm512_unpacklo_epi16(low[0], high[0]));
        store(pixels + at, 64, _mm512_unpackhi_epi16(low[0], high[0]));
        store(pixels + at, 128, _mm512_unpacklo_epi16(low[1], high[1]));
        store(pixels + at, 192, _mm512_unpackhi_epi16(low[1], high[1]));
    }
    pack_scalar(channels, 1, pixels, at, count);
}

TARGET static void pack16(const void *const channels[3], uint32_t *pixels, size_t count)
{
    const __m512i deal = _mm512_setr_epi64(0, 4, 1, 5, 2, 6, 3, 7);
    const __m512i high_byte = words(0xff00);
    const void *reds = channels[0], *greens = channels[1], *blues = channels[2];
    size_t at = 0;
    for (; at + 32 <= count; at += 32) {
        const __m512i green = _mm512_and_si512(load(greens, 2 * at), high_byte);
        const __m512i blue = _mm512_srli_epi16(load(blues, 2 * at), 8);
        const __m512i red = _mm512_srli_epi16(load(reds, 2 * at), 8);
        const __m512i low = _mm512_permutexvar_epi64(deal, _mm512_or_si512(green, blue));
        const __m512i high = _mm512_permutexvar_epi64(deal, _mm512_or_si512(high_byte, red));
        store(pixels + at, 0, _mm512_unpacklo_epi16(low, high));
        store(pixels + at, 64, _mm512_unpackhi_epi16(low, high));
    }
    pack_scalar(channels, 2, pixels, at, count);
}

DEFINE_ALU_KERNELS()
DEFINE_HOST_KERNELS()

void kernels_use_avx512(struct kernels *kernels)
{
    *kernels =
        (struct kernels){ ISA_AVX512, flat8, kernels->flat16, line,      segments, alu8,
                          alu16,      pack8, pack16,          calculate, range,    quantise };
}
#endif
