#include "terrain/raycast/lens.h"

enum { SPANS = 64 };

void lens_components(const struct lens *lens, struct vector axis, int x, int y, int count,
                     float *components)
{
    const double above = (0.5 * lens->height - y - 0.5) * lens->pixel;
    const float middle2 = (float)(1 + above * above), pixel = (float)lens->pixel;
    const float middle = (float)(dot(axis, lens_direction(lens, 0.5 * lens->width, y + 0.5)) *
                                 sqrt(1 + above * above));
    const float right = (float)(axis.east * lens->heading_cosine - axis.north * lens->heading_sine);
    const float left_edge = (float)(0.5 - 0.5 * lens->width);
#pragma omp simd
    for (int i = 0; i < count; i++) {
        const float across = (left_edge + (float)(x + i)) * pixel;
        components[i] = (middle + right * across) / sqrtf(middle2 + across * across);
    }
}

static void widen(double value, double margin, double *least, double *most)
{
    *least = fmin(*least, fmax(value - margin, -1));
    *most = fmax(*most, fmin(value + margin, 1));
}

void lens_bounds(const struct lens *lens, struct vector *least, struct vector *most)
{
    /* No ray is farther than this from one of the lattice's. */
    const double margin = hypot(lens->width, lens->height) * lens->pixel / (2 * SPANS);
    *least = (struct vector){ 1, 1, 1 };
    *most = (struct vector){ -1, -1, -1 };
    for (int y = 0; y <= SPANS; y++)
        for (int x = 0; x <= SPANS; x++) {
            const struct vector way = lens_direction(lens, (double)lens->width * x / SPANS,
                                                     (double)lens->height * y / SPANS);
            widen(way.east, margin, &least->east, &most->east);
            widen(way.north, margin, &least->north, &most->north);
            widen(way.up, margin, &least->up, &most->up);
        }
}
