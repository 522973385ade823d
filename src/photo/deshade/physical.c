#include "photo/deshade/physical.h"

#include <glib.h>

#include "photo/least_squares.h"

static const double NEAR_CELLS = 2, FAR_CELLS = 10; /* over which the local albedo is taken */

static const double BROAD_CELLS = 2, COMMON_CELLS = 0.8, COLOUR_VARIANCE_SHARE = 0.05;
/* A cap, so that clouds and sand do not dominate the fitted variances. */
static const double SQUARED_EXCESS_MOST = 0.5;
/* The edges of fields inflate the ground's variance, so noise counts this many times against it. */
static const double NOISE_ALLOWANCE = 8;
static const float GRAIN_CONTRAST = 0.35F;

enum { MISPLACED_CELLS = 4 };

static double mean_sky(const struct physical_light *fit)
{
    double sum = 0;
    for (int band = 0; band < fit->bands; band++)
        sum += fit->air[band].sky;
    return sum / fit->bands;
}

/* Relative to open level ground. The floor on the sky view keeps it above zero. */
static double irradiance(const struct physical_light *fit, double sky, double beam, double sky_view)
{
    return (beam + sky * (sky_view < 0.05 ? 0.05 : sky_view)) / (fit->level_beam + sky);
}

static double irradiance_at(const struct physical_light *fit, double sky,
                            const struct planes *light, size_t cell)
{
    return irradiance(fit, sky, plane_at(light, LIGHT_BEAM)[cell],
                      plane_at(light, LIGHT_SKY)[cell]);
}

static double plain_albedo(const struct physical_light *fit, const struct planes *image,
                           const struct planes *light, int band, size_t cell)
{
    return (plane_at(image, band)[cell] - fit->air[band].haze) /
           irradiance_at(fit, fit->air[band].sky, light, cell);
}

/* Grows as noise does when it is divided by the light, and is 0 on well lit ground. */
static double dimness(double light)
{
    const double excess = clamp(1 / light - 1.5, 0, 10);
    return excess * excess;
}

/* Blurs the light to the sharpness of the image, and finds its edges. */
static bool soften_light(const struct planes *guide, const struct physical_light *fit,
                         struct error *error)
{
    const struct planes soft = planes_view(guide, 0, LIGHT_PLANES);
    LOCAL_PLANES moments = { 0 };
    if (!planes_blur(&soft, fit->softness_cells, error) ||
        !planes_new(&moments, guide->width, guide->height, 2, error))
        return false;
    float *mean = plane_at(&moments, 0), *square = plane_at(&moments, 1);
    const double sky = mean_sky(fit);
    for (size_t i = 0; i < plane_cells(guide); i++) {
        mean[i] = logf((float)irradiance_at(fit, sky, guide, i));
        square[i] = mean[i] * mean[i];
    }
    const bool ok = planes_blur(&moments, fmax(0.8, fit->softness_cells), error);
    for (size_t i = 0; i < plane_cells(guide); i++)
        plane_at(guide, LIGHT_EDGE)[i] = fabsf(square[i] - mean[i] * mean[i]);
    return ok;
}

static void running_maximum(float *to, const float *from, const struct planes *size, int across,
                            int down)
{
    for (int y = 0; y < size->height; y++)
        for (int x = 0; x < size->width; x++) {
            float most = 0;
            for (int step = -MISPLACED_CELLS; step <= MISPLACED_CELLS; step++)
                most = max_float(
                    most,
                    from[cell_index(clamp_int(x + step * across, 0, size->width - 1),
                                    clamp_int(y + step * down, 0, size->height - 1), size->width)]);
            to[cell_index(x, y, size->width)] = most;
        }
}

/* The strongest beam within a few cells: the most that a misplaced shadow could hide. */
static void find_strongest_beam(const struct planes *guide)
{
    /* Along rows into the plane of the edges, which is not yet in use, and then along columns. */
    float *along_rows = plane_at(guide, LIGHT_EDGE);
    running_maximum(along_rows, plane_at(guide, LIGHT_BEAM), guide, 1, 0);
    running_maximum(plane_at(guide, GUIDE_BEAM_MOST), along_rows, guide, 0, 1);
}

