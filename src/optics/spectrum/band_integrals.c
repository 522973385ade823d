#include "optics/spectrum/band_integrals.h"

#include "base/maths.h"

enum { CELLS = 256, TRIAL_RANGES = 6 };

#define NEGLIGIBLE_SHARE 1e-3 /* of a pixel's radiance */

struct samples {
    struct band cells[CELLS];
    struct spectral_light light[CELLS];
    double response[CELLS]; /* times the cell's width */
    double per_km[CELLS];
    double weight[CELLS]; /* for the inner product; they add up to 1 */
    double curves[BAND_TERMS][CELLS];
};

static struct band part_of(struct band whole, int part, int parts)
{
    return (struct band){ mix(whole.low_um, whole.high_um, (double)part / parts),
                          mix(whole.low_um, whole.high_um, (part + 1.) / parts) };
}

static void sample_band(const struct band_setup *setup, struct samples *samples)
{
    double sum = 0;
    for (int i = 0; i < CELLS; i++) {
        const struct band cell = samples->cells[i] = part_of(setup->extent, i, CELLS);
        const struct spectral_light light = samples->light[i] =
            spectral_light_in(&setup->day, cell);
        samples->response[i] =
            (cell.high_um - cell.low_um) *
            (setup->response ? spectrum_mean(setup->response, cell) : 1) *
            (setup->photons ? photons_per_joule((cell.low_um + cell.high_um) / 2) : 1);
        samples->per_km[i] = light.per_km;
        samples->weight[i] = fabs(samples->response[i]) * (light.beam / 2 + light.sky) + 1e-200;
        sum += samples->weight[i];
    }
    for (int i = 0; i < CELLS; i++)
        samples->weight[i] /= sum;
}

static double inner_product(const struct samples *samples, const double *a, const double *b)
{
    double sum = 0;
    for (int i = 0; i < CELLS; i++)
        sum += samples->weight[i] * a[i] * b[i];
    return sum;
}

/* Gram and Schmidt. A curve that adds nothing to the earlier ones becomes 0. */
static void make_orthonormal(struct samples *samples, int term)
{
    double *curve = samples->curves[term];
    for (int earlier = 0; earlier < term; earlier++) {
        const double along = inner_product(samples, curve, samples->curves[earlier]);
        for (int i = 0; i < CELLS; i++)
            curve[i] -= along * samples->curves[earlier][i];
    }
    const double length = sqrt(inner_product(samples, curve, curve));
    for (int i = 0; i < CELLS; i++)
        curve[i] = length > 1e-9 ? curve[i] / length : 0;
}

/* Term n starts as the transmittance over n steps, so the sum is exact at those ranges. Steps stay
 * within the range from which the ground still shows. */
static void choose_curves(struct samples *samples, double far_km)
{
    double typical_per_km = 0;
    for (int i = 0; i < CELLS; i++)
        typical_per_km += samples->weight[i] * fmin(samples->per_km[i], 10 / far_km);
    const double step_km = fmin(far_km, 3 / (typical_per_km + 1e-9)) / 2.5;
    for (int term = 0; term < BAND_TERMS; term++) {
        for (int i = 0; i < CELLS; i++)
            samples->curves[term][i] = exp(-samples->per_km[i] * step_km * term);
        make_orthonormal(samples, term);
    }
}

static void integrate_air(const struct samples *samples, double sun_sine,
                          struct band_integrals *integrals)
{
    double weights[CELLS], depths[CELLS];
    for (int term = 0; term < BAND_TERMS; term++) {
        for (int i = 0; i < CELLS; i++)
            weights[i] = samples->weight[i] * samples->curves[term][i];
        absorber_init(&integrals->passed[term], weights, samples->per_km, CELLS);
    }
    integrals->white = 0;
    for (int i = 0; i < CELLS; i++) {
        const struct spectral_light *light = &samples->light[i];
        weights[i] = samples->response[i] * light->haze;
        depths[i] = light->zenith_depth;
        integrals->white += samples->response[i] * (light->beam * sun_sine + light->sky);
    }
    absorber_init(&integrals->path, weights, samples->per_km, CELLS);
    absorber_init(&integrals->sky, weights, depths, CELLS);
}

