/* Spectra as data parameters, and their integrals as functions (docs/spectra.md). */
#include "host/builtins/spectral.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "base/key.h"
#include "base/maths.h"
#include "formats/spectrum_load.h"
#include "language/function.h"
#include "optics/spectrum/band_integrals.h"

/* A band's integrals serve a dozen tables, so a sensor keeps the last ones of each. */
struct integrals_cache {
    pthread_mutex_t lock;
    uint64_t keys[BANDS_MOST + CUBE_BINS];
    struct band_integrals integrals[BANDS_MOST + CUBE_BINS];
};

struct spectral_data {
    struct spectra *spectra;
    uint64_t fingerprint;
    struct integrals_cache *memo; /* of a sensor */
};

const struct spectra *spectra_of(const void *data)
{
    return ((const struct spectral_data *)data)->spectra;
}

static uint64_t fingerprint_of(const struct spectra *spectra)
{
    uint64_t hash = key_with_number(0, spectra->path_km);
    for (int i = 0; i < spectra->count; i++) {
        const struct spectrum *each = &spectra->at[i];
        hash = key_with_text(hash, each->name);
        for (size_t j = 0; j < each->count; j++)
            hash = key_with_number(key_with_number(hash, each->points[j].wavelength_um),
                                   each->points[j].value);
    }
    return hash;
}

static void free_data(void *context)
{
    struct spectral_data *data = context;
    if (data->memo)
        pthread_mutex_destroy(&data->memo->lock);
    spectra_free(data->spectra);
    free(data->memo);
    free(data);
}

static void *load_data(const char *text, enum spectral_quantity quantity, bool from_user,
                       struct error *error)
{
    struct spectral_data *data = allocate(1, sizeof *data, error);
    if (!data)
        return NULL;
    if (!(data->spectra = spectra_load(text, quantity, from_user, error)) ||
        (quantity == QUANTITY_RESPONSE && !(data->memo = allocate(1, sizeof *data->memo, error)))) {
        free_data(data);
        return NULL;
    }
    if (data->memo)
        pthread_mutex_init(&data->memo->lock, NULL);
    data->fingerprint = fingerprint_of(data->spectra);
    return data;
}

#define LOADER(name, quantity)                                                                     \
    static void *name(const char *text, bool from_user, struct error *error)                       \
    {                                                                                              \
        return load_data(text, quantity, from_user, error);                                        \
    }

LOADER(load_response, QUANTITY_RESPONSE)
LOADER(load_irradiance, QUANTITY_IRRADIANCE)
LOADER(load_reflectance, QUANTITY_REFLECTANCE)
LOADER(load_transmittance, QUANTITY_TRANSMITTANCE)

const struct data_kind spectral_data_kinds[] = {
    { "response", load_response, free_data },
    { "irradiance", load_irradiance, free_data },
    { "reflectance", load_reflectance, free_data },
    { "transmittance", load_transmittance, free_data },
    { 0 },
};

enum spectral_argument {
    SENSOR,
    LIGHT,
    ATMOSPHERE,
    LIBRARY,
    LEGEND,
    PHOTONS,
    ELEVATION,
    VISIBILITY,
    FAR_KM,
    BAND,
    PART,
    INPUT,
    ARGUMENT_COUNT
};

/* luts/spectral.lut has the same numbers. */
enum part {
    SUNLIT,
    SKYLIT = SUNLIT + BAND_TERMS,
    PASSED = SKYLIT + BAND_TERMS,
    PATH = PASSED + BAND_TERMS,
    SKY,
    WHITE,
    PEAK,
    GREEN
};

static int place_among(double number, int count)
{
    return (int)lround(clamp(number, 0, count - 1));
}

static struct band_setup setup_of(const struct call *call, size_t i, int slot)
{
    const struct spectra *sensor = spectra_of(call->data[SENSOR]);
    const struct spectrum *response =
        slot < BANDS_MOST ? &sensor->at[min_int(slot, sensor->count - 1)] : NULL;
    return (struct band_setup){
        .response = response,
        .extent = response ? spectrum_extent(response) : cube_bin(sensor, slot - BANDS_MOST),
        .day = { spectra_of(call->data[LIGHT]), spectra_of(call->data[ATMOSPHERE]),
                 call->arguments[ELEVATION][i], call->arguments[VISIBILITY][i] },
        .library = spectra_of(call->data[LIBRARY]),
        .legend_lines = call->data[LEGEND],
        .far_km = call->arguments[FAR_KM][i],
        .photons = call->arguments[PHOTONS][i] != 0,
    };
}

