/* AVX2: a byte shuffle looks up 16 entries, so a table is read as several slices. */
#include "machine/kernels/kernels.h"

#if defined(__x86_64__)
#include <immintrin.h>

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

TARGET static void flat8(const struct table *table, const void *in, void *out, size_t count)
{
    __m256i lower[8], upper[8];
    slice_differences(table->flat8, 8, lower);
    slice_differences(table->flat8 + 128, 8, upper);
    for (size_t at = 0; at < count; at += 32) {
        const __m256i codes = load(in, at);
        const __m256i index = _mm256_and_si256(codes, _mm256_set1_epi8(127));
        store(out, at, _mm256_blendv_epi8(pick(lower, 8, index), pick(upper, 8, index), codes));
    }
}

TARGET ALWAYS_INLINE __m256i offsets(const struct table_window *window, __m256i codes)
{
    return _mm256_min_epu16(_mm256_subs_epu16(codes, words(window->origin)), words(window->span));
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

TARGET static void line(const struct table *table, const void *in, void *out, size_t count)
{
    const struct table_window window = table->window;
    const __m256i start = words(table->line.start), whole = words(table->line.whole);
    const __m256i fraction = words(table->line.fraction);
    for (size_t at = 0; at < 2 * count; at += 32) {
        const __m256i offset = offsets(&window, load(in, at));
        const __m256i coarse = _mm256_add_epi16(start, _mm256_mullo_epi16(offset, whole));
        store(out, at, _mm256_add_epi16(coarse, multiply_high_rounded(offset, fraction)));
    }
}

struct address_avx2 {
    __m256i segment, t;
};

/* There is no shift by a different count in each word, so a multiplication stands in. */
TARGET ALWAYS_INLINE struct address_avx2 address_of(const struct table_window *window, bool octaves,
                                                    __m256i codes)
{
    static const uint8_t LOOKUPS[3][16] = {
        { 0, 1, 2, 2 },                                     /* octave_of(), by position / 1024 */
        { 0, 3, 4, 4, 5, 5, 5, 5, 6, 6, 6, 6, 6, 6, 6, 6 }, /* and by position / 4096 */
        { 128, 64, 32, 16, 8, 4, 2 },
    };
    const __m256i shifted = _mm256_mullo_epi16(offsets(window, codes), words(1 << window->shift));
    const __m256i position =
        _mm256_add_epi16(shifted, _mm256_mulhi_epu16(shifted, words(window->gain)));
    if (!octaves)
        return (struct address_avx2){ _mm256_srli_epi16(position, 10),
                                      _mm256_srli_epi16(_mm256_slli_epi16(position, 6), 1) };
    const __m256i octave =
        _mm256_max_epu8(_mm256_shuffle_epi8(slice(LOOKUPS[0], 0), _mm256_srli_epi16(position, 10)),
                        _mm256_shuffle_epi8(slice(LOOKUPS[1], 0), _mm256_srli_epi16(position, 12)));
    const __m256i factor = _mm256_slli_epi16(
        _mm256_shuffle_epi8(slice(LOOKUPS[2], 0), _mm256_or_si256(octave, words(SIGN_BIT))), 3);
    return (struct address_avx2){
        _mm256_add_epi16(_mm256_mulhi_epu16(position, factor), _mm256_slli_epi16(octave, 3)),
        _mm256_srli_epi16(_mm256_mullo_epi16(position, factor), 1),
    };
}

TARGET ALWAYS_INLINE __m256i quadratic(__m256i t, __m256i base, __m256i slope, __m256i bend)
{
    const __m256i rise = _mm256_add_epi16(slope, _mm256_mulhrs_epi16(t, bend));
    return _mm256_xor_si256(_mm256_adds_epi16(base, _mm256_mulhrs_epi16(t, rise)), words(SIGN_BIT));
}

TARGET ALWAYS_INLINE void segments_loop(const struct table *table, bool octaves, const void *in,
                                        void *out, size_t count)
{
    const struct table_window window = table->window;
    __m256i slices[COEFFICIENTS][2][4];
    for (int i = 0; i < 2 * COEFFICIENTS; i++)
        slice_differences(table->segment_bytes[i / 2][i % 2], 4, slices[i / 2][i % 2]);
    for (size_t at = 0; at < 2 * count; at += 64) {
        const struct address_avx2 first = address_of(&window, octaves, load(in, at));
        const struct address_avx2 second = address_of(&window, octaves, load(in, at + 32));
        const __m256i index = _mm256_packus_epi16(first.segment, second.segment);
        __m256i firsts[COEFFICIENTS], seconds[COEFFICIENTS];
#pragma GCC unroll 3
        for (int i = 0; i < COEFFICIENTS; i++) {
            const __m256i low = pick(slices[i][0], 4, index), high = pick(slices[i][1], 4, index);
            firsts[i] = _mm256_unpacklo_epi8(low, high);
            seconds[i] = _mm256_unpackhi_epi8(low, high);
        }
        store(out, at, quadratic(first.t, firsts[BASE], firsts[SLOPE], firsts[BEND]));
        store(out, at + 32, quadratic(second.t, seconds[BASE], seconds[SLOPE], seconds[BEND]));
    }
}

TARGET static void segments(const struct table *table, const void *in, void *out, size_t count)
{
    if (table->form == TABLE_OCTAVE)
        segments_loop(table, true, in, out, count);
    else
        segments_loop(table, false, in, out, count);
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

TARGET ALWAYS_INLINE void alu_loop(enum alu_operation operation, int word_bytes, const void *a,
                                   const void *b, void *out, size_t count)
{
    for (size_t at = 0; at < (size_t)word_bytes * count; at += 32)
        store(out, at, combine(operation, word_bytes, load(a, at), load(b, at)));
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