/* The log of how much more light the cell would have, if a shadow were misplaced. */
static double headroom(const struct physical_light *fit, double sky, const struct planes *guide,
                       size_t cell)
{
    const double most = irradiance(fit, sky, plane_at(guide, GUIDE_BEAM_MOST)[cell],
                                   plane_at(guide, LIGHT_SKY)[cell]);
    return logf((float)(most / irradiance_at(fit, sky, guide, cell)));
}

/* From 0 on sunlit slopes to 1 in the fringe of a shadow. */
static double fringe(double room)
{
    return clamp(2 * room - 0.7, 0, 1);
}

/* Each band's albedo times a weight that is low where the light is uncertain, then that weight. */
static void weigh_albedo(const struct planes *sums, const struct physical_light *fit,
                         const struct planes *image, const struct planes *guide)
{
    const double sky = mean_sky(fit);
#pragma omp parallel for
    for (size_t i = 0; i < plane_cells(image); i++) {
        const double light_variance =
            fit->edge_variance * plane_at(guide, LIGHT_EDGE)[i] +
            fit->dim_variance * dimness(irradiance_at(fit, sky, guide, i));
        /* Weighed by the light too, a misplaced shadow takes from one cell what it adds to the
         * next. */
        double weight = irradiance_at(fit, sky, guide, i) * fit->ground_variance /
                        (fit->ground_variance + light_variance);
        weight *= 1 - 0.8 * fringe(headroom(fit, sky, guide, i));
        double albedo[PHOTO_BANDS_MOST];
        for (int band = 0; band < fit->bands; band++) {
            albedo[band] = plain_albedo(fit, image, guide, band, i);
            weight *= albedo[band] > 0 ? 1 : 0.01;
        }
        for (int band = 0; band < fit->bands; band++)
            plane_at(sums, band)[i] = isnan(albedo[band]) ? 0 : (float)(weight * albedo[band]);
        plane_at(sums, fit->bands)[i] = isnan(albedo[0]) ? 0 : (float)weight;
    }
}

/* A weighted mean of the albedo close by, or farther off where all weights close by are low. */
static bool find_local_albedo(const struct planes *guide, const struct physical_light *fit,
                              const struct planes *image, struct error *error)
{
    LOCAL_PLANES near = { 0 }, far = { 0 };
    if (!planes_new(&near, image->width, image->height, fit->bands + 1, error))
        return false;
    weigh_albedo(&near, fit, image, guide);
    const bool ok = planes_clone(&far, &near, error) && planes_blur(&near, NEAR_CELLS, error) &&
                    planes_blur(&far, FAR_CELLS, error);
    for (size_t i = 0; ok && i < plane_cells(image); i++) {
        const float far_share = 0.02F;
        const float weight =
            plane_at(&near, fit->bands)[i] + far_share * plane_at(&far, fit->bands)[i] + 1e-30F;
        for (int band = 0; band < fit->bands; band++)
            plane_at(guide, GUIDE_ALBEDO + band)[i] = fmaxf(
                (plane_at(&near, band)[i] + far_share * plane_at(&far, band)[i]) / weight, 1e-6F);
    }
    return ok;
}

bool physical_guide(struct planes *guide, const struct physical_light *fit,
                    const struct planes *image, const struct planes *light, struct error *error)
{
    if (!planes_new(guide, light->width, light->height, GUIDE_ALBEDO + fit->bands, error))
        return false;
    planes_paste(guide, light, 0, 0);
    find_strongest_beam(guide);
    return soften_light(guide, fit, error) && find_local_albedo(guide, fit, image, error);
}

/* The log of how much brighter the cell's albedo would be than its surroundings'. */
static double excess_brightness(const struct physical_light *fit, const struct planes *image,
                                const struct planes *guide, size_t cell)
{
    double own = 0, around = 0;
    for (int band = 0; band < fit->bands; band++) {
        own += plain_albedo(fit, image, guide, band, cell);
        around += plane_at(guide, GUIDE_ALBEDO + band)[cell];
    }
    return isnan(own) ? NAN : logf((float)clamp(own / around, 0.05, 20));
}

