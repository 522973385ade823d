/* What the user drags is rounded before use, so that a printed command is short and exact. */
#pragma once

#include <math.h>

/* The nearest double to a decimal, which is what reading that decimal gives. */
static inline double round_to_decimals(double value, int decimals)
{
    const double power = pow(10, fabs((double)decimals));
    return (decimals >= 0 ? round(value * power) / power : round(value / power) * power) + 0.0;
}

static inline double round_to_digits(double value, int digits)
{
    return value == 0 ? 0 : round_to_decimals(value, digits - 1 - (int)floor(log10(fabs(value))));
}

/* From 0 up to `period`. */
static inline double wrap(double value, double period)
{
    return value - period * floor(value / period);
}
