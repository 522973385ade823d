#include "bench/rivals.h"

void floor_frame(const void *const planes[FLOOR_PLANES], int code_bytes, uint32_t *pixels,
                 size_t count)
{
    if (code_bytes == 1) {
        const uint8_t *a = planes[0], *b = planes[1], *c = planes[2], *d = planes[3],
                      *e = planes[4];
#pragma omp simd
        for (size_t i = 0; i < count; i++)
            pixels[i] = (uint8_t)(a[i] ^ b[i] ^ c[i] ^ d[i] ^ e[i]);
    } else {
        const uint16_t *a = planes[0], *b = planes[1], *c = planes[2], *d = planes[3],
                       *e = planes[4], *f = planes[5], *g = planes[6];
#pragma omp simd
        for (size_t i = 0; i < count; i++)
            pixels[i] = (uint16_t)(a[i] ^ b[i] ^ c[i] ^ d[i] ^ e[i] ^ f[i] ^ g[i]);
    }
}

static inline uint32_t display_code(float albedo, float shade, float clear, float horizon)
{
    const float light = fminf(horizon + (albedo * shade - horizon) * clear, 1);
    const float curve = 1.055F * expf(logf(fmaxf(light, 0.001F)) / 2.4F) - 0.055F;
    return (uint32_t)(int32_t)(255 * (light <= 0.0031308F ? 12.92F * light : curve) + 0.5F);
}

void float_frame(const struct float_scene *scene, struct float_aspect aspect, uint32_t *pixels,
                 size_t count)
{
    const float *east = scene->normal[0], *north = scene->normal[1], *up = scene->normal[2],
                *depth_m = scene->depth_m;
    const float *red = scene->albedo[0], *green = scene->albedo[1], *blue = scene->albedo[2];
    const float *sun = aspect.sun, *horizon = aspect.horizon, *extinction = aspect.extinction_per_m;
#pragma omp simd simdlen(16)
    for (size_t i = 0; i < count; i++) {
        const float shade = fmaxf(0, east[i] * sun[0] + north[i] * sun[1] + up[i] * sun[2]);
        pixels[i] =
            0xff000000U |
            display_code(red[i], shade, expf(-extinction[0] * depth_m[i]), horizon[0]) << 16 |
            display_code(green[i], shade, expf(-extinction[1] * depth_m[i]), horizon[1]) << 8 |
            display_code(blue[i], shade, expf(-extinction[2] * depth_m[i]), horizon[2]);
    }
}
