#include "optics/spectrum/absorber.h"

#include "base/maths.h"

#define LEAST_PER_KM 1e-5 /* below this the rates need not be told apart */
#define FINEST_LOG_STEP 0.1

/* Each weight is shared between the two nearest of a geometric series of rates, which keeps both
 * the sum and the mean rate. */
void absorber_init(struct absorber *absorber, const double *weights, const double *per_km,
                   int count)
{
    double least = INFINITY, greatest = 0;
    for (int i = 0; i < count; i++) {
        least = fmin(least, per_km[i] + LEAST_PER_KM);
        greatest = fmax(greatest, per_km[i] + LEAST_PER_KM);
    }
    const double log_span = fmax(log(greatest / least), 1e-6);
    const int steps = (int)clamp(ceil(log_span / FINEST_LOG_STEP), 1, ABSORBER_RATES_MOST - 1);
    *absorber = (struct absorber){ .count = steps + 1 };
    for (int step = 0; step <= steps; step++)
        absorber->per_km[step] = fmax(0, least * exp(log_span * step / steps) - LEAST_PER_KM);
    for (int i = 0; i < count; i++) {
        const double place = log((per_km[i] + LEAST_PER_KM) / least) / log_span * steps;
        const int step = (int)clamp(place, 0, steps - 1);
        const double *rates = &absorber->per_km[step];
        const double share = clamp((per_km[i] - rates[0]) / (rates[1] - rates[0]), 0, 1);
        absorber->weight[step] += weights[i] * (1 - share);
        absorber->weight[step + 1] += weights[i] * share;
    }
}

double absorber_passed(const struct absorber *absorber, double range_km)
{
    double sum = 0;
    for (int i = 0; i < absorber->count; i++)
        sum += absorber->weight[i] * exp(-absorber->per_km[i] * range_km);
    return sum;
}

double absorber_taken(const struct absorber *absorber, double range_km)
{
    double sum = 0;
    for (int i = 0; i < absorber->count; i++)
        sum -= absorber->weight[i] * expm1(-absorber->per_km[i] * range_km);
    return sum;
}
