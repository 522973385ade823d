/* NEON: one instruction looks 16 codes up in 64 bytes. */
#include "machine/kernels/kernels.h"

#if defined(__aarch64__)
#include <arm_neon.h>

#define TARGET

ALWAYS_INLINE uint8x16_t flat_entries(const struct table *table, uint8x16_t index)
{
    uint8x16_t entry = vqtbl4q_u8(vld1q_u8_x4(table->flat8), index);
#pragma GCC unroll 3
    for (int i = 1; i < 4; i++) {
        index = vsubq_u8(index, vdupq_n_u8(64));
        entry = vqtbx4q_u8(entry, vld1q_u8_x4(table->flat8 + 64 * i), index);
    }
    return entry;
}

static void flat8(const struct table *restrict table, const void *in, void *out, size_t count)
{
    for (size_t at = 0; at < count; at += 16)
        vst1q_u8((uint8_t *)out + at, flat_entries(table, vld1q_u8((const uint8_t *)in + at)));
}

ALWAYS_INLINE uint16x8_t multiply_high_rounded(uint16x8_t a, uint16x8_t b)
{
    return vrshrn_high_n_u32(vrshrn_n_u32(vmull_u16(vget_low_u16(a), vget_low_u16(b)), 16),
                             vmull_high_u16(a, b), 16);
}

ALWAYS_INLINE uint16x8_t multiply_high(uint16x8_t a, uint16x8_t b)
{
    return vshrn_high_n_u32(vshrn_n_u32(vmull_u16(vget_low_u16(a), vget_low_u16(b)), 16),
                            vmull_high_u16(a, b), 16);
}

ALWAYS_INLINE uint16x8_t offsets(const struct table_window *window, const uint16_t *codes)
{
    return vminq_u16(vqsubq_u16(vld1q_u16(codes), vdupq_n_u16(window->origin)),
                     vdupq_n_u16(window->span));
}

ALWAYS_INLINE uint16x8_t line_entries(const struct table *table, const uint16_t *codes)
{
    const uint16x8_t offset = offsets(&table->window, codes);
    const uint16x8_t coarse =
        vmlaq_n_u16(vdupq_n_u16(table->line.start), offset, table->line.whole);
    return vaddq_u16(coarse, multiply_high(offset, vdupq_n_u16(table->line.fraction)));
}

static void line(const struct table *restrict table, const void *in, void *out, size_t count)
{
    for (size_t at = 0; at < count; at += 8)
        vst1q_u16((uint16_t *)out + at, line_entries(table, (const uint16_t *)in + at));
}

struct address_neon {
    uint8x8_t segment;
    int16x8_t t;
};

ALWAYS_INLINE struct address_neon address_of(const struct table *table, const uint16_t *codes)
{
    const struct table_window *window = &table->window;
    const uint16x8_t shifted =
        vshlq_u16(offsets(window, codes), vdupq_n_s16((int16_t)window->shift));
    const uint16x8_t position =
        vaddq_u16(shifted, multiply_high(shifted, vdupq_n_u16(window->gain)));
    uint16x8_t octave = vdupq_n_u16(table->form == TABLE_FEW ? 7 : 4), first = vdupq_n_u16(0);
    if (table->form == TABLE_OCTAVE) {
        octave = vqsubq_u16(vdupq_n_u16(6), vclzq_u16(position));
        first = vshlq_n_u16(octave, 3);
    }
    const int16x8_t narrowing = vnegq_s16(vreinterpretq_s16_u16(octave));
    const uint16x8_t segment = vshlq_u16(position, vsubq_s16(narrowing, vdupq_n_s16(6)));
    const uint16x8_t within = vshlq_u16(position, vaddq_s16(narrowing, vdupq_n_s16(10)));
    return (struct address_neon){ vmovn_u16(vaddq_u16(first, segment)),
                                  vreinterpretq_s16_u16(vshrq_n_u16(within, 1)) };
}

ALWAYS_INLINE uint16x8_t from_signed(int16x8_t values)
{
    return veorq_u16(vreinterpretq_u16_s16(values), vdupq_n_u16(SIGN_BIT));
}

