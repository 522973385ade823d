/* One sensor band's integrals over wavelength, arranged so that tables can hold them.
 *
 * A pixel needs the integral of response x light x reflectance(material) x transmittance(range),
 * but a table has one input. So transmittance is expanded in curves that are orthonormal over the
 * band, which turns the integral into a short sum of a(material) x b(range). */
#pragma once

#include "optics/spectrum/absorber.h"
#include "optics/spectrum/ground_spectra.h"
#include "optics/spectrum/light.h"

enum { BAND_TERMS = 3, CUBE_BINS = 16 };

struct band_setup {
    const struct spectrum *response; /* NULL for 1 all over the extent */
    struct band extent;
    struct spectral_day day;
    const struct spectra *library;
    const char *legend_lines;
    double far_km; /* the expansion is made for ranges up to this */
    bool photons;  /* per second, in place of watts */
};

struct band_integrals {
    int material_count;
    struct material_terms {
        double peak, green; /* reflectances */
        /* The radiance of the spectrum scaled to a peak of 1. Terms too small to matter are 0. */
        double sunlit[BAND_TERMS], skylit[BAND_TERMS];
    } materials[GROUND_SPECTRA_MOST];
    struct absorber passed[BAND_TERMS]; /* for absorber_passed() of a range */
    struct absorber path;               /* for absorber_taken() of a range */
    struct absorber sky;                /* for absorber_taken() of an air mass */
    double white;                       /* level white ground, from close by */
};

void band_integrate(const struct band_setup *setup, struct band_integrals *integrals);

/* The cube's bins divide the span of all the sensor's bands evenly. */
struct band cube_bin(const struct spectra *sensor, int bin);

/* The mean over a cell, where the response is 0 beyond its ends. */
double response_mean(const struct spectrum *response, struct band cell);

/* The middle of a response's positive part. */
double response_centre_um(const struct spectrum *response);
