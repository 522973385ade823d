#include "optics/thermal/infrared.h"

#include "base/maths.h"
#include "optics/spectrum/air_spectrum.h"
#include "optics/spectrum/builtin.h"
#include "optics/spectrum/light.h"

enum { FIT_RANGES = 32 };

void infrared_absorber(struct absorber *absorber, const struct spectra *atmosphere,
                       const struct passband *passband, double visibility_km, double source_k)
{
    double weights[PASSBAND_CELLS_MOST] = { 0 }, per_km[PASSBAND_CELLS_MOST] = { 0 }, sum = 1e-300;
    for (int i = 0; i < passband->count; i++) {
        weights[i] = passband_part(passband, i, source_k);
        per_km[i] =
            extinction_total(spectral_extinction(atmosphere, visibility_km, passband->cells[i]));
        sum += weights[i];
    }
    for (int i = 0; i < passband->count; i++)
        weights[i] /= sum;
    absorber_init(absorber, weights, per_km, passband->count);
}

void infrared_sunlight(struct absorber *absorber, const struct spectra *atmosphere,
                       const struct passband *passband, double visibility_km,
                       double sun_elevation_deg, double thinning)
{
    const struct spectra planck_sun = { 0 };
    const struct spectral_day day = { &planck_sun, atmosphere, sun_elevation_deg, visibility_km };
    const double mass = spectral_air_mass(sun_elevation_deg) * clamp(thinning, 0, 1);
    double weights[PASSBAND_CELLS_MOST] = { 0 }, per_km[PASSBAND_CELLS_MOST] = { 0 };
    for (int i = 0; i < passband->count; i++) {
        const struct spectral_light light = spectral_light_in(&day, passband->cells[i]);
        weights[i] = passband->weights_um[i] * planck_sunlight(band_middle_um(passband->cells[i])) /
                     M_PI * exp(-mass * light.zenith_depth);
        per_km[i] = light.per_km;
    }
    absorber_init(absorber, weights, per_km, passband->count);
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
