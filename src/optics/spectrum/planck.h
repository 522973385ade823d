/* Blackbody radiation, and the split words that carry its range on an 8-bit machine. */
#pragma once

struct band {
    double low_um, high_um;
};

/* W/m2/sr/um */
double planck_spectral_radiance(double wavelength_um, double temperature_k);

/* W/m2/sr, by series, to about ten digits. */
double planck_band_radiance(struct band band, double temperature_k);

double photons_per_joule(double wavelength_um);

enum { SPLIT_BITS_LEAST = 10, SPLIT_BITS_MOST = 16 };

/* Part 0 (red) is the word's low byte. Parts 1 and 2 (green, blue) share the other bits, each at
 * the top of its byte; green takes the odd one. A word that does not fit saturates. */
unsigned split_word_part(double word, int bits, int part);

/* The word is the sum of each part times its weight. */
double split_word_weight(int bits, int part);
