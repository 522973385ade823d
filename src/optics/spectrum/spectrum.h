/* Curves against wavelength, straight between their points, and named sets of them. */
#pragma once

#include "base/error.h"
#include "optics/spectrum/planck.h"

enum { SPECTRUM_NAME_BYTES = 64, SPECTRA_MOST = 1024 };

struct spectral_point {
    double wavelength_um, value;
};

struct spectrum {
    char name[SPECTRUM_NAME_BYTES];
    size_t count, capacity;
    struct spectral_point *points; /* once loaded: two or more, by rising wavelength */
};

enum spectral_quantity {
    QUANTITY_RESPONSE,      /* of a sensor's band, 1 at best */
    QUANTITY_IRRADIANCE,    /* W/m2/um */
    QUANTITY_REFLECTANCE,   /* 0 to 1 */
    QUANTITY_TRANSMITTANCE, /* 0 to 1, over `path_km` */
};

struct spectra {
    int count;
    struct spectrum *at;
    double path_km;
    bool colour; /* its bands are the primaries of one colour space, and share one gain */
};

/* Beyond its ends a spectrum keeps its end values. A band of no width gives the value there. */
double spectrum_mean(const struct spectrum *spectrum, struct band band);
struct band spectrum_extent(const struct spectrum *spectrum);
bool spectrum_covers(const struct spectrum *spectrum, double wavelength_um);
double spectrum_peak(const struct spectrum *spectrum);

bool spectrum_append(struct spectrum *spectrum, double wavelength_um, double value,
                     struct error *error);

/* The new, empty spectrum stays where it is until the next is added. */
struct spectrum *spectra_add(struct spectra *spectra, const char *name, struct error *error);
struct spectrum *spectra_find(const struct spectra *spectra, const char *name);
void spectra_clear(struct spectra *spectra);
