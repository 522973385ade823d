/* AVX2: a byte shuffle looks up 16 entries, so a table is read as several slices. */
#include "machine/kernels/kernels.h"

#if defined(__x86_64__)
#include <immintrin.h>

#include "base/maths.h"

#define TARGET __attribute__((target("avx2")))

TARGET ALWAYS_INLINE __m256i load(const void *base, size_t offset_bytes)
{
    return _mm256_loadu_si256((const void *)((const char *)base + offset_bytes));
}

TARGET ALWAYS_INLINE void store(void *base, size_t offset_bytes, __m256i value)
{
    _mm256_storeu_si256((void *)((char *)base + offset_bytes), value);
}

TARGET ALWAYS_INLINE __m256i words(int value)
{
    return _mm256_set1_epi16((short)value);
}

TARGET ALWAYS_INLINE __m256i slice(const uint8_t *entries, int place)
{
    return _mm256_broadcastsi128_si256(_mm_loadu_si128((const void *)(entries + 16 * place)));
}

TARGET ALWAYS_INLINE __m256i multiply_high_rounded(__m256i a, __m256i b)
{
    return _mm256_add_epi16(_mm256_mulhi_epu16(a, b),
                            _mm256_srli_epi16(_mm256_mullo_epi16(a, b), 15));
}

/* A shuffle gives 0 for a negative index. Lowering the index by 16 for each slice therefore reads
 * every slice up to the wanted one, and slices that hold differences xor to the entry. */
TARGET ALWAYS_INLINE void slice_differences(const uint8_t *entries, int count, __m256i *differences)
{
    differences[0] = slice(entries, 0);
    for (int place = 1; place < count; place++)
        differences[place] = _mm256_xor_si256(slice(entries, place), slice(entries, place - 1));
}

TARGET ALWAYS_INLINE __m256i pick(const __m256i *differences, int count, __m256i index)
{
    __m256i entry = _mm256_shuffle_epi8(differences[0], index);
#pragma GCC unroll 8
    for (int place = 1; place < count; place++) {
        index = _mm256_sub_epi8(index, _mm256_set1_epi8(16));
        entry = _mm256_xor_si256(entry, _mm256_shuffle_epi8(differences[place], index));
    }
    return entry;
}

/* A table in registers. */
struct held_avx2 {
    __m256i flat[16], origin, span, start, whole, fraction;
};

TARGET ALWAYS_INLINE struct held_avx2 held(enum inlet inlet, const struct table *table)
{
    struct held_avx2 registers = { 0 };
    if (inlet == INLET_FLAT8) {
        slice_differences(table->flat8, 8, registers.flat);
        slice_differences(table->flat8 + 128, 8, registers.flat + 8);
    } else if (inlet != INLET_OPEN) {
        registers.origin = words(table->window.origin);
        registers.span = words(table->window.span);
        registers.start = words(table->line.start);
        registers.whole = words(table->line.whole);
        registers.fraction = words(table->line.fraction);
    }
    return registers;
}

TARGET ALWAYS_INLINE __m256i look_up(enum inlet inlet, const struct held_avx2 *table, __m256i codes)
{
    if (inlet == INLET_OPEN)
        return codes;
    if (inlet == INLET_FLAT8) {
        const __m256i index = _mm256_and_si256(codes, _mm256_set1_epi8(127));
        return _mm256_blendv_epi8(pick(table->flat, 8, index), pick(table->flat + 8, 8, index),
                                  codes);
    }
    __m256i base = table->start;
    if (inlet == INLET_LINE) {
        codes = _mm256_min_epu16(_mm256_subs_epu16(codes, table->origin), table->span);
        base = _mm256_add_epi16(base, _mm256_mullo_epi16(codes, table->whole));
    }
    return _mm256_add_epi16(base, _mm256_mulhi_epu16(codes, table->fraction));
}

