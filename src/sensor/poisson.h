/* Poisson counts, at a cost that does not grow with the mean. No normal approximation is made. */
#pragma once

#include <stdint.h>

enum { POISSON_RUN_MOST = 1024 };

/* Floats hold every whole number up to a little beyond this. */
#define POISSON_MEAN_MOST 1.6e7F

/* Draws a count for each mean, from 0 to POISSON_MEAN_MOST. A count depends only on its mean, its
 * place and the key. */
void poisson_draw(uint64_t key, const float *means, int count, float *counts);
