#include "optics/thermal/infrared.h"

#include "base/maths.h"
#include "optics/spectrum/air_spectrum.h"

enum { CELLS_MOST = 512, FIT_RANGES = 32 };

#define SMOOTH_LOG_STEP 0.005 /* resolves the built-in air, which has no lines */

void infrared_absorber(struct absorber *absorber, const struct spectra *atmosphere,
                       struct band band, double visibility_km, double source_k)
{
    const double low_um = clamp(band.low_um, 0.01, 1e4);
    const double log_span = log(clamp(band.high_um, low_um * 1.0001, 2e4) / low_um);
    const int cells =
        atmosphere->count ? CELLS_MOST : (int)clamp(log_span / SMOOTH_LOG_STEP, 16, CELLS_MOST);
    const double ratio = exp(log_span / cells);
    double weights[CELLS_MOST] = { 0 }, per_km[CELLS_MOST] = { 0 }, sum = 0;
    struct band cell = { 0, low_um };
    for (int i = 0; i < cells; i++) {
        cell = (struct band){ cell.high_um, cell.high_um * ratio };
        const double um = (cell.low_um + cell.high_um) / 2;
        weights[i] = um * clamp(planck_spectral_radiance(um, source_k), 1e-200, 1e200);
        per_km[i] = extinction_total(spectral_extinction(atmosphere, visibility_km, cell));
        sum += weights[i];
    }
    for (int i = 0; i < cells; i++)
        weights[i] /= sum;
    absorber_init(absorber, weights, per_km, cells);
}

/* The means of log(transmittance) times 1, t and t^2, where t runs from -1 to 1 over the ranges. */
static void log_moments(const struct absorber *absorber, double far_km, double moments[3])
{
    moments[0] = moments[1] = moments[2] = 0;
    for (int i = 0; i < FIT_RANGES; i++) {
        const double share = (i + 0.5) / FIT_RANGES, t = 2 * share - 1;
        const double term =
            log(fmax(absorber_passed(absorber, share * far_km), 1e-300)) / FIT_RANGES;
        moments[0] += term;
        moments[1] += term * t;
        moments[2] += term * t * t;
    }
}

/* The means of t^2 and t^4 over the same ranges. */
#define STEP_SQUARED (1. / (FIT_RANGES * FIT_RANGES))
#define MEAN_T2 ((1 - STEP_SQUARED) / 3)
#define MEAN_T4 ((1 - STEP_SQUARED) * (3 - 7 * STEP_SQUARED) / 15)

struct decay decay_exponent(const struct absorber *absorber, double far_km)
{
    double moments[3];
    log_moments(absorber, far_km, moments);
    return (struct decay){ .linear = 2 * (moments[0] + moments[1]) / ((1 + MEAN_T2) * far_km) };
}

struct decay decay_polynomial(const struct absorber *absorber, double far_km)
{
    double moments[3];
    log_moments(absorber, far_km, moments);
    const double bend = (moments[2] - MEAN_T2 * moments[0]) / (MEAN_T4 - MEAN_T2 * MEAN_T2);
    const double slope = moments[1] / MEAN_T2, middle = moments[0] - MEAN_T2 * bend;
    return (struct decay){ middle - slope + bend, (2 * slope - 4 * bend) / far_km,
                           4 * bend / (far_km * far_km) };
}

double decay_at(struct decay decay, double range_km)
{
    return exp(decay.constant + range_km * (decay.linear + range_km * decay.quadratic));
}

double iron_palette(double share, int channel)
{
    /* A quadratic B-spline over these, so that no colour stands out as a contour. */
    static const double STOPS[][3] = {
        { 0, 0, 0 },         { 0, 0, 0.08 },      { 0.13, 0.02, 0.45 }, { 0.45, 0.03, 0.62 },
        { 0.74, 0.1, 0.52 }, { 0.92, 0.3, 0.14 }, { 0.99, 0.56, 0 },    { 1, 0.83, 0.12 },
        { 1, 1, 0.86 },      { 1, 1, 1 },
    };
    const int spans = (int)COUNT_OF(STOPS) - 2, column = clamp_int(channel, 0, 2);
    const double place = clamp(share, 0, 1) * spans;
    const int span = min_int((int)place, spans - 1);
    const double t = place - span, middle = STOPS[span + 1][column];
    return middle + (STOPS[span][column] - middle) * (1 - t) * (1 - t) / 2 +
           (STOPS[span + 2][column] - middle) * t * t / 2;
}