TARGET ALWAYS_INLINE void lookup_loop(enum inlet inlet, const struct table *table, const void *in,
                                      void *out, size_t bytes)
{
    const struct held_avx2 registers = held(inlet, table);
#pragma GCC unroll 2
    for (size_t at = 0; at < bytes; at += 32)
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

/* Eight loads that share one store beat both a gather and a plain loop. */
TARGET static void flat16(const struct table *table, const void *in, void *out, size_t count)
{
    const int16_t *entries = (const int16_t *)table->flat16;
    const uint16_t *codes = in;
#pragma GCC unroll 2
    for (size_t i = 0; i < count; i += 8, codes += 8)
        _mm_storeu_si128((void *)((uint16_t *)out + i),
                         _mm_setr_epi16(entries[codes[0]], entries[codes[1]], entries[codes[2]],
                                        entries[codes[3]], entries[codes[4]], entries[codes[5]],
                                        entries[codes[6]], entries[codes[7]]));
}

/* A table's window, in registers. */
struct window_avx2 {
    __m256i origin, span, factor, gain;
};

/* There is no shift by a different count in each word, so multiplications stand in. */
TARGET ALWAYS_INLINE __m256i position_of(const struct window_avx2 *window, __m256i codes)
{
    const __m256i offset = _mm256_min_epu16(_mm256_subs_epu16(codes, window->origin), window->span);
    const __m256i shifted = _mm256_mullo_epi16(offset, window->factor);
    return _mm256_add_epi16(shifted, _mm256_mulhi_epu16(shifted, window->gain));
}

TARGET ALWAYS_INLINE __m256i quadratic(__m256i t, const __m256i terms[COEFFICIENTS])
{
    const __m256i rise = _mm256_add_epi16(terms[SLOPE], _mm256_mulhrs_epi16(t, terms[BEND]));
    return _mm256_xor_si256(_mm256_adds_epi16(terms[BASE], _mm256_mulhrs_epi16(t, rise)),
                            words(SIGN_BIT));
}

/* For codes that all fall in the eight even segments from `first`: a shuffle fetches whole words.
 */
TARGET ALWAYS_INLINE void eight_segments(const struct table *table,
                                         const struct window_avx2 *window, int bits, int first,
                                         const void *in, void *out, size_t count)
{
    __m256i entries[COEFFICIENTS];
#pragma GCC unroll 3
    for (int i = 0; i < COEFFICIENTS; i++)
        entries[i] = slice((const uint8_t *)(table->segments[i] + first), 0);
    const __m256i first_bytes = words(0x0100 - 0x0202 * first);
#pragma GCC unroll 4
    for (size_t at = 0; at < 2 * count; at += 32) {
        const __m256i position = position_of(window, load(in, at));
        const __m256i index = _mm256_add_epi16(
            _mm256_mullo_epi16(_mm256_srli_epi16(position, 16 - bits), words(0x0202)), first_bytes);
        const __m256i terms[] = { _mm256_shuffle_epi8(entries[BASE], index),
                                  _mm256_shuffle_epi8(entries[SLOPE], index),
                                  _mm256_shuffle_epi8(entries[BEND], index) };
        store(out, at,
              quadratic(_mm256_and_si256(_mm256_slli_epi16(position, bits - 1), words(INT16_MAX)),
                        terms));
    }
}

/* Of 32 codes: their segments as bytes, and their places within them as words. */
struct address_avx2 {
    __m256i segments, t[2];
};

TARGET ALWAYS_INLINE struct address_avx2 address_of(bool octaves, __m256i first, __m256i second)
{
    static const uint8_t LOOKUPS[4][16] = {
        { 0, 1, 2, 2 },                                     /* octave_of(), by position / 1024 */
        { 0, 3, 4, 4, 5, 5, 5, 5, 6, 6, 6, 6, 6, 6, 6, 6 }, /* and by position / 4096 */
        { 0, 0, 0, 128, 64, 32, 16 },                       /* the low byte of 1024 >> octave */
        { 4, 2, 1 },                                        /* and its high byte */
    };
    const __m256i even =
        _mm256_packus_epi16(_mm256_srli_epi16(first, 10), _mm256_srli_epi16(second, 10));
    if (!octaves)
        return (struct address_avx2){
            even,
            { _mm256_and_si256(_mm256_slli_epi16(first, 5), words(INT16_MAX)),
              _mm256_and_si256(_mm256_slli_epi16(second, 5), words(INT16_MAX)) }
        };
    const __m256i coarse = _mm256_and_si256(_mm256_srli_epi16(even, 2), words(0x0f0f));
    const __m256i octave = _mm256_max_epu8(_mm256_shuffle_epi8(slice(LOOKUPS[0], 0), even),
                                           _mm256_shuffle_epi8(slice(LOOKUPS[1], 0), coarse));
    const __m256i low = _mm256_shuffle_epi8(slice(LOOKUPS[2], 0), octave);
    const __m256i high = _mm256_shuffle_epi8(slice(LOOKUPS[3], 0), octave);
    const __m256i factors[] = { _mm256_unpacklo_epi8(low, high), _mm256_unpackhi_epi8(low, high) };
    const __m256i within = _mm256_packus_epi16(_mm256_mulhi_epu16(first, factors[0]),
                                               _mm256_mulhi_epu16(second, factors[1]));
    return (
        struct address_avx2){ _mm256_add_epi8(within, _mm256_slli_epi16(octave, 3)),
                              { _mm256_srli_epi16(_mm256_mullo_epi16(first, factors[0]), 1),
                                _mm256_srli_epi16(_mm256_mullo_epi16(second, factors[1]), 1) } };
}

/* As pick(), from the slices that start at segment `first`. */
TARGET ALWAYS_INLINE __m256i pick_byte(const struct table *table, int coefficient, int half,
                                       int first, int slices, __m256i index)
{
    __m256i entry =
        _mm256_shuffle_epi8(slice(table->segment_bytes[coefficient][half] + first, 0), index);
#pragma GCC unroll 3
    for (int place = 1; place < slices; place++) {
        index = _mm256_sub_epi8(index, _mm256_set1_epi8(TABLE_SLICE));
        entry = _mm256_xor_si256(
            entry, _mm256_shuffle_epi8(slice(table->byte_changes[coefficient][half] + first, place),
                                       index));
    }
    return entry;
}

TARGET ALWAYS_INLINE void sliced_segments(const struct table *table,
                                          const struct window_avx2 *window, bool octaves, int first,
                                          int slices, const void *in, void *out, size_t count)
{
    for (size_t at = 0; at < 2 * count; at += 64) {
        const struct address_avx2 address = address_of(octaves, position_of(window, load(in, at)),
                                                       position_of(window, load(in, at + 32)));
        const __m256i index = _mm256_sub_epi8(address.segments, _mm256_set1_epi8((char)first));
        __m256i terms[2][COEFFICIENTS];
#pragma GCC unroll 3
        for (int i = 0; i < COEFFICIENTS; i++) {
            const __m256i low = pick_byte(table, i, 0, first, slices, index);
            const __m256i high = pick_byte(table, i, 1, first, slices, index);
            terms[0][i] = _mm256_unpacklo_epi8(low, high);
            terms[1][i] = _mm256_unpackhi_epi8(low, high);
        }
        store(out, at, quadratic(address.t[0], terms[0]));
        store(out, at + 32, quadratic(address.t[1], terms[1]));
    }
}

TARGET ALWAYS_INLINE uint16_t least_of(__m256i codes)
{
    return (uint16_t)_mm_cvtsi128_si32(_mm_minpos_epu16(
        _mm_min_epu16(_mm256_castsi256_si128(codes), _mm256_extracti128_si256(codes, 1))));
}

/* Neighbours are alike, so a run of pixels seldom needs the whole table. */
enum { RUN_CODES = 256, RUNS = 8 };

struct run_avx2 {
    int first, last; /* segments */
    bool level;      /* every code is at one position */
};

TARGET ALWAYS_INLINE struct run_avx2 survey(const struct table *table, enum table_form form,
                                            const void *in, size_t count)
{
    __m256i least = words(-1), most = words(0);
    for (size_t at = 0; at < 2 * count; at += 128) {
        const __m256i a = load(in, at), b = load(in, at + 32), c = load(in, at + 64),
                      d = load(in, at + 96);
        least = _mm256_min_epu16(least,
                                 _mm256_min_epu16(_mm256_min_epu16(a, b), _mm256_min_epu16(c, d)));
        most = _mm256_max_epu16(most,
                                _mm256_max_epu16(_mm256_max_epu16(a, b), _mm256_max_epu16(c, d)));
    }
    const uint16_t low = window_position(&table->window, least_of(least));
    const uint16_t high =
        window_position(&table->window, (uint16_t)~least_of(_mm256_xor_si256(most, words(-1))));
    return (struct run_avx2){ (int)(segment_address(form, low) >> 16),
                              (int)(segment_address(form, high) >> 16), low == high };
}

TARGET ALWAYS_INLINE void run_segments(const struct table *table, const struct window_avx2 *window,
                                       bool octaves, struct run_avx2 run, const uint16_t *in,
                                       uint16_t *out, size_t count)
{
    const int reach = run.last - run.first;
    if (run.level) {
        const __m256i entry = words(segments_lookup(table, in[0]));
        for (size_t at = 0; at < 2 * count; at += 32)
            store(out, at, entry);
    } else if (!octaves && reach < 8) {
        eight_segments(table, window, 6,
                       run.first < TABLE_SEGMENTS - 8 ? run.first : TABLE_SEGMENTS - 8, in, out,
                       count);
    } else if (reach < TABLE_SLICE) {
        sliced_segments(table, window, octaves, run.first, 1, in, out, count);
    } else if (reach < 2 * TABLE_SLICE) {
        sliced_segments(table, window, octaves, run.first, 2, in, out, count);
    } else if (reach < 3 * TABLE_SLICE) {
        sliced_segments(table, window, octaves, run.first, 3, in, out, count);
    } else {
        sliced_segments(table, window, octaves, 0, 4, in, out, count);
    }
}

/* Several runs are surveyed before any is looked up, so that no branch waits for its survey. */
TARGET ALWAYS_INLINE void segments_by_runs(const struct table *table,
                                           const struct window_avx2 *window, enum table_form form,
                                           const uint16_t *in, uint16_t *out, size_t count)
{
    for (size_t done = 0; done < count;) {
        struct run_avx2 runs[RUNS];
        int run_count = 0;
        for (size_t at = done; at < count && run_count < RUNS; at += RUN_CODES)
            runs[run_count++] = survey(table, form, in + at, min_size(count - at, RUN_CODES));
        for (int i = 0; i < run_count; i++, done += RUN_CODES)
            run_segments(table, window, form == TABLE_OCTAVE, runs[i], in + done, out + done,
                         min_size(count - done, RUN_CODES));
    }
}

TARGET static void segments(const struct table *table, const void *in, void *out, size_t count)
{
    const struct window_avx2 window = { words(table->window.origin), words(table->window.span),
                                        words(1 << table->window.shift),
                                        words(table->window.gain) };
    if (table->form == TABLE_FEW)
        eight_segments(table, &window, 3, 0, in, out, count);
    else if (table->form == TABLE_EVEN)
        segments_by_runs(table, &window, TABLE_EVEN, in, out, count);
    else
        segments_by_runs(table, &window, TABLE_OCTAVE, in, out, count);
}

TARGET ALWAYS_INLINE __m256i to_signed(__m256i codes)
{
    return _mm256_xor_si256(_mm256_max_epu16(codes, words(1)), words(SIGN_BIT));
}

TARGET ALWAYS_INLINE __m256i combine(enum alu_operation operation, int word_bytes, __m256i a,
                                     __m256i b)
{
    switch (operation) {
    case ALU_ADD:
        return word_bytes == 1 ? _mm256_adds_epu8(a, b) : _mm256_adds_epu16(a, b);
    case ALU_SUBTRACT:
        return word_bytes == 1 ? _mm256_subs_epu8(a, b) : _mm256_subs_epu16(a, b);
    case ALU_AND:
        return _mm256_and_si256(a, b);
    case ALU_OR:
        return _mm256_or_si256(a, b);
    case ALU_XOR:
        return _mm256_xor_si256(a, b);
    case ALU_MULTIPLY:
        return multiply_high_rounded(a, b);
    default:
        return _mm256_xor_si256(_mm256_mulhrs_epi16(to_signed(a), to_signed(b)), words(SIGN_BIT));
    }
}

TARGET ALWAYS_INLINE void alu_loop(enum alu_operation operation, int word_bytes, enum inlet inlet_a,
                                   enum inlet inlet_b, struct alu_call call)
{
    const struct held_avx2 a = held(inlet_a, call.tables[0]), b = held(inlet_b, call.tables[1]);
#pragma GCC unroll 2
    for (size_t at = 0; at < call.bytes; at += 32)
        store(call.out, at,
              combine(operation, word_bytes, look_up(inlet_a, &a, load(call.a, at)),
                      look_up(inlet_b, &b, load(call.b, at))));
}

/* 16 pixels, from words that hold their low and their high halves. */
TARGET ALWAYS_INLINE void store_pixels(uint32_t *pixels, __m256i green_blue, __m256i red)
{
    const __m256i low = _mm256_permute4x64_epi64(green_blue, 0xd8);
    const __m256i high = _mm256_permute4x64_epi64(_mm256_or_si256(red, words(0xff00)), 0xd8);
    store(pixels, 0, _mm256_unpacklo_epi16(low, high));
    store(pixels, 32, _mm256_unpackhi_epi16(low, high));
}

/* 16 display codes, in the low bytes of words. */
TARGET ALWAYS_INLINE __m256i display_codes(const void *channel, int word_bytes, size_t at)
{
    if (word_bytes == 2)
        return _mm256_srli_epi16(load(channel, 2 * at), 8);
    return _mm256_cvtepu8_epi16(_mm_loadu_si128((const void *)((const char *)channel + at)));
}

TARGET ALWAYS_INLINE void pack_loop(const void *const channels[3], int word_bytes, uint32_t *pixels,
                                    size_t count)
{
    const void *reds = channels[0], *greens = channels[1], *blues = channels[2];
    size_t at = 0;
    for (; at + 16 <= count; at += 16) {
        const __m256i green = _mm256_slli_epi16(display_codes(greens, word_bytes, at), 8);
        store_pixels(pixels + at, _mm256_or_si256(green, display_codes(blues, word_bytes, at)),
                     display_codes(reds, word_bytes, at));
    }
    pack_scalar(channels, word_bytes, pixels, at, count);
}

TARGET static void pack8(const void *const channels[3], uint32_t *pixels, size_t count)
{
    pack_loop(channels, 1, pixels, count);
}

TARGET static void pack16(const void *const channels[3], uint32_t *pixels, size_t count)
{
    pack_loop(channels, 2, pixels, count);
}

DEFINE_ALU_KERNELS()
DEFINE_HOST_KERNELS()

void kernels_use_avx2(struct kernels *kernels)
{
    *kernels = (struct kernels){ ISA_AVX2, flat8, flat16, line,      segments, alu8,
                                 alu16,    pack8, pack16, calculate, range,    quantise };
}
#endif
