#include "photo/planes.h"

#include <stdlib.h>
#include <string.h>

#include "scene/block.h"

enum { BLUR_REACH_MOST = 48, PERCENTILE_SAMPLES = 32768, LANES = 16 };

bool planes_new(struct planes *planes, int width, int height, int count, struct error *error)
{
    const size_t values = area(width, height) * (size_t)count;
    *planes = (struct planes){ width, height, count, allocate(values, sizeof(float), error) };
    for (size_t i = 0; planes->at && i < values; i++)
        planes->at[i] = NAN;
    return planes->at != NULL;
}

bool planes_clone(struct planes *copy, const struct planes *planes, struct error *error)
{
    if (!planes_new(copy, planes->width, planes->height, planes->count, error))
        return false;
    planes_paste(copy, planes, 0, 0);
    return true;
}

void planes_free(struct planes *planes)
{
    free(planes->at);
    *planes = (struct planes){ 0 };
}

void planes_paste(const struct planes *to, const struct planes *from, int x, int y)
{
    const struct rect whole = { 0, 0, to->width, to->height },
                      place = { x, y, from->width, from->height };
    for (int plane = 0; plane < from->count; plane++)
        rect_copy(plane_at(to, plane), whole, plane_at(from, plane), place, sizeof(float));
}

void planes_share_gaps(const struct planes *planes)
{
    for (int plane = 1; plane < planes->count; plane++) {
        float *values = plane_at(planes, plane);
        for (size_t i = 0; i < plane_cells(planes); i++)
            values[i] = isnan(planes->at[i]) ? NAN : values[i];
    }
}

void planes_join_gaps(const struct planes *a, const struct planes *b)
{
    for (size_t i = 0; i < plane_cells(a); i++)
        if (isnan(a->at[i] + b->at[i]))
            a->at[i] = b->at[i] = NAN;
    planes_share_gaps(a);
    planes_share_gaps(b);
}

float planes_brightness(const struct planes *planes, size_t cell)
{
    float sum = 0;
    for (int plane = 0; plane < planes->count; plane++)
        sum += plane_at(planes, plane)[cell];
    return sum / (float)planes->count;
}

/* Adds each cell's neighbours along one axis into `sums`, by a Gaussian's weights. */
static void spread(const struct planes *sums, const struct planes *values, double sigma_cells,
                   bool along_rows)
{
    const int reach = min_int((int)ceil(2.5 * sigma_cells), BLUR_REACH_MOST);
    const int width = values->width, height = values->height;
#pragma omp parallel for
    for (int line = 0; line < height * values->count; line++) {
        float *sum = sums->at + cell_index(0, line, width);
        memset(sum, 0, (size_t)width * sizeof *sum);
        for (int step = -reach; step <= reach; step++) {
            const int across = along_rows ? step : 0, down = along_rows ? 0 : step;
            if (line % height + down < 0 || line % height + down >= height)
                continue;
            const float weight = (float)exp(-0.5 * pow(step / sigma_cells, 2));
            const float *value = values->at + cell_index(0, line + down, width);
            const int end = min_int(width, width - across);
#pragma omp simd
            for (int column = max_int(0, -across); column < end; column++)
                sum[column] += weight * value[column + across];
        }
    }
}

/* `work` and `spare` have two planes each: values, and whether there is one. */
static void blur_plane(float *values, const struct planes *work, const struct planes *spare,
                       double sigma_cells)
{
    float *sums = plane_at(work, 0), *weights = plane_at(work, 1);
    for (size_t i = 0; i < plane_cells(work); i++) {
        sums[i] = isnan(values[i]) ? 0 : values[i];
        weights[i] = isnan(values[i]) ? 0.0F : 1.0F;
    }
    spread(spare, work, sigma_cells, true);
    spread(work, spare, sigma_cells, false);
    for (size_t i = 0; i < plane_cells(work); i++)
        if (!isnan(values[i]))
            values[i] = sums[i] / weights[i];
}

bool planes_blur(const struct planes *planes, double sigma_cells, struct error *error)
{
    if (sigma_cells <= 0)
        return true;
    LOCAL_PLANES work = { 0 }, spare = { 0 };
    const bool ok = planes_new(&work, planes->width, planes->height, 2, error) &&
                    planes_new(&spare, planes->width, planes->height, 2, error);
    for (int plane = 0; ok && plane < planes->count; plane++)
        blur_plane(plane_at(planes, plane), &work, &spare, sigma_cells);
    return ok;
}

/* The logarithm is eased near black, where noise would rule it. */
static void take_log_brightness(float *result, const struct planes *planes)
{
    const size_t cells = plane_cells(planes);
    for (size_t i = 0; i < cells; i++)
        result[i] = planes_brightness(planes, i);
    const float ease = (float)fmax(0.1 * percentile(result, cells, 0.5), 1e-6);
    for (size_t i = 0; i < cells; i++)
        result[i] = logf((result[i] < 0 ? 0 : result[i]) + ease);
}