/* The cell's irradiance, corrected by the image. Excess brightness is shared between light and
 * albedo in proportion to their variances. An excess that no light nearby could explain is put down
 * to other ground, such as sand beside a cliff. */
static double likeliest_light(const struct physical_light *fit, double sky, double excess,
                              const struct planes *guide, size_t cell)
{
    const double room = headroom(fit, sky, guide, cell), beyond = clamp(excess - room, 0, 10);
    const double same_ground = 1 / (1 + beyond * beyond / (4 * fit->ground_variance));
    /* Most edges are placed well, so an ordinary excess is left to the ground. */
    const double odds = excess * excess / (2 * fit->ground_variance);
    const double light_variance = fit->edge_variance * plane_at(guide, LIGHT_EDGE)[cell],
                 limit = 2 * sqrt(light_variance);
    const double by_edge =
        clamp(odds / (odds + 2) * light_variance / (light_variance + fit->ground_variance) * excess,
              -limit, limit);
    /* In the fringe of a shadow, a cell that is far too bright was in the sun. */
    const double by_sun = fringe(room) * odds * odds / (odds * odds + 4) * excess;
    return irradiance_at(fit, sky, guide, cell) *
           expf((float)(same_ground * (excess > 0 ? fmax(by_edge, by_sun) : by_edge)));
}

/* Where light is dim and the cell is mostly noise, it borrows the albedo around it. Returns
 * the share that it borrowed. */
static double deshade_cell(const struct physical_light *fit, double sky, const struct planes *image,
                           const struct planes *guide, size_t cell)
{
    const double light =
        likeliest_light(fit, sky, excess_brightness(fit, image, guide, cell), guide, cell);
    const double sky_view = plane_at(guide, LIGHT_SKY)[cell];
    const double beam = clamp(light * (fit->level_beam + sky) - sky * sky_view, 0,
                              plane_at(guide, GUIDE_BEAM_MOST)[cell]);
    double albedo[PHOTO_BANDS_MOST], signal = 1, own = 0, around = 0;
    for (int band = 0; band < fit->bands; band++) {
        const double near = plane_at(guide, GUIDE_ALBEDO + band)[cell];
        albedo[band] = (plane_at(image, band)[cell] - fit->air[band].haze) /
                       irradiance(fit, fit->air[band].sky, beam, sky_view);
        signal = clamp(2 * albedo[band] / near, 0.05, signal);
        own += albedo[band];
        around += near;
    }
    const double noise = fit->dim_variance * dimness(light);
    const double borrowed = noise / (noise + fit->ground_variance * signal * signal);
    /* Colour varies less than brightness does, so noise drowns it sooner. */
    const double tinted =
        noise / (noise + COLOUR_VARIANCE_SHARE * fit->ground_variance * signal * signal);
    for (int band = 0; band < fit->bands; band++) {
        const double near = plane_at(guide, GUIDE_ALBEDO + band)[cell];
        plane_at(image, band)[cell] =
            (float)mix(mix(albedo[band], near * own / around, tinted), near, borrowed);
    }
    return borrowed;
}

static void scale_above_haze(const struct physical_light *fit, const struct planes *image,
                             size_t cell, double factor)
{
    for (int band = 0; band < fit->bands; band++)
        plane_at(image, band)[cell] =
            (float)mix(fit->air[band].haze, plane_at(image, band)[cell], factor);
}

static float signal_at(const struct physical_light *fit, const struct planes *image, size_t cell)
{
    double signal = 0;
    for (int band = 0; band < fit->bands; band++)
        signal += plane_at(image, band)[cell] - 0.8 * fit->air[band].haze;
    return (float)signal;
}

/* How much brighter a pixel is than those of its neighbours that are like it. Pixels across a
 * shadow's edge are unlike, and do not count. */
