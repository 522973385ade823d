/* The wavelengths that a thermal sensor takes in, and Planck's law over them. */
#pragma once

#include "optics/spectrum/spectrum.h"

enum { PASSBAND_CELLS_MOST = 512 };

/* Narrow cells, each with its width times the sensor's mean response there. */
struct passband {
    int count;
    struct band cells[PASSBAND_CELLS_MOST];
    double weights_um[PASSBAND_CELLS_MOST];
};

/* Without a response, all of the band counts in full. `has_lines` asks for the finest cells. */
void passband_init(struct passband *passband, struct band band, const struct spectrum *response,
                   bool has_lines);

/* One cell's part of a blackbody's radiance, in W/m2/sr. */
double passband_part(const struct passband *passband, int cell, double temperature_k);
double passband_radiance(const struct passband *passband, double temperature_k);

/* The blackbody that gives this radiance. It is 0 K for none. */
double passband_temperature_k(const struct passband *passband, double radiance);

static inline double band_middle_um(struct band band)
{
    return (band.low_um + band.high_um) / 2;
}
