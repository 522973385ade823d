#include "optics/spectrum/builtin.h"

#include <string.h>

#include "base/maths.h"
#include "base/number.h"
#include "base/suggest.h"
#include "optics/spectrum/shapes.h"

#define SUN_TEMPERATURE_K 5772
#define SUN_SOLID_ANGLE_SR 6.7943e-5

/* Each band is a box between the wavelengths where its response is half its peak. */
static const struct builtin_band {
    const char *sensor, *name;
    struct band band;
} BOXES[] = {
    { "landsat7", "blue", { 0.442, 0.513 } },  { "landsat7", "green", { 0.520, 0.600 } },
    { "landsat7", "red", { 0.631, 0.692 } },   { "landsat7", "nir", { 0.772, 0.898 } },
    { "landsat7", "swir1", { 1.549, 1.747 } }, { "landsat7", "swir2", { 2.066, 2.344 } },
    { "landsat7", "pan", { 0.516, 0.894 } },   { "landsat8", "coastal", { 0.435, 0.451 } },
    { "landsat8", "blue", { 0.452, 0.512 } },  { "landsat8", "green", { 0.533, 0.590 } },
    { "landsat8", "red", { 0.636, 0.673 } },   { "landsat8", "nir", { 0.851, 0.879 } },
    { "landsat8", "swir1", { 1.566, 1.651 } }, { "landsat8", "swir2", { 2.107, 2.294 } },
    { "landsat8", "pan", { 0.503, 0.676 } },   { "landsat8", "cirrus", { 1.363, 1.384 } },
};

/* Two lopsided bells a component, after the fit of Wyman, Sloan and Shirley (2013). */
static const struct lobe {
    double height, centre_um, short_width_um, long_width_um;
} OBSERVER[3][2] = {
    { { 1.0621, 0.5985, 0.0353, 0.0317 }, { 0.3664, 0.4442, 0.0173, 0.0213 } },
    { { 0.8214, 0.5688, 0.0469, 0.0405 }, { 0.2854, 0.5309, 0.0163, 0.0310 } },
    { { 1.2157, 0.4370, 0.0118, 0.0360 }, { 0.6821, 0.4590, 0.0260, 0.0138 } },
};

struct primary {
    const char *name;
    double from_xyz[3];
};

static const struct primary XYZ[] = { { "x", { 1, 0, 0 } },
                                      { "y", { 0, 1, 0 } },
                                      { "z", { 0, 0, 1 } } };
static const struct primary SRGB[] = { { "red", { 3.2406, -1.5372, -0.4986 } },
                                       { "green", { -0.9689, 1.8758, 0.0415 } },
                                       { "blue", { 0.0557, -0.2040, 1.0570 } } };

double planck_sunlight(double wavelength_um)
{
    return SUN_SOLID_ANGLE_SR * planck_spectral_radiance(wavelength_um, SUN_TEMPERATURE_K);
}

double cie_response(int component, double wavelength_um)
{
    double sum = 0;
    for (size_t i = 0; i < COUNT_OF(OBSERVER[0]); i++) {
        const struct lobe *lobe = &OBSERVER[component][i];
        const bool shorter = wavelength_um < lobe->centre_um;
        sum += lobe->height * bell(wavelength_um, lobe->centre_um,
                                   shorter ? lobe->short_width_um : lobe->long_width_um);
    }
    return sum;
}

static bool add_level(struct spectra *spectra, const char *name, struct band band, double level,
                      struct error *error)
{
    struct spectrum *added = spectra_add(spectra, name, error);
    return added && spectrum_append(added, band.low_um, level, error) &&
           spectrum_append(added, band.high_um, level, error);
}

static bool add_primaries(struct spectra *spectra, const struct primary primaries[3],
                          struct error *error)
{
    spectra->colour = true;
    for (int i = 0; i < 3; i++) {
        struct spectrum *added = spectra_add(spectra, primaries[i].name, error);
        for (int nm = 380; nm <= 740; nm += 2) {
            double response = 0;
            for (int j = 0; j < 3; j++)
                response += primaries[i].from_xyz[j] * cie_response(j, nm / 1000.);
            if (!added || !spectrum_append(added, nm / 1000., response, error))
                return false;
        }
    }
    return true;
}

/* "0.45-0.52", in micrometres. Returns its end, or NULL. */
static const char *scan_band(const char *text, struct band *band)
{
    const char *dash = number_scan(text + strspn(text, " "), &band->low_um);
    return dash && *dash == '-' ? number_scan(dash + 1, &band->high_um) : NULL;
}

static bool add_typed_bands(struct spectra *spectra, const char *text, bool *found,
                            struct error *error)
{
    struct band band;
    *found = !text[strspn(text, "0123456789.-, ")] && scan_band(text, &band);
    for (const char *at = text; *found && *at; at += strspn(at, ", ")) {
        at = scan_band(at, &band);
        if (!at || band.low_um < 0.1 || band.high_um <= band.low_um || band.high_um > 100)
            return fail_usage(
                error, "write bands in micrometres, as in 0.45-0.52,0.76-0.9, not \"%s\".", text);
        if (!add_level(spectra, "", band, 1, error))
            return false;
    }
    return true;
}

static bool add_sensor(struct spectra *spectra, const char *name, bool *found, struct error *error)
{
    if (names_match(name, "eye") || names_match(name, "xyz"))
        return add_primaries(spectra, names_match(name, "eye") ? SRGB : XYZ, error);
    for (size_t i = 0; i < COUNT_OF(BOXES); i++)
        if (names_match(name, BOXES[i].sensor) &&
            !add_level(spectra, BOXES[i].name, BOXES[i].band, 1, error))
            return false;
    return spectra->count > 0 || add_typed_bands(spectra, name, found, error);
}

bool spectra_builtin(const char *name, enum spectral_quantity quantity, struct spectra *spectra,
                     bool *found, struct error *error)
{
    const struct band everywhere = { 1e-3, 1e5 };
    *found = true;
    *spectra = (struct spectra){ .path_km = 1 };
    if (quantity == QUANTITY_RESPONSE)
        return add_sensor(spectra, name, found, error);
    if (quantity == QUANTITY_IRRADIANCE && names_match(name, "flat"))
        return add_level(spectra, name, everywhere, 1000, error);
    if (quantity == QUANTITY_TRANSMITTANCE && names_match(name, "none"))
        return add_level(spectra, name, everywhere, 1, error);
    *found = names_match(name, quantity == QUANTITY_IRRADIANCE ? "planck" : "standard");
    return true;
}

const char *spectra_builtin_names(enum spectral_quantity quantity)
{
    static const char *const NAMES[] = {
        [QUANTITY_RESPONSE] = "eye, xyz, landsat7, landsat8, or bands such as 0.45-0.52,0.76-0.9",
        [QUANTITY_IRRADIANCE] = "planck or flat",
        [QUANTITY_REFLECTANCE] = "standard",
        [QUANTITY_TRANSMITTANCE] = "standard or none",
    };
    return NAMES[quantity];
}
