/* Runs of samples in single precision, as plain loops that are built for each vector width. Nothing
 * is fused or reordered, so every width gives the same bits. */
#pragma once

#include <stdlib.h>

#include "base/error.h"
#include "base/vectorised.h"
#include "machine/kernels/kernels.h"

enum { RUN_SAMPLES = 128 };

/* Defines NAME_for(isa, ...) from the IN_LOOP function NAME. Unlike VECTORISED, it obeys a cap. */
#if defined(__x86_64__) && !defined(__clang__)
#define AT_EACH_WIDTH(name, arguments, ...)                                                        \
    __attribute__((target("avx2"))) static void name##_avx2(__VA_ARGS__)                           \
    {                                                                                              \
        name arguments;                                                                            \
    }                                                                                              \
    __attribute__((                                                                                \
        target("avx512f,avx512bw,avx512dq,avx512vl,prefer-vector-width=512"))) static void         \
        name##_avx512(__VA_ARGS__)                                                                 \
    {                                                                                              \
        name arguments;                                                                            \
    }                                                                                              \
    static void name##_for(enum isa isa, __VA_ARGS__)                                              \
    {                                                                                              \
        if (isa == ISA_AVX512)                                                                     \
            name##_avx512 arguments;                                                               \
        else if (isa == ISA_AVX2)                                                                  \
            name##_avx2 arguments;                                                                 \
        else                                                                                       \
            name arguments;                                                                        \
    }
#else
#define AT_EACH_WIDTH(name, arguments, ...)                                                        \
    static void name##_for(enum isa isa, __VA_ARGS__)                                              \
    {                                                                                              \
        (void)isa;                                                                                 \
        name arguments;                                                                            \
    }
#endif

/* Memory that lasts from frame to frame, as fresh pages cost more than the work that fills them. */
struct reserve {
    void *bytes; /* for free() */
    size_t size;
};

/* What it held is lost. */
static inline bool lanes_reserve(struct reserve *reserve, size_t size, struct error *error)
{
    if (reserve->bytes && size <= reserve->size)
        return true;
    const size_t roomy = reserve->bytes ? size + size / 8 : size;
    free(reserve->bytes);
    reserve->bytes = allocate_aligned(roomy, error);
    reserve->size = roomy;
    return reserve->bytes != NULL;
}

IN_LOOP int32_t lane_bits(float value)
{
    return ((union {
               float value;
               int32_t bits;
           }){ .value = value })
        .bits;
}

IN_LOOP float lane_of_bits(int32_t bits)
{
    return ((union {
               int32_t bits;
               float value;
           }){ .bits = bits })
        .value;
}

/* Floats from 0 up are in the order of their bits, and integers compare without a branch. In these,
 * `low` is not negative, and NaN becomes one of the limits. */
IN_LOOP float lane_clamp(float value, float low, float high)
{
    const int32_t raised = lane_bits(value) > lane_bits(low) ? lane_bits(value) : lane_bits(low);
    return lane_of_bits(raised < lane_bits(high) ? raised : lane_bits(high));
}

IN_LOOP float lane_at_least(float low, float value)
{
    return lane_clamp(value, low, 1e30F);
}

IN_LOOP float lane_within(float value, float size)
{
    return copysignf(lane_clamp(fabsf(value), 0, size), value);
}

/* Of a positive number, within 1e-6. */
IN_LOOP float lane_log2(float value)
{
    const int32_t exponent = (lane_bits(value) - lane_bits(0.70710678F)) >> 23;
    const float rest = lane_of_bits(lane_bits(value) - exponent * (1 << 23));
    const float t = (rest - 1) / (rest + 1), t2 = t * t;
    return (float)exponent + t * (2.8853901F + t2 * (0.9617967F + t2 * (0.577078F + t2 * 0.43F)));
}

/* `when` is 0 or 1. Unlike ?: it never becomes a masked store, which is slow with AVX2. */
IN_LOOP float lane_pick(int32_t when, float yes, float no)
{
    return lane_of_bits((lane_bits(yes) & -when) | (lane_bits(no) & (when - 1)));
}
