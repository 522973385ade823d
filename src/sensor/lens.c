#include "sensor/lens.h"

#include <string.h>

#include "base/maths.h"
#include "base/vectorised.h"
#include "terrain/cubic.h"

/* Fills 2 * reach + 1 weights that sum to 1, and returns their variance. */
static double sample_bell(double width_px, int reach, double *weights)
{
    double sum = 0, variance = 0;
    for (int i = -reach; i <= reach; i++)
        sum += weights[reach + i] = i ? exp(-0.5 * i * i / (width_px * width_px)) : 1;
    for (int i = -reach; i <= reach; i++) {
        weights[reach + i] /= sum;
        variance += weights[reach + i] * i * i;
    }
    return variance;
}

/* A narrow bell, once sampled, blurs less than its width says. This widens it to make that up. */
static void fit_bell(double blur_px, int reach, double *weights)
{
    double narrow_px = blur_px, wide_px = blur_px + 1;
    for (int i = 0; i < 30; i++) {
        const double width_px = (narrow_px + wide_px) / 2;
        if (sample_bell(width_px, reach, weights) < blur_px * blur_px)
            narrow_px = width_px;
        else
            wide_px = width_px;
    }
}

static void make_kernel(struct lens_kernel *kernel, double blur_px, double shift_px)
{
    const int reach = (int)ceil(4 * blur_px);
    const double whole_px = floor(-shift_px);
    const bool between = whole_px != -shift_px;
    double bell[LENS_TAPS_MOST] = { 0 };
    float cubic[4] = { 1 };
    fit_bell(blur_px, reach, bell);
    if (between)
        cubic_weights((float)(-shift_px - whole_px), cubic);
    *kernel =
        (struct lens_kernel){ (int)whole_px - reach - between, 2 * reach + 1 + 3 * between, { 0 } };
    for (int i = 0; i <= 2 * reach; i++)
        for (int j = 0; j < 4; j++)
            kernel->weights[i + j] += (float)bell[i] * cubic[j];
}

void lens_focus(struct lens *lens, int width, int height, double blur_px, struct pointing pointing)
{
    lens->width = width;
    lens->height = height;
    make_kernel(&lens->across, blur_px, pointing.x_px);
    make_kernel(&lens->down, blur_px, pointing.y_px);
}

/* No data is dark, and an infinite value must not spread NaN. */
static inline float sound(float light)
{
    return light > 0 ? (light < 1e30F ? light : 1e30F) : 0;
}

VECTORISED static void add_weighted(float *sums, const float *values, float weight, int count)
{
#pragma omp simd
    for (int i = 0; i < count; i++)
        sums[i] += weight * sound(values[i]);
}

void lens_run(const struct lens *lens, const float *plane, int column, int row, int count,
              float *light)
{
    const int start = column + lens->across.first, length = count + lens->across.taps - 1;
    const int left = clamp_int(start, 0, lens->width - 1);
    const int inside = clamp_int(start + length - 1, 0, lens->width - 1) - left + 1;
    const int before = clamp_int(left - start, 0, length - inside);
    float line[LENS_RUN_MOST + LENS_TAPS_MOST];
    memset(line, 0, (size_t)length * sizeof *line);
    for (int tap = 0; tap < lens->down.taps; tap++) {
        const int y = clamp_int(row + lens->down.first + tap, 0, lens->height - 1);
        add_weighted(line + before, plane + cell_index(left, y, lens->width),
                     lens->down.weights[tap], inside);
    }
    for (int i = 0; i < before; i++)
        line[i] = line[before];
    for (int i = before + inside; i < length; i++)
        line[i] = line[before + inside - 1];
    memset(light, 0, (size_t)count * sizeof *light);
    for (int tap = 0; tap < lens->across.taps; tap++)
        add_weighted(light, line + tap, lens->across.weights[tap], count);
}

static float sample(const struct lens *lens, const float *plane, double x, double y)
{
    const int column = (int)x - (x < 0), row = (int)y - (y < 0);
    const bool inside = column >= 1 && column + 2 < lens->width;
    float across[4], down[4], sums[4] = { 0 }, edge[4];
    cubic_weights((float)(x - column), across);
    cubic_weights((float)(y - row), down);
    for (int j = 0; j < 4; j++) {
        const float *line =
            plane + cell_index(0, clamp_int(row + j - 1, 0, lens->height - 1), lens->width);
        for (int i = 0; !inside && i < 4; i++)
            edge[i] = line[clamp_int(column + i - 1, 0, lens->width - 1)];
        const float *four = inside ? line + column - 1 : edge;
        for (int i = 0; i < 4; i++)
            sums[i] += down[j] * sound(four[i]);
    }
    return across[0] * sums[0] + across[1] * sums[1] + across[2] * sums[2] + across[3] * sums[3];
}

void lens_roll(const struct lens *lens, const float *plane, double roll_deg, float *turned)
{
    const double sine = sin(radians(roll_deg)), cosine = cos(radians(roll_deg));
    const double centre_x = (lens->width - 1) / 2.0, centre_y = (lens->height - 1) / 2.0;
#pragma omp parallel for
    for (int row = 0; row < lens->height; row++)
        for (int column = 0; column < lens->width; column++) {
            const double x = column - centre_x, y = row - centre_y;
            turned[cell_index(column, row, lens->width)] = sample(
                lens, plane, centre_x + cosine * x + sine * y, centre_y - sine * x + cosine * y);
        }
}
