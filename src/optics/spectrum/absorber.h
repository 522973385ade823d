/* A band's light sorted by how fast the air takes it out (a k-distribution), so that the share left
 * at any range costs a few exponentials, however many wavelengths went in. */
#pragma once

enum { ABSORBER_RATES_MOST = 64 };

struct absorber {
    int count;
    double per_km[ABSORBER_RATES_MOST], weight[ABSORBER_RATES_MOST];
};

/* Weights may be negative. */
void absorber_init(struct absorber *absorber, const double *weights, const double *per_km,
                   int count);

/* The sum of weight x exp(-per_km x range), and the rest of the weights' sum. */
double absorber_passed(const struct absorber *absorber, double range_km);
double absorber_taken(const struct absorber *absorber, double range_km);