static void recall_integrals(const struct call *call, size_t i, struct band_integrals *integrals)
{
    struct integrals_cache *memo = ((const struct spectral_data *)call->data[SENSOR])->memo;
    const int slot = place_among(call->arguments[BAND][i], BANDS_MOST + CUBE_BINS);
    uint64_t key = key_with_text(0, call->data[LEGEND]);
    for (int data = LIGHT; data <= LIBRARY; data++)
        key = scramble(key ^ ((const struct spectral_data *)call->data[data])->fingerprint);
    for (int number = PHOTONS; number < BAND; number++)
        key = key_with_number(key, call->arguments[number][i]);
    pthread_mutex_lock(&memo->lock);
    if (memo->keys[slot] != key) {
        const struct band_setup setup = setup_of(call, i, slot);
        band_integrate(&setup, &memo->integrals[slot]);
        memo->keys[slot] = key;
    }
    *integrals = memo->integrals[slot];
    pthread_mutex_unlock(&memo->lock);
}

static double read_part(const struct band_integrals *integrals, int part, double input)
{
    const struct material_terms *material =
        &integrals->materials[place_among(input, integrals->material_count)];
    if (part < PASSED)
        return part < SKYLIT ? material->sunlit[part] : material->skylit[part - SKYLIT];
    if (part < PATH)
        return absorber_passed(&integrals->passed[part - PASSED], input);
    if (part < WHITE)
        return absorber_taken(part == PATH ? &integrals->path : &integrals->sky, input);
    return part == WHITE ? integrals->white : part == PEAK ? material->peak : material->green;
}

/* Only the last two arguments may vary over a table: a band's integrals cost too much for each
 * entry. */
static void many_band_integral(const struct call *call, double *results)
{
    struct band_integrals integrals;
    const bool steady = !(call->varying & ((1U << PART) - 1));
    if (steady && call->count)
        recall_integrals(call, 0, &integrals);
    for (size_t i = 0; i < call->count; i++)
        results[i] = steady
                         ? read_part(&integrals, place_among(call->arguments[PART][i], GREEN + 1),
                                     call->arguments[INPUT][i])
                         : NAN;
}

static void many_band_count(const struct call *call, double *results)
{
    for (size_t i = 0; i < call->count; i++)
        results[i] = spectra_of(call->data[SENSOR])->count;
}

static void many_is_colour(const struct call *call, double *results)
{
    for (size_t i = 0; i < call->count; i++)
        results[i] = spectra_of(call->data[SENSOR])->colour;
}

static void many_is_table(const struct call *call, double *results)
{
    for (size_t i = 0; i < call->count; i++)
        results[i] = spectra_of(call->data[0])->count > 0;
}

static void many_bin_weight(const struct call *call, double *results)
{
    const struct spectra *sensor = spectra_of(call->data[SENSOR]);
    for (size_t i = 0; i < call->count; i++)
        results[i] = response_mean(&sensor->at[place_among(call->arguments[1][i], sensor->count)],
                                   cube_bin(sensor, place_among(call->arguments[2][i], CUBE_BINS)));
}

static int nearest_band(const struct spectra *sensor, bool binned, double wavelength_um)
{
    int nearest = 0;
    double least_um = INFINITY;
    for (int band = 0; band < (binned ? CUBE_BINS : sensor->count); band++) {
        const struct band bin = cube_bin(sensor, band);
        const double centre_um =
            binned ? (bin.low_um + bin.high_um) / 2 : response_centre_um(&sensor->at[band]);
        if (fabs(centre_um - wavelength_um) < least_um) {
            least_um = fabs(centre_um - wavelength_um);
            nearest = band;
        }
    }
    return nearest;
}

static void many_nearest_band(const struct call *call, double *results)
{
    for (size_t i = 0; i < call->count; i++)
        results[i] = i && !call->varying
                         ? results[0]
                         : nearest_band(spectra_of(call->data[SENSOR]), call->arguments[1][i] != 0,
                                        call->arguments[2][i]);
}

static double one_air_mass(const double *arguments)
{
    return spectral_air_mass(arguments[0]);
}

const struct function spectral_functions[] = {
    { "band_integral", ARGUMENT_COUNT, .many = many_band_integral,
      .data_kinds = { "response", "irradiance", "transmittance", "reflectance", "legend" } },
    { "band_count", 1, .many = many_band_count, .data_kinds = { "response" } },
    { "is_colour", 1, .many = many_is_colour, .data_kinds = { "response" } },
    { "is_table", 1, .many = many_is_table, .data_kinds = { "transmittance" } },
    { "bin_weight", 3, .many = many_bin_weight, .data_kinds = { "response" } },
    { "nearest_band", 3, .many = many_nearest_band, .data_kinds = { "response" } },
    { "air_mass", 1, .one = one_air_mass },
    { 0 },
};