static struct material_terms integrate_material(const struct samples *samples,
                                                struct ground_spectrum ground)
{
    struct material_terms terms = {
        .peak = ground_peak_reflectance(ground),
        .green = ground_reflectance(ground, (struct band){ TEXTURE_UM, TEXTURE_UM }),
    };
    for (int i = 0; i < CELLS; i++) {
        const double share =
            samples->response[i] * ground_reflectance(ground, samples->cells[i]) / terms.peak;
        for (int term = 0; term < BAND_TERMS; term++) {
            terms.sunlit[term] += share * samples->light[i].beam * samples->curves[term][i];
            terms.skylit[term] += share * samples->light[i].sky * samples->curves[term][i];
        }
    }
    return terms;
}

static bool term_matters(const struct band_integrals *integrals, int term, double far_km)
{
    for (int trial = 0; trial < TRIAL_RANGES; trial++) {
        const double range_km = far_km / (1 << trial);
        const double first = absorber_passed(&integrals->passed[0], range_km);
        const double later = absorber_passed(&integrals->passed[term], range_km);
        const double haze = fabs(absorber_taken(&integrals->path, range_km)) * NEGLIGIBLE_SHARE;
        for (int code = 0; code < integrals->material_count; code++) {
            const struct material_terms *its = &integrals->materials[code];
            if (fabs(its->sunlit[term] * later) >
                    fabs(its->sunlit[0] * first) * NEGLIGIBLE_SHARE + haze ||
                fabs(its->skylit[term] * later) >
                    fabs(its->skylit[0] * first) * NEGLIGIBLE_SHARE + haze)
                return true;
        }
    }
    return false;
}

void band_integrate(const struct band_setup *setup, struct band_integrals *integrals)
{
    struct samples samples;
    struct ground_spectrum grounds[GROUND_SPECTRA_MOST];
    const double far_km = clamp(setup->far_km, 1e-3, 1e5);
    sample_band(setup, &samples);
    choose_curves(&samples, far_km);
    integrate_air(&samples, sin(radians(clamp(setup->day.sun_elevation_deg, 0, 90))), integrals);
    integrals->material_count = ground_spectra_find(setup->legend_lines, setup->library, grounds);
    for (int code = 0; code < integrals->material_count; code++)
        integrals->materials[code] = integrate_material(&samples, grounds[code]);
    for (int term = 1; term < BAND_TERMS; term++) {
        if (term_matters(integrals, term, far_km))
            continue;
        integrals->passed[term].count = 0;
        for (int code = 0; code < integrals->material_count; code++)
            integrals->materials[code].sunlit[term] = integrals->materials[code].skylit[term] = 0;
    }
}

struct band cube_bin(const struct spectra *sensor, int bin)
{
    struct band span = spectrum_extent(sensor->at);
    for (int band = 1; band < sensor->count; band++) {
        span.low_um = fmin(span.low_um, spectrum_extent(&sensor->at[band]).low_um);
        span.high_um = fmax(span.high_um, spectrum_extent(&sensor->at[band]).high_um);
    }
    return part_of(span, bin, CUBE_BINS);
}

double response_mean(const struct spectrum *response, struct band cell)
{
    const struct band extent = spectrum_extent(response);
    const struct band both = { fmax(cell.low_um, extent.low_um),
                               fmin(cell.high_um, extent.high_um) };
    if (both.high_um <= both.low_um)
        return 0;
    return spectrum_mean(response, both) * (both.high_um - both.low_um) /
           (cell.high_um - cell.low_um);
}

double response_centre_um(const struct spectrum *response)
{
    double sum = 0, moment = 0;
    for (size_t i = 0; i < response->count; i++) {
        sum += fmax(response->points[i].value, 0);
        moment += fmax(response->points[i].value, 0) * response->points[i].wavelength_um;
    }
    return moment / sum;
}
