#include "optics/thermal/passband.h"

#include "base/maths.h"
#include "optics/spectrum/band_integrals.h"

enum { STEPS_MOST = 30 };

#define SMOOTH_LOG_STEP 0.005 /* resolves the built-in air, which has no lines */

void passband_init(struct passband *passband, struct band band, const struct spectrum *response,
                   bool has_lines)
{
    const double low_um = clamp(band.low_um, 0.01, 1e4);
    const double log_span = log(clamp(band.high_um, low_um * 1.0001, 2e4) / low_um);
    passband->count = has_lines ? PASSBAND_CELLS_MOST
                                : (int)clamp(log_span / SMOOTH_LOG_STEP, 16, PASSBAND_CELLS_MOST);
    const double ratio = exp(log_span / passband->count);
    struct band cell = { 0, low_um };
    for (int i = 0; i < passband->count; i++) {
        cell = (struct band){ cell.high_um, cell.high_um * ratio };
        passband->cells[i] = cell;
        passband->weights_um[i] =
            (cell.high_um - cell.low_um) * (response ? fmax(response_mean(response, cell), 0) : 1);
    }
}

double passband_part(const struct passband *passband, int cell, double temperature_k)
{
    const double per_um =
        planck_spectral_radiance(band_middle_um(passband->cells[cell]), temperature_k);
    return passband->weights_um[cell] * clamp(per_um, 1e-200, 1e200);
}

double passband_radiance(const struct passband *passband, double temperature_k)
{
    double sum = 0;
    for (int i = 0; i < passband->count; i++)
        sum += passband_part(passband, i, temperature_k);
    return sum;
}

/* By secants: the logarithm of radiance is nearly straight against 1 / temperature. */
double passband_temperature_k(const struct passband *passband, double radiance)
{
    if (!(radiance > 0))
        return 0;
    double last_per_k = 1 / 400., per_k = 1 / 300.;
    double last_miss = log(passband_radiance(passband, 1 / last_per_k) / radiance);
    for (int i = 0; i < STEPS_MOST && fabs(per_k - last_per_k) > 1e-7 * per_k; i++) {
        const double miss = log(passband_radiance(passband, 1 / per_k) / radiance);
        const double next_per_k = per_k - miss * (per_k - last_per_k) / (miss - last_miss);
        last_per_k = per_k;
        last_miss = miss;
        per_k = clamp(next_per_k, per_k / 3, per_k * 3);
    }
    return 1 / per_k;
}
