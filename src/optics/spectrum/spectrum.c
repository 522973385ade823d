#include "optics/spectrum/spectrum.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/maths.h"
#include "base/suggest.h"

/* The first point beyond a wavelength, or the count. */
static size_t first_beyond(const struct spectrum *spectrum, double wavelength_um)
{
    size_t low = 0, high = spectrum->count;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (spectrum->points[middle].wavelength_um <= wavelength_um)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static double value_before(const struct spectrum *spectrum, size_t next, double wavelength_um)
{
    if (next == 0 || next == spectrum->count)
        return spectrum->points[next ? next - 1 : 0].value;
    const struct spectral_point from = spectrum->points[next - 1], to = spectrum->points[next];
    return mix(from.value, to.value,
               (wavelength_um - from.wavelength_um) / (to.wavelength_um - from.wavelength_um));
}

static double trapezium(struct spectral_point from, struct spectral_point to)
{
    return (from.value + to.value) / 2 * (to.wavelength_um - from.wavelength_um);
}

double spectrum_mean(const struct spectrum *spectrum, struct band band)
{
    size_t next = first_beyond(spectrum, band.low_um);
    struct spectral_point last = { band.low_um, value_before(spectrum, next, band.low_um) };
    if (!(band.high_um > band.low_um))
        return last.value;
    double sum = 0;
    for (; next < spectrum->count && spectrum->points[next].wavelength_um < band.high_um; next++) {
        sum += trapezium(last, spectrum->points[next]);
        last = spectrum->points[next];
    }
    const struct spectral_point end = { band.high_um, value_before(spectrum, next, band.high_um) };
    return (sum + trapezium(last, end)) / (band.high_um - band.low_um);
}

struct band spectrum_extent(const struct spectrum *spectrum)
{
    return (struct band){ spectrum->points[0].wavelength_um,
                          spectrum->points[spectrum->count - 1].wavelength_um };
}

bool spectrum_covers(const struct spectrum *spectrum, double wavelength_um)
{
    const struct band extent = spectrum_extent(spectrum);
    return wavelength_um >= extent.low_um && wavelength_um <= extent.high_um;
}

double spectrum_peak(const struct spectrum *spectrum)
{
    double peak = 0;
    for (size_t i = 0; i < spectrum->count; i++)
        peak = fmax(peak, spectrum->points[i].value);
    return peak;
}

bool spectrum_append(struct spectrum *spectrum, double wavelength_um, double value,
                     struct error *error)
{
    if (spectrum->count == spectrum->capacity) {
        const size_t capacity = 2 * spectrum->capacity + 16;
        struct spectral_point *points = realloc(spectrum->points, capacity * sizeof *points);
        if (!points)
            return fail(error, "out of memory for the spectrum %s.", spectrum->name);
        spectrum->points = points;
        spectrum->capacity = capacity;
    }
    spectrum->points[spectrum->count++] = (struct spectral_point){ wavelength_um, value };
    return true;
}

struct spectrum *spectra_add(struct spectra *spectra, const char *name, struct error *error)
{
    if (spectra->count == SPECTRA_MOST) {
        error_set(error, false, "a file may hold at most %d spectra.", SPECTRA_MOST);
        return NULL;
    }
    struct spectrum *grown = realloc(spectra->at, ((size_t)spectra->count + 1) * sizeof *grown);
    if (!grown) {
        error_set(error, false, "out of memory for the spectrum %s.", name);
        return NULL;
    }
    spectra->at = grown;
    struct spectrum *added = &grown[spectra->count++];
    *added = (struct spectrum){ 0 };
    snprintf(added->name, sizeof added->name, "%s", name);
    return added;
}

struct spectrum *spectra_find(const struct spectra *spectra, const char *name)
{
    for (int i = spectra->count - 1; i >= 0; i--)
        if (names_match(spectra->at[i].name, name))
            return &spectra->at[i];
    return NULL;
}

void spectra_clear(struct spectra *spectra)
{
    for (int i = 0; i < spectra->count; i++)
        free(spectra->at[i].points);
    free(spectra->at);
    *spectra = (struct spectra){ 0 };
}
