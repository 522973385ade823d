#include "photo/deshade/noise.h"

#include "photo/least_squares.h"

enum { WINDOWS_A_SIDE = 4, WINDOW_PX = 48 };

static const double MEDIAN_DEVIATIONS = 0.6745; /* the median size of a normal error */
static const double SPREAD_MOST_CELLS = 16;

/* Immerkaer's mask (1996), which passes white noise unchanged and cancels slopes and straight
 * edges. Its border has no data. */
static void find_grain(const struct planes *grain, const struct planes *image, int left, int top)
{
    for (int band = 0; band < image->count; band++)
        for (int y = 1; y < image->height - 1; y++)
            for (int x = 1; x < image->width - 1; x++) {
                const float *at = plane_at(image, band) + cell_index(x, y, image->width);
                const float *above = at - image->width, *below = at + image->width;
                plane_at(grain, band)[cell_index(left + x, top + y, grain->width)] =
                    (4 * *at - 2 * (at[-1] + at[1] + *above + *below) + above[-1] + above[1] +
                     below[-1] + below[1]) /
                    6;
            }
}

/* From windows spread over the layer, whose cells are its own pixels. */
static bool sample_grain(struct planes *grain, const struct photo_layer *layer, const char *crs_wkt,
                         struct error *error)
{
    const struct grid_box box = layer->box;
    const struct grid pixels = { (int)clamp((box.right - box.left) / layer->pixel.x, 1, 1e8),
                                 (int)clamp((box.bottom - box.top) / layer->pixel.y, 1, 1e8),
                                 { box.left, layer->pixel.x, 0, box.bottom, 0, -layer->pixel.y },
                                 crs_wkt };
    const int side = WINDOWS_A_SIDE * WINDOW_PX;
    bool ok = planes_new(grain, side, side, layer->bands, error);
    for (int i = 0; ok && i < WINDOWS_A_SIDE * WINDOWS_A_SIDE; i++) {
        const int x = i % WINDOWS_A_SIDE, y = i / WINDOWS_A_SIDE;
        const struct grid window = grid_crop(
            &pixels,
            (struct rect){ (2 * x + 1) * pixels.width / (2 * WINDOWS_A_SIDE) - WINDOW_PX / 2,
                           (2 * y + 1) * pixels.height / (2 * WINDOWS_A_SIDE) - WINDOW_PX / 2,
                           WINDOW_PX, WINDOW_PX });
        LOCAL_PLANES image = { 0 };
        ok = photo_layer_read(&image, layer, &window, error);
        if (ok)
            find_grain(grain, &image, x * WINDOW_PX, y * WINDOW_PX);
    }
    return ok;
}

/* The deviation of what is left of `own` after these shares of two other planes. */
static double deviation_left(const struct planes *work, const float *own, const float *others[2],
                             const double shares[2])
{
    for (size_t i = 0; i < plane_cells(work); i++)
        work->at[i] = (float)fabs(own[i] - shares[0] * others[0][i] - shares[1] * others[1][i]);
    return percentile(work->at, plane_cells(work), 0.5) / MEDIAN_DEVIATIONS;
}

/* Against the two nearest bands. The weights keep the corners of clouds from ruling the fit. */
static double unshared_deviation(const struct planes *work, const struct planes *grain, int band)
{
    const int first = max_int(0, min_int(band - 1, grain->count - 3));
    const int one = first + (band == first), two = first + 2 - (band == first + 2);
    const float *own = plane_at(grain, band),
                *others[2] = { plane_at(grain, one),
                               plane_at(grain, two < grain->count ? two : one) };
    double shares[2] = { 0 };
    const double whole = deviation_left(work, own, others, shares);
    if (!(whole > 0))
        return 0;
    struct least_squares fit = { .terms = 2 };
    for (size_t i = 0; i < plane_cells(grain); i++)
        least_squares_add(&fit, (double[]){ others[0][i], others[1][i], own[i] },
                          1 / (1 + pow(own[i] / (4 * whole), 2)));
    least_squares_solve(&fit, -INFINITY, shares);
    return fmin(whole, deviation_left(work, own, others, shares));
}

bool noise_measure(double noise[PHOTO_BANDS_MOST], const struct photo_layer *layer,
                   const char *crs_wkt, struct error *error)
{
    noise[0] = 0;
    if (layer->bands == 1)
        return true;
    LOCAL_PLANES grain = { 0 }, work = { 0 };
    const bool ok = sample_grain(&grain, layer, crs_wkt, error) &&
                    planes_new(&work, grain.width, grain.height, 1, error);
    for (int band = 0; ok && band < layer->bands; band++)
        noise[band] = unshared_deviation(&work, &grain, band);
    return ok;
}

static double spread_cells(double pixel_cells)
{
    return clamp(pixel_cells, 1, SPREAD_MOST_CELLS);
}

int noise_reach(double pixel_cells)
{
    return (int)ceil(2.5 * spread_cells(pixel_cells));
}

bool noise_remove(const struct planes *planes, const double *noise, double pixel_cells,
                  struct error *error)
{
    LOCAL_PLANES moments = { 0 };
    if (!planes_new(&moments, planes->width, planes->height, 2, error))
        return false;
    float *mean = plane_at(&moments, 0), *square = plane_at(&moments, 1);
    for (int band = 0; band < planes->count; band++) {
        /* A cell that averages several pixels has less of their noise. */
        const float variance = (float)pow(noise[band] * fmin(pixel_cells, 1), 2);
        if (variance < 1e-10F)
            continue;
        float *values = plane_at(planes, band);
        for (size_t i = 0; i < plane_cells(planes); i++) {
            mean[i] = values[i];
            square[i] = values[i] * values[i];
        }
        if (!planes_blur(&moments, spread_cells(pixel_cells), error))
            return false;
        for (size_t i = 0; i < plane_cells(planes); i++)
            values[i] = mix_float(values[i], mean[i],
                                  variance / max_float(square[i] - mean[i] * mean[i], variance));
    }
    return true;
}