static float grain_at(const struct planes *signal, int x, int y)
{
    const float own = signal->at[cell_index(x, y, signal->width)];
    float sum = 0, weights = 0;
    for (int row = max_int(y - GRAIN_REACH, 0); row <= min_int(y + GRAIN_REACH, signal->height - 1);
         row++)
        for (int column = max_int(x - GRAIN_REACH, 0);
             column <= min_int(x + GRAIN_REACH, signal->width - 1); column++) {
            const float other = signal->at[cell_index(column, row, signal->width)];
            const float unlike = (other - own) / (GRAIN_CONTRAST * (other + own));
            const float weight = other > 0 ? max_float(0, 1 - unlike * unlike) : 0;
            sum += weight > 0 ? weight * other : 0;
            weights += weight;
        }
    return own > 0 ? own * weights / sum : 1;
}

bool physical_apply(const struct physical_light *fit, const struct planes *image,
                    const struct planes *guide, float *filled, struct error *error)
{
    const double sky = mean_sky(fit);
    LOCAL_PLANES signal = { 0 };
    if (fit->keeps_grain && !planes_new(&signal, image->width, image->height, 1, error))
        return false;
    for (size_t i = 0; i < plane_cells(&signal); i++)
        signal.at[i] = signal_at(fit, image, i);
#pragma omp parallel for
    for (int y = 0; y < image->height; y++)
        for (int x = 0; x < image->width; x++) {
            const size_t cell = cell_index(x, y, image->width);
            if (isnan(image->at[cell] + guide->at[cell]))
                continue;
            const float grain = signal.at ? grain_at(&signal, x, y) : 1;
            scale_above_haze(fit, image, cell, 1 / grain);
            const double borrowed = deshade_cell(fit, sky, image, guide, cell);
            if (filled)
                filled[cell] = (float)borrowed;
            for (int band = 0; band < fit->bands; band++)
                plane_at(image, band)[cell] *= grain;
        }
    return true;
}

/* From blurred light, or the DTM's noise would draw pairs to where the model is most wrong. */
static bool choose_pairs(struct cell_pairs *pairs, const struct planes *image,
                         const struct planes *light, struct error *error)
{
    const struct planes beam = plane_view(light, LIGHT_BEAM);
    LOCAL_PLANES broad = { 0 };
    const bool ok = planes_clone(&broad, &beam, error) && planes_blur(&broad, BROAD_CELLS, error);
    if (ok)
        cell_pairs_choose(pairs, image, &broad);
    return ok;
}

/* With the fit's present softness. `misfit` gets that of the last band. */
static bool fit_bands(struct physical_light *fit, double *misfit, const struct planes *bands,
                      const struct planes *light, const struct cell_pairs *pairs,
                      struct error *error)
{
    LOCAL_PLANES soft = { 0 };
    if (!planes_new(&soft, light->width, light->height, LIGHT_EDGE + 1, error))
        return false;
    planes_paste(&soft, light, 0, 0);
    for (int band = 0; band < fit->bands; band++)
        fit->air[band] = (struct photo_air){ .sky = CLEAR_SKY };
    bool ok = soften_light(&soft, fit, error);
    for (int band = 0; ok && band < bands->count; band++) {
        const struct planes plane = plane_view(bands, band);
        ok = air_fit(&fit->air[band], misfit, &plane, &soft, pairs, error);
    }
    return ok;
}

/* A sensor and its resampling blur by up to about 0.6 pixels. More blur would often fit better
 * still, but only by leaving the shading of small landforms in the albedo. */
static bool fit_softness(struct physical_light *fit, double *best, const struct planes *image,
                         const struct planes *light, const struct cell_pairs *pairs,
                         double pixel_cells, struct error *error)
{
    static const double softnesses_px[] = { 0, 0.4, 0.5, 0.6 };
    const struct planes first = plane_view(image, 0);
    double best_cells = 0, misfit = 0;
    *best = INFINITY;
    for (size_t i = 0; i < COUNT_OF(softnesses_px); i++) {
        fit->softness_cells = softnesses_px[i] * fmax(pixel_cells, 1);
        if (!fit_bands(fit, &misfit, &first, light, pairs, error))
            return false;
        if (misfit < 0.99 * *best) {
            *best = misfit;
            best_cells = fit->softness_cells;
        }
    }
    fit->softness_cells = best_cells;
    return true;
}

