/* Random numbers that are a function of their place, so that any thread can make any of them. All
 * is plain arithmetic without branches: it vectorises, and gives the same bits on every machine. */
#pragma once

#include <string.h>

#include "base/maths.h"
#include "base/vectorised.h"

/* A key for one part of what `key` stands for: a frame, a kind of noise, a row. */
static inline uint64_t random_key(uint64_t key, uint64_t part)
{
    return scramble(scramble(key) + part);
}

/* MurmurHash3's finaliser. */
IN_LOOP uint32_t mix_bits(uint32_t bits)
{
    bits = (bits ^ (bits >> 16)) * 0x85ebca6bU;
    bits = (bits ^ (bits >> 13)) * 0xc2b2ae35U;
    return bits ^ (bits >> 16);
}

/* With one round, two keys' streams could be shifted copies of each other. */
IN_LOOP uint32_t random_bits(uint64_t key, int place)
{
    return mix_bits(mix_bits((uint32_t)place + (uint32_t)key) ^ (uint32_t)(key >> 32));
}

/* Above 0 and below 1, and finest near 0. */
IN_LOOP float random_share(uint64_t key, int place)
{
    return ((float)(int32_t)(random_bits(key, place) >> 1) + 0.5F) * 0x1.fffffep-32F;
}

/* atanh(v) / v - 1, to single precision for |v| up to 0.18. */
IN_LOOP float atanh_excess(float v)
{
    const float square = v * v;
    return square * (1.0F / 3 + square * (1.0F / 5 + square * (1.0F / 7 + square * (1.0F / 9))));
}

/* For normal numbers above 0. */
IN_LOOP float plain_log(float value)
{
    enum { ROOT_OF_HALF = 0x3f3504f3, ONE_OCTAVE = 1 << 23 };
    int32_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    const int32_t octaves = (bits - ROOT_OF_HALF) >> 23;
    bits -= octaves * ONE_OCTAVE;
    float near_one = 0;
    memcpy(&near_one, &bits, sizeof bits);
    const float v = (near_one - 1) / (near_one + 1);
    return (float)octaves * (float)M_LN2 + 2 * v * (1 + atanh_excess(v));
}

struct gaussians {
    float first, second;
};

/* Box and Muller's independent pair, with a mean of 0 and a deviation of 1. Tails reach 6.6. */
IN_LOOP struct gaussians random_gaussians(uint64_t key, int place)
{
    const float half_angle = (random_share(key, 2 * place) - 0.5F) * (float)M_PI;
    const float s = half_angle * half_angle;
    const float sine =
        half_angle *
        (1 - s * (1.0F / 6 - s * (1.0F / 120 - s * (1.0F / 5040 -
                                                    s * (1.0F / 362880 - s * (1.0F / 39916800))))));
    const float cosine =
        1 - s * (1.0F / 2 -
                 s * (1.0F / 24 - s * (1.0F / 720 - s * (1.0F / 40320 - s * (1.0F / 3628800)))));
    const float radius = sqrtf(-2 * plain_log(random_share(key, 2 * place + 1)));
    return (struct gaussians){ 2 * radius * sine * cosine, radius * (1 - 2 * sine * sine) };
}
