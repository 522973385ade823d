/* The double-precision array arithmetic with which the host fills tables. Each instruction set
 * compiles these same loops, and IEEE 754 makes their results equal. */
#pragma once

#include <math.h>
#include <stddef.h>
#include <stdint.h>

#define ALWAYS_INLINE static inline __attribute__((always_inline))

enum arithmetic {
    ARITHMETIC_ADD,
    ARITHMETIC_SUBTRACT,
    ARITHMETIC_MULTIPLY,
    ARITHMETIC_DIVIDE,
    ARITHMETIC_MIN,
    ARITHMETIC_MAX,
    ARITHMETIC_ABS,
    ARITHMETIC_SQRT,
    ARITHMETIC_FINITE, /* 0 for NaN, and for anything whose products could overflow */
    /* These jump. */
    ARITHMETIC_FLOOR,
    ARITHMETIC_LESS,
    ARITHMETIC_LESS_EQUAL,
    ARITHMETIC_EQUAL,
    ARITHMETIC_SELECT,
};

struct value_range {
    double low, high;
};

ALWAYS_INLINE double arithmetic_one(enum arithmetic operation, double a, double b, double c)
{
    switch (operation) {
    case ARITHMETIC_ADD:
        return a + b;
    case ARITHMETIC_SUBTRACT:
        return a - b;
    case ARITHMETIC_MULTIPLY:
        return a * b;
    case ARITHMETIC_DIVIDE:
        return a / b;
    case ARITHMETIC_MIN:
        return a < b ? a : b;
    case ARITHMETIC_MAX:
        return a > b ? a : b;
    case ARITHMETIC_ABS:
        return fabs(a);
    case ARITHMETIC_SQRT:
        return sqrt(a);
    case ARITHMETIC_FINITE:
        return fabs(a) < 1e100 ? a : 0;
    case ARITHMETIC_FLOOR:
        return floor(a);
    case ARITHMETIC_LESS:
        return a < b ? 1.0 : 0.0;
    case ARITHMETIC_LESS_EQUAL:
        return a <= b ? 1.0 : 0.0;
    case ARITHMETIC_EQUAL:
        return a == b ? 1.0 : 0.0;
    default:
        return a != 0 ? b : c;
    }
}

ALWAYS_INLINE void arithmetic_loop(enum arithmetic operation, const double *const in[3],
                                   double *out, size_t count)
{
    const double *a = in[0], *b = in[1], *c = in[2];
#pragma omp simd
    for (size_t i = 0; i < count; i++)
        out[i] = arithmetic_one(operation, a[i], b[i], c[i]);
}

/* A loop for each operation, with the choice made outside it. */
#define LOOP_FOR(operation, loop, ...)                                                             \
    case operation:                                                                                \
        loop(operation, __VA_ARGS__);                                                              \
        break

ALWAYS_INLINE void arithmetic_many(enum arithmetic operation, const double *const in[3],
                                   double *out, size_t count)
{
    switch (operation) {
        LOOP_FOR(ARITHMETIC_ADD, arithmetic_loop, in, out, count);
        LOOP_FOR(ARITHMETIC_SUBTRACT, arithmetic_loop, in, out, count);
        LOOP_FOR(ARITHMETIC_MULTIPLY, arithmetic_loop, in, out, count);
        LOOP_FOR(ARITHMETIC_DIVIDE, arithmetic_loop, in, out, count);
        LOOP_FOR(ARITHMETIC_MIN, arithmetic_loop, in, out, count);
        LOOP_FOR(ARITHMETIC_MAX, arithmetic_loop, in, out, count);
        LOOP_FOR(ARITHMETIC_ABS, arithmetic_loop, in, out, count);
        LOOP_FOR(ARITHMETIC_SQRT, arithmetic_loop, in, out, count);
        LOOP_FOR(ARITHMETIC_FINITE, arithmetic_loop, in, out, count);
        LOOP_FOR(ARITHMETIC_FLOOR, arithmetic_loop, in, out, count);
        LOOP_FOR(ARITHMETIC_LESS, arithmetic_loop, in, out, count);
        LOOP_FOR(ARITHMETIC_LESS_EQUAL, arithmetic_loop, in, out, count);
        LOOP_FOR(ARITHMETIC_EQUAL, arithmetic_loop, in, out, count);
        LOOP_FOR(ARITHMETIC_SELECT, arithmetic_loop, in, out, count);
    }
}

/* Of finite values. Separate lanes keep the comparisons independent, so that they vectorise. */
ALWAYS_INLINE struct value_range range_many(const double *values, size_t count)
{
    enum { LANES = 32 };
    double lows[LANES], highs[LANES];
    for (size_t lane = 0; lane < LANES; lane++)
        lows[lane] = highs[lane] = values[0];
    size_t done = 0;
    for (; done + LANES <= count; done += LANES)
#pragma omp simd
        for (size_t lane = 0; lane < LANES; lane++) {
            lows[lane] = arithmetic_one(ARITHMETIC_MIN, lows[lane], values[done + lane], 0);
            highs[lane] = arithmetic_one(ARITHMETIC_MAX, highs[lane], values[done + lane], 0);
        }
    struct value_range range = { values[0], values[0] };
    for (size_t lane = 0; lane < LANES; lane++) {
        const double rest = values[done + lane < count ? done + lane : 0];
        range.low = fmin(range.low, lows[lane] < rest ? lows[lane] : rest);
        range.high = fmax(range.high, highs[lane] > rest ? highs[lane] : rest);
    }
    return range;
}

/* code = (value - origin) * scale + bias, rounded, and kept between 0 and top. */
struct quantiser {
    double origin, scale, bias, top;
};

ALWAYS_INLINE uint16_t quantise_one(struct quantiser quantiser, double value)
{
    const double code = (value - quantiser.origin) * quantiser.scale + (quantiser.bias + 0.5);
    const double above = code > 0 ? code : 0;
    return (uint16_t)(int32_t)(above < quantiser.top ? above : quantiser.top);
}

ALWAYS_INLINE void quantise_many(struct quantiser quantiser, const double *values, uint16_t *codes,
                                 size_t count)
{
#pragma omp simd
    for (size_t i = 0; i < count; i++)
        codes[i] = quantise_one(quantiser, values[i]);
}

/* Defines the three host kernels, with the attributes that the file has named TARGET. */
#define DEFINE_HOST_KERNELS()                                                                      \
    TARGET static void calculate(enum arithmetic operation, const double *const in[3],             \
                                 double *out, size_t count)                                        \
    {                                                                                              \
        arithmetic_many(operation, in, out, count);                                                \
    }                                                                                              \
    TARGET static struct value_range range(const double *values, size_t count)                     \
    {                                                                                              \
        return range_many(values, count);                                                          \
    }                                                                                              \
    TARGET static void quantise(struct quantiser quantiser, const double *values, uint16_t *codes, \
                                size_t count)                                                      \
    {                                                                                              \
        quantise_many(quantiser, values, codes, count);                                            \
    }