/* Image and light never agree to the last cell, and blurring both hides that. It also mixes fields
 * that are small, so it is done only if the fit gains by it. */
static bool fit_air(struct physical_light *fit, const struct planes *image,
                    const struct planes *light, const struct cell_pairs *pairs, double pixel_cells,
                    struct error *error)
{
    LOCAL_PLANES own = { 0 }, other = { 0 };
    double sharp = 0, blurred = 0;
    bool ok = fit_softness(fit, &sharp, image, light, pairs, pixel_cells, error) &&
              planes_clone(&own, image, error) && planes_clone(&other, light, error);
    if (ok)
        planes_join_gaps(&own, &other);
    const struct planes first = plane_view(&own, 0);
    ok = ok && planes_blur(&own, COMMON_CELLS, error) && planes_blur(&other, COMMON_CELLS, error) &&
         fit_bands(fit, &blurred, &first, &other, pairs, error);
    const bool gains = blurred < 0.97 * sharp;

    return ok &&
           fit_bands(fit, &blurred, gains ? &own : image, gains ? &other : light, pairs, error);
}

/* Least squares of the squared excess on its three causes, none of them negative. */
static void fit_variances(struct physical_light *fit, const struct planes *image,
                          const struct planes *guide)
{
    struct least_squares causes = { .terms = 3 };
    double found[3] = { 0 };
    const double sky = mean_sky(fit);
    for (size_t cell = 0; cell < plane_cells(image); cell++) {
        const double excess = excess_brightness(fit, image, guide, cell);
        const double values[] = { 1, plane_at(guide, LIGHT_EDGE)[cell],
                                  dimness(irradiance_at(fit, sky, guide, cell)),
                                  fmin(excess * excess, SQUARED_EXCESS_MOST) };
        if (!isnan(excess))
            least_squares_add(&causes, values, 1);
    }
    least_squares_solve(&causes, 0, found);
    fit->ground_variance = fmax(found[0], 1e-4);
    fit->edge_variance = fmin(found[1], 2);
    fit->dim_variance = found[2];
}

/* A finer photograph has detail of its own to keep, and sharper shadows than the DTM can place. */
static void allow_for_detail(struct physical_light *fit, double fineness)
{
    const double unseen = clamp(1 - 1 / (fineness * fineness), 0, 1);
    /* Otherwise dim cells are no worse than the noise makes them, though they seem so for lying
     * far from the well lit ones that they are compared with. */
    const double noise = fit->air[0].noise / fit->median_albedo;
    fit->dim_variance =
        mix(fmin(fit->dim_variance, NOISE_ALLOWANCE * noise * noise), fit->dim_variance, unseen);
    fit->ground_variance += 0.05 * unseen;
    fit->edge_variance += unseen;
    fit->keeps_grain = fineness > 1.5;
}

/* Overwrites the guide's first plane. */
static double median_albedo(const struct planes *image, const struct planes *guide)
{
    const struct planes albedo = planes_view(guide, GUIDE_ALBEDO, image->count);
    for (size_t i = 0; i < plane_cells(image); i++)
        guide->at[i] = isnan(image->at[i] + guide->at[i]) ? NAN : planes_brightness(&albedo, i);
    return percentile(guide->at, plane_cells(guide), 0.5);
}

bool physical_fit(struct physical_light *fit, const struct planes *image,
                  const struct planes *light, struct sun sun, double fineness, struct error *error)
{
    *fit = (struct physical_light){ .bands = image->count,
                                    .level_beam = sin(radians(sun.elevation_deg)),
                                    .ground_variance = 1 };
    g_autofree struct cell_pairs *pairs = allocate(1, sizeof *pairs, error);
    LOCAL_PLANES guide = { 0 };
    if (!pairs || !choose_pairs(pairs, image, light, error) ||
        !fit_air(fit, image, light, pairs, 1 / fineness, error) ||
        !physical_guide(&guide, fit, image, light, error))
        return false;
    fit_variances(fit, image, &guide);

    fit->median_albedo = median_albedo(image, &guide);
    allow_for_detail(fit, fineness);
    return true;
}
