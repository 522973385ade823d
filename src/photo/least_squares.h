/* Linear least squares for a few terms, by their normal equations. */
#pragma once

#include <math.h>

enum { LEAST_SQUARES_TERMS_MOST = 7 };

struct least_squares {
    int terms;
    double sums[LEAST_SQUARES_TERMS_MOST][LEAST_SQUARES_TERMS_MOST + 1]; /* the target is last */
};

/* `values` holds each term and then the target. A row with a NaN is left out. */
static inline void least_squares_add(struct least_squares *fit, const double *values, double weight)
{
    for (int i = 0; i <= fit->terms; i++)
        if (isnan(values[i]))
            return;
    for (int i = 0; i < fit->terms; i++)
        for (int j = 0; j <= fit->terms; j++)
            fit->sums[i][j] += weight * values[i] * values[j];
}

/* Improves `factors`, and keeps each at `least` or above. Gauss-Seidel needs no special case for a
 * term that is absent or repeats another. */
static inline void least_squares_solve(const struct least_squares *fit, double least,
                                       double *factors)
{
    for (int step = 0; step < 2000 * fit->terms; step++) {
        const int term = step % fit->terms;
        const double *row = fit->sums[term];
        double residual = row[fit->terms];
        for (int i = 0; i < fit->terms; i++)
            residual -= row[i] * factors[i];
        if (row[term] > 0)
            factors[term] = fmax(factors[term] + residual / row[term], least);
    }
}