static void segments(const struct table *restrict table, const void *in, void *out, size_t count)
{
    for (size_t at = 0; at < count; at += 16) {
        const uint16_t *codes = (const uint16_t *)in + at;
        const struct address_neon halves[2] = { address_of(table, codes),
                                                address_of(table, codes + 8) };
        const uint8x16_t index = vcombine_u8(halves[0].segment, halves[1].segment);
        int16x8_t picked[2][COEFFICIENTS];
        for (int i = 0; i < COEFFICIENTS; i++) {
            const uint8x16_t low = vqtbl4q_u8(vld1q_u8_x4(table->segment_bytes[i][0]), index);
            const uint8x16_t high = vqtbl4q_u8(vld1q_u8_x4(table->segment_bytes[i][1]), index);
            picked[0][i] = vreinterpretq_s16_u8(vzip1q_u8(low, high));
            picked[1][i] = vreinterpretq_s16_u8(vzip2q_u8(low, high));
        }
        for (int half = 0; half < 2; half++) {
            const int16x8_t t = halves[half].t, *terms = picked[half];
            const int16x8_t rise = vaddq_s16(terms[SLOPE], vqrdmulhq_s16(t, terms[BEND]));
            vst1q_u16((uint16_t *)out + at + 8 * half,
                      from_signed(vqaddq_s16(terms[BASE], vqrdmulhq_s16(t, rise))));
        }
    }
}

ALWAYS_INLINE int16x8_t to_signed(uint16x8_t codes)
{
    return vreinterpretq_s16_u16(
        veorq_u16(vmaxq_u16(codes, vdupq_n_u16(1)), vdupq_n_u16(SIGN_BIT)));
}

ALWAYS_INLINE uint8x16_t combine(enum alu_operation operation, int word_bytes, uint8x16_t a,
                                 uint8x16_t b)
{
    const uint16x8_t a16 = vreinterpretq_u16_u8(a), b16 = vreinterpretq_u16_u8(b);
    switch (operation) {
    case ALU_ADD:
        return word_bytes == 1 ? vqaddq_u8(a, b) : vreinterpretq_u8_u16(vqaddq_u16(a16, b16));
    case ALU_SUBTRACT:
        return word_bytes == 1 ? vqsubq_u8(a, b) : vreinterpretq_u8_u16(vqsubq_u16(a16, b16));
    case ALU_AND:
        return vandq_u8(a, b);
    case ALU_OR:
        return vorrq_u8(a, b);
    case ALU_XOR:
        return veorq_u8(a, b);
    case ALU_MULTIPLY:
        return vreinterpretq_u8_u16(multiply_high_rounded(a16, b16));
    default:
        return vreinterpretq_u8_u16(from_signed(vqrdmulhq_s16(to_signed(a16), to_signed(b16))));
    }
}

ALWAYS_INLINE uint8x16_t let_in(enum inlet inlet, const struct table *table, const void *codes)
{
    return inlet == INLET_OPEN    ? vld1q_u8(codes)
           : inlet == INLET_FLAT8 ? flat_entries(table, vld1q_u8(codes))
                                  : vreinterpretq_u8_u16(line_entries(table, codes));
}

ALWAYS_INLINE void alu_loop(enum alu_operation operation, int word_bytes, enum inlet inlet_a,
                            enum inlet inlet_b, struct alu_call call)
{
    const struct table *restrict a = call.tables[0], *restrict b = call.tables[1];
    for (size_t at = 0; at < call.bytes; at += 16)
        vst1q_u8((uint8_t *)call.out + at,
                 combine(operation, word_bytes, let_in(inlet_a, a, (const uint8_t *)call.a + at),
                         let_in(inlet_b, b, (const uint8_t *)call.b + at)));
}

ALWAYS_INLINE void pack_loop(const void *const channels[3], int word_bytes, uint32_t *pixels,
                             size_t count)
{
    size_t at = 0;
    for (; at + 16 <= count; at += 16) {
        uint8x16x4_t bytes = { .val[3] = vdupq_n_u8(UINT8_MAX) };
        for (int k = 0; k < 3; k++) {
            const uint8_t *codes = (const uint8_t *)channels[k] + at * (size_t)word_bytes;
            bytes.val[2 - k] = word_bytes == 1 ? vld1q_u8(codes) : vld2q_u8(codes).val[1];
        }
        vst4q_u8((uint8_t *)(pixels + at), bytes);
    }
    pack_scalar(channels, word_bytes, pixels, at, count);
}

static void pack8(const void *const channels[3], uint32_t *pixels, size_t count)
{
    pack_loop(channels, 1, pixels, count);
}

static void pack16(const void *const channels[3], uint32_t *pixels, size_t count)
{
    pack_loop(channels, 2, pixels, count);
}

DEFINE_ALU_KERNELS()

void kernels_use_neon(struct kernels *kernels)
{
    *kernels = (struct kernels){
        ISA_NEON, flat8,  kernels->flat16,    line,           segments,         alu8, alu16,
        pack8,    pack16, kernels->calculate, kernels->range, kernels->quantise
    };
}
#endif