bool planes_band_pass(const struct planes *planes, double sigma_cells, struct error *error)
{
    LOCAL_PLANES mean = { 0 };
    /* Without its finest grain it is the same however it was resampled. */
    const bool ok = planes_blur(planes, 0.6, error) && planes_clone(&mean, planes, error) &&
                    planes_blur(&mean, sigma_cells, error);
    for (size_t i = 0; ok && i < plane_cells(planes) * (size_t)planes->count; i++)
        planes->at[i] -= mean.at[i];
    return ok;
}

bool planes_texture(struct planes *texture, const struct planes *planes, double sigma_cells,
                    struct error *error)
{
    if (!planes_new(texture, planes->width, planes->height, 1, error))
        return false;
    take_log_brightness(texture->at, planes);
    LOCAL_PLANES size = { 0 };
    if (!planes_band_pass(texture, sigma_cells, error) || !planes_clone(&size, texture, error))
        return false;
    const size_t cells = plane_cells(texture);
    for (size_t i = 0; i < cells; i++)
        size.at[i] = fabsf(size.at[i]);
    const float limit = (float)fmax(percentile(size.at, cells, 0.95), 0.05);
    for (size_t i = 0; i < cells; i++)
        if (fabsf(texture->at[i]) > limit)
            texture->at[i] = copysignf(limit, texture->at[i]);
    return true;
}

static float inset_at(const struct planes *inset, int x, int y)
{
    const bool inside = x >= 0 && y >= 0 && x < inset->width && y < inset->height;
    return inside ? inset->at[cell_index(x, y, inset->width)] : 0;
}

/* One of the chamfer transform's two sweeps: `way` is 1 from the first cell, -1 from the last. */
static void sweep_inset(const struct planes *inset, int way)
{
    for (int y = way > 0 ? 0 : inset->height - 1; y >= 0 && y < inset->height; y += way)
        for (int x = way > 0 ? 0 : inset->width - 1; x >= 0 && x < inset->width; x += way) {
            const float beside = fminf(inset_at(inset, x - way, y), inset_at(inset, x, y - way));
            const float aslant =
                fminf(inset_at(inset, x - 1, y - way), inset_at(inset, x + 1, y - way));
            float *own = inset->at + cell_index(x, y, inset->width);
            *own = fminf(*own, fminf(beside + 1, aslant + (float)M_SQRT2));
        }
}

bool planes_inset(struct planes *inset, const struct planes *planes, struct error *error)
{
    if (!planes_new(inset, planes->width, planes->height, 1, error))
        return false;
    for (size_t i = 0; i < plane_cells(inset); i++)
        inset->at[i] = isnan(planes->at[i]) ? 0 : INFINITY;
    sweep_inset(inset, 1);
    sweep_inset(inset, -1);
    return true;
}

/* In fixed lanes, so that it vectorises and every machine adds in the same order. */
double sum_of_products(const float *a, const float *b, int count)
{
    float lanes[LANES] = { 0 };
    int i = 0;
    for (; i + LANES <= count; i += LANES)
#pragma GCC unroll 16
        for (int lane = 0; lane < LANES; lane++)
            lanes[lane] += a[i + lane] * b[i + lane];
    double sum = 0;
    for (; i < count; i++)
        sum += a[i] * b[i];
    for (int lane = 0; lane < LANES; lane++)
        sum += lanes[lane];
    return sum;
}

/* Hoare's selection. */
static float select_ranked(float *values, int count, int rank)
{
    for (int low = 0, high = count - 1; low < high;) {
        const float pivot = values[rank];
        int left = low, right = high;
        while (left <= right) {
            while (left < high && values[left] < pivot)
                left++;
            while (right > low && pivot < values[right])
                right--;
            if (left <= right) {
                const float moved = values[left];
                values[left++] = values[right];
                values[right--] = moved;
            }
        }
        low = right < rank ? left : low;
        high = rank < left ? right : high;
    }
    return values[rank];
}

double percentile(const float *values, size_t count, double share)
{
    /* Each stretch gives one value from a random place, so that no pattern can beat with it. */
    const size_t stretch = count / PERCENTILE_SAMPLES + 1;
    float sample[PERCENTILE_SAMPLES] = { 0 };
    int taken = 0;
    for (size_t start = 0; start + stretch <= count; start += stretch) {
        const float value = values[start + scramble(start) % stretch];
        if (!isnan(value))
            sample[taken++] = value;
    }
    return taken ? select_ranked(sample, taken, (int)lround(share * (taken - 1))) : NAN;
}
