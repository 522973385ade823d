#include "sensor/blur.h"

#include <stddef.h>
#include <string.h>

#include "base/maths.h"
#include "base/vectorised.h"
#include "terrain/cubic.h"

/* Fills 2 * reach + 1 weights that sum to 1, and returns their variance. */
static double sample_gaussian(double width_px, int reach, double *weights)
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

/* Once sampled, a narrow Gaussian blurs less than its width says, so this widens it. */
static void fit_gaussian(double blur_px, int reach, double *weights)
{
    double narrow_px = blur_px, wide_px = blur_px + 1;
    for (int i = 0; i < 30; i++) {
        const double width_px = (narrow_px + wide_px) / 2;
        if (sample_gaussian(width_px, reach, weights) < blur_px * blur_px)
            narrow_px = width_px;
        else
            wide_px = width_px;
    }
}

static void make_kernel(struct blur_kernel *kernel, double blur_px, double shift_px)
{
    const int reach = (int)ceil(4 * blur_px);
    const double whole_px = floor(-shift_px);
    const bool between = whole_px != -shift_px;
    double gaussian[BLUR_TAPS_MOST] = { 0 };
    float cubic[4] = { 1 };
    fit_gaussian(blur_px, reach, gaussian);
    if (between)
        cubic_weights((float)(-shift_px - whole_px), cubic);
    *kernel =
        (struct blur_kernel){ (int)whole_px - reach - between, 2 * reach + 1 + 3 * between, { 0 } };
    for (int i = 0; i <= 2 * reach; i++)
        for (int j = 0; j < 4; j++)
            kernel->weights[i + j] += (float)gaussian[i] * cubic[j];
}

void blur_init(struct blur *blur, int width, int height, double blur_px, struct pointing pointing)
{
    blur->width = width;
    blur->height = height;
    make_kernel(&blur->across, blur_px, pointing.x_px);
    make_kernel(&blur->down, blur_px, pointing.y_px);
}

/* No data is dark, and an infinite value must not spread NaN. */
static inline float finite_light(float light)
{
    return light > 0 ? (light < 1e30F ? light : 1e30F) : 0;
}

VECTORISED static void add_weighted(float *sums, const float *values, float weight, int count)
{
#pragma omp simd
    for (int i = 0; i < count; i++)
        sums[i] += weight * finite_light(values[i]);
}

static bool is_still(const struct blur_kernel *kernel)
{
    return kernel->first == 0 && kernel->taps == 1;
}

void blur_run(const struct blur *blur, const float *plane, int column, int row, int count,
              float *light)
{
    memset(light, 0, (size_t)count * sizeof *light);
    if (is_still(&blur->across) && is_still(&blur->down)) {
        add_weighted(light, plane + cell_index(column, row, blur->width), 1, count);
        return;
    }
    const int start = column + blur->across.first, length = count + blur->across.taps - 1;
    const int left = clamp_int(start, 0, blur->width - 1);
    const int inside = clamp_int(start + length - 1, 0, blur->width - 1) - left + 1;
    const int before = clamp_int(left - start, 0, length - inside);
    float line[BLUR_RUN_MOST + BLUR_TAPS_MOST];
    memset(line, 0, (size_t)length * sizeof *line);
    for (int tap = 0; tap < blur->down.taps; tap++) {
        const int y = clamp_int(row + blur->down.first + tap, 0, blur->height - 1);
        add_weighted(line + before, plane + cell_index(left, y, blur->width),
                     blur->down.weights[tap], inside);
    }
    for (int i = 0; i < before; i++)
        line[i] = line[before];
    for (int i = before + inside; i < length; i++)
        line[i] = line[before + inside - 1];
    for (int tap = 0; tap < blur->across.taps; tap++)
        add_weighted(light, line + tap, blur->across.weights[tap], count);
}

/* Where a row of the turned plane comes from: a start, and a step for each pixel. */
struct row_path {
    double x, y, step_x, step_y;
};

IN_LOOP float weigh_row(const float *four, const float weights[4])
{
    return weights[0] * finite_light(four[0]) + weights[1] * finite_light(four[1]) +
           weights[2] * finite_light(four[2]) + weights[3] * finite_light(four[3]);
}

/* `corner` is the first of 4 x 4 pixels, and the shares count from the second. */
IN_LOOP float interpolate(const float *corner, ptrdiff_t stride, float share_x, float share_y)
{
    float across[4], down[4];
    cubic_weights(share_x, across);
    cubic_weights(share_y, down);
    return down[0] * weigh_row(corner, across) + down[1] * weigh_row(corner + stride, across) +
           down[2] * weigh_row(corner + 2 * stride, across) +
           down[3] * weigh_row(corner + 3 * stride, across);
}

static float sample_near_edge(const struct blur *blur, const float *plane, double x, double y)
{
    const int column = (int)floor(x), row = (int)floor(y);
    float patch[16];
    for (int i = 0; i < 16; i++)
        patch[i] = plane[cell_index(clamp_int(column + i % 4 - 1, 0, blur->width - 1),
                                    clamp_int(row + i / 4 - 1, 0, blur->height - 1), blur->width)];
    return interpolate(patch, 4, (float)(x - column), (float)(y - row));
}

/* How many steps a share takes to leave 0 to 1, and at least one. */
static double steps_inside(double share, double step)
{
    return step == 0 ? INFINITY : floor((step > 0 ? 1 - share : -share) / step) + 1;
}

/* Under a small roll, long stretches of a row read their neighbours side by side. */
VECTORISED static void roll_row(const struct blur *blur, const float *plane, struct row_path track,
                                float *turned)
{
    const float drift_x = (float)(track.step_x - 1), drift_y = (float)track.step_y;
    for (int at = 0; at < blur->width;) {
        const double x = track.x + at * track.step_x, y = track.y + at * track.step_y;
        if (x < 1 || y < 1 || x >= blur->width - 2 || y >= blur->height - 2) {
            turned[at++] = sample_near_edge(blur, plane, x, y);
            continue;
        }
        const int column = (int)x, row = (int)y, width = blur->width;
        const float share_x = (float)(x - column), share_y = (float)(y - row);
        const int count =
            (int)fmin(min_int(width - at, width - 2 - column),
                      fmin(steps_inside(share_x, drift_x), steps_inside(share_y, drift_y)));
        const float *corner = plane + cell_index(column - 1, row - 1, width);
#pragma omp simd
        for (int i = 0; i < count; i++)
            turned[at + i] = interpolate(corner + i, width, share_x + (float)i * drift_x,
                                         share_y + (float)i * drift_y);
        at += count;
    }
}

void roll_plane(const struct blur *blur, const float *plane, double roll_deg, float *turned)
{
    const double sine = sin(radians(roll_deg)), cosine = cos(radians(roll_deg));
    const double centre_x = (blur->width - 1) / 2.0, centre_y = (blur->height - 1) / 2.0;
#pragma omp parallel for
    for (int row = 0; row < blur->height; row++) {
        const double y = row - centre_y;
        const struct row_path track = { centre_x - cosine * centre_x + sine * y,
                                        centre_y + sine * centre_x + cosine * y, cosine, -sine };
        roll_row(blur, plane, track, turned + cell_index(0, row, blur->width));
    }
}
