#include "terrain/landscape.h"

#include "base/maths.h"

static double lattice(uint32_t seed, int x, int y)
{
    return (double)(scramble((uint64_t)seed << 32 | (uint64_t)(y * 4096 + x)) >> 40) / (1 << 23) - 1;
}

static double noise(uint32_t seed, double x, double y)
{
    const int column = (int)x, row = (int)y;
    const double u = x - column, v = y - row;
    const double across = u * u * (3 - 2 * u), down = v * v * (3 - 2 * v);
    return mix(mix(lattice(seed, column, row), lattice(seed, column + 1, row), across),
               mix(lattice(seed, column, row + 1), lattice(seed, column + 1, row + 1), across), down);
}

bool landscape_generate(uint32_t seed, float *height_m, struct error *error)
{
    (void)error;
#pragma omp parallel for
    for (int row = 0; row < LANDSCAPE_HEIGHT; row++)
        for (int column = 0; column < LANDSCAPE_WIDTH; column++) {
            double sum_m = 3400;
            for (uint32_t octave = 0; octave < 7; octave++) {
                const double scale = (1 << octave) / 300.0;
                sum_m -= 1500 * fabs(noise(seed * 8 + octave, column * scale, row * scale)) / (1 << octave);
            }
            height_m[cell_index(column, row, LANDSCAPE_WIDTH)] = (float)fmax(sum_m, 1400);
        }
    return true;
}
