/* What the codes in one of the machine's banks stand for. */
#pragma once

#include <stdbool.h>

#include "machine/coding.h"

struct axis {
    double origin, step;
};

/* A code is placed on `axes[0]`, and the result decoded by `coding`. A direction's code is
 * north << direction_bits | east, and gives a pair with one number from each axis. */
struct domain {
    struct code_range range;
    struct axis axes[2];
    struct coding coding; /* CODING_CLASS changes nothing */
    int zero_from;        /* above 0, codes from here up are 0: a logarithm that saturated */
    int direction_bits;
    bool whole; /* its values are whole numbers, and nothing lies between them */
};

struct domain domain_linear(struct code_range range, double origin, double step);
uint64_t domain_key(const struct domain *domain);

/* A code may be a fraction, between two that occur. */
void domain_decode(const struct domain *domain, const double *codes, double *values, size_t count);
double domain_value(const struct domain *domain, double code);
void domain_pair(const struct domain *domain, uint32_t code, double pair[2]);
