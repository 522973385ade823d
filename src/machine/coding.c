#include "machine/coding.h"

#include "base/vectorised.h"

double srgb_from_linear(double linear)
{
    return linear <= 0.0031308 ? 12.92 * linear : 1.055 * pow(linear, 1 / 2.4) - 0.055;
}

double linear_from_srgb(double srgb)
{
    return srgb <= 0.04045 ? srgb / 12.92 : pow((srgb + 0.055) / 1.055, 2.4);
}

double coding_decode(const struct coding *coding, double code)
{
    const double share = coding->top ? code / coding->top : 0;
    switch (coding->kind) {
    case CODING_CLASS:
        return code;
    case CODING_LOG:
        return coding->low * pow(coding->high / coding->low, share);
    case CODING_SRGB:
        return mix(coding->low, coding->high, linear_from_srgb(share));
    default:
        return mix(coding->low, coding->high, share);
    }
}

static double codes_per_unit(const struct coding *coding)
{
    return coding->high > coding->low ? coding->top / (coding->high - coding->low) : 0;
}

static double exact_code(const struct coding *coding, double value)
{
    switch (coding->kind) {
    case CODING_CLASS:
        return value;
    case CODING_LOG:
        return coding->top * log(value / coding->low) / log(coding->high / coding->low);
    case CODING_SRGB:
        return coding->top * srgb_from_linear((value - coding->low) / (coding->high - coding->low));
    default:
        return (value - coding->low) * codes_per_unit(coding);
    }
}

static inline uint16_t nearest_code(double code, double top)
{
    return (uint16_t)(int32_t)clamp(code + 0.5, 0, top);
}

static int is_linear(const struct coding *coding)
{
    return coding->kind == CODING_LINEAR || coding->kind == CODING_DIRECTION;
}

uint16_t coding_encode(const struct coding *coding, double value)
{
    return nearest_code(exact_code(coding, value), coding->top);
}

VECTORISED void coding_encode_all(const struct coding *coding, const float *values, uint16_t *codes,
                                  size_t count)
{
    if (!is_linear(coding)) {
        for (size_t i = 0; i < count; i++)
            codes[i] = coding_encode(coding, values[i]);
        return;
    }
    const double low = coding->low, scale = codes_per_unit(coding), top = coding->top;
#pragma omp simd
    for (size_t i = 0; i < count; i++)
        codes[i] = nearest_code((values[i] - low) * scale, top);
}

VECTORISED void coding_decode_all(const struct coding *coding, const uint16_t *codes, float *values,
                                  size_t count)
{
    if (!is_linear(coding)) {
        for (size_t i = 0; i < count; i++)
            values[i] = (float)coding_decode(coding, codes[i]);
        return;
    }
    const double low = coding->low, step = coding_decode(coding, 1) - low;
#pragma omp simd
    for (size_t i = 0; i < count; i++)
        values[i] = (float)(low + step * codes[i]);
}
