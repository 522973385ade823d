/* Spectra as data parameters, and their integrals as functions (docs/spectra.md). */
#include <pthread.h>
#include <stdlib.h>

#include "base/key.h"
#include "base/maths.h"
#include "formats/spectrum_load.h"
#include "host/builtins/builtins.h"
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
    struct integrals_cache *cache; /* of a sensor */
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

void spectral_data_free(void *context)
{
    struct spectral_data *data = context;
    if (data->cache)
        pthread_mutex_destroy(&data->cache->lock);
    spectra_free(data->spectra);
    free(data->cache);
    free(data);
}

static void *load_data(const char *text, enum spectral_quantity quantity, bool from_user,
                       struct error *error)
{
    struct spectral_data *data = allocate(1, sizeof *data, error);
    if (!data)
        return NULL;
    if (!(data->spectra = spectra_load(text, quantity, from_user, error)) ||
        (quantity == QUANTITY_RESPONSE &&
         !(data->cache = allocate(1, sizeof *data->cache, error)))) {
        spectral_data_free(data);
        return NULL;
    }
    if (data->cache)
        pthread_mutex_init(&data->cache->lock, NULL);
    data->fingerprint = fingerprint_of(data->spectra);
    return data;
}

#define LOADER(name, quantity)                                                                     \
    void *name(const char *text, bool from_user, struct error *error)                              \
    {                                                                                              \
        return load_data(text, quantity, from_user, error);                                        \
    }

LOADER(response_load, QUANTITY_RESPONSE)
LOADER(irradiance_load, QUANTITY_IRRADIANCE)
LOADER(reflectance_load, QUANTITY_REFLECTANCE)
LOADER(transmittance_load, QUANTITY_TRANSMITTANCE)

/* The places of an integral's arguments. INPUT is what a table runs over: a class, a range or an
 * air mass. */
enum { SENSOR, LIGHT, ATMOSPHERE, LIBRARY, LEGEND };
enum { PHOTONS = LEGEND + 1, ELEVATION, VISIBILITY, FAR_KM, BAND, BINNED, INPUT, TERM };

static int place_among(double number, int count)
{
    return (int)lround(clamp(number, 0, count - 1));
}

static struct band_setup setup_of(const struct call *call, int band, bool binned)
{
    const struct spectra *sensor = spectra_of(call->data[SENSOR]);
    const struct spectrum *response = binned ? NULL : &sensor->at[min_int(band, sensor->count - 1)];
    return (struct band_setup){
        .response = response,
        .extent = response ? spectrum_extent(response) : cube_bin(sensor, band),
        .day = { spectra_of(call->data[LIGHT]), spectra_of(call->data[ATMOSPHERE]),
                 *call->arguments[ELEVATION], *call->arguments[VISIBILITY] },
        .library = spectra_of(call->data[LIBRARY]),
        .legend_lines = call->data[LEGEND],
        .far_km = *call->arguments[FAR_KM],
        .photons = *call->arguments[PHOTONS] != 0,
    };
}

/* False if anything but the input varies over the table: a band's integrals cost too
 * much to work out for each entry. */
static bool find_integrals(const struct call *call, struct band_integrals *integrals)
{
    if (call->varying & ~(1U << INPUT))
        return false;
    const bool binned = *call->arguments[BINNED] != 0;
    const int band = place_among(*call->arguments[BAND], binned ? CUBE_BINS : BANDS_MOST);
    const int slot = binned ? BANDS_MOST + band : band;
    struct integrals_cache *cache = ((const struct spectral_data *)call->data[SENSOR])->cache;
    uint64_t key = key_with_text(0, call->data[LEGEND]);
    for (int data = LIGHT; data <= LIBRARY; data++)
        key = scramble(key ^ ((const struct spectral_data *)call->data[data])->fingerprint);
    for (int number = PHOTONS; number < BAND; number++)
        key = key_with_number(key, *call->arguments[number]);
    pthread_mutex_lock(&cache->lock);
    if (cache->keys[slot] != key) {
        const struct band_setup setup = setup_of(call, band, binned);
        band_integrate(&setup, &cache->integrals[slot]);
        cache->keys[slot] = key;
    }
    *integrals = cache->integrals[slot];
    pthread_mutex_unlock(&cache->lock);
    return true;
}

/* Defines a `many` form as an expression of the band's `integrals`, and of these three. */
#define INPUT_VALUE call->arguments[INPUT][i]
#define MATERIAL integrals.materials[place_among(INPUT_VALUE, integrals.material_count)]
#define TERM_PLACE place_among(*call->arguments[TERM], BAND_TERMS)
#define DEFINE_INTEGRAL(name, result)                                                              \
    static void name(const struct call *call, double *results)                                     \
    {                                                                                              \
        struct band_integrals integrals;                                                           \
        const bool found = find_integrals(call, &integrals);                                       \
        for (size_t i = 0; i < call->count; i++)                                                   \
            results[i] = found ? (result) : NAN;                                                   \
    }

DEFINE_INTEGRAL(many_sunlit, MATERIAL.sunlit[TERM_PLACE])
DEFINE_INTEGRAL(many_skylit, MATERIAL.skylit[TERM_PLACE])
DEFINE_INTEGRAL(many_passed, absorber_passed(&integrals.passed[TERM_PLACE], INPUT_VALUE))
DEFINE_INTEGRAL(many_path, absorber_taken(&integrals.path, INPUT_VALUE))
DEFINE_INTEGRAL(many_sky, absorber_taken(&integrals.sky, INPUT_VALUE))
DEFINE_INTEGRAL(many_white, integrals.white)
DEFINE_INTEGRAL(many_peak, MATERIAL.peak)
DEFINE_INTEGRAL(many_green, MATERIAL.green)

/* band_integral(), which older programs call. Its bands from BANDS_MOST on are the cube's bins, and
 * in the place of `binned` it takes a row of PARTS. */
static void many_numbered_integral(const struct call *call, double *results)
{
    static const struct {
        void (*many)(const struct call *call, double *results);
        double term;
    } PARTS[] = { { many_sunlit, 0 }, { many_sunlit, 1 }, { many_sunlit, 2 }, { many_skylit, 0 },
                  { many_skylit, 1 }, { many_skylit, 2 }, { many_passed, 0 }, { many_passed, 1 },
                  { many_passed, 2 }, { many_path, 0 },   { many_sky, 0 },    { many_white, 0 },
                  { many_peak, 0 },   { many_green, 0 } };
    const int slot = place_among(*call->arguments[BAND], BANDS_MOST + CUBE_BINS);
    const double binned = slot >= BANDS_MOST, band = slot - binned * BANDS_MOST;
    struct call named = *call;
    named.count = call->varying & 1U << BINNED ? 1 : call->count;
    named.varying &= ~(1U << BINNED);
    named.arguments[BAND] = &band;
    named.arguments[BINNED] = &binned;
    for (size_t i = 0; i < call->count; i += named.count) {
        const int part = place_among(call->arguments[BINNED][i], COUNT_OF(PARTS));
        named.arguments[INPUT] = call->arguments[INPUT] + i;
        named.arguments[TERM] = &PARTS[part].term;
        PARTS[part].many(&named, results + i);
    }
}

DEFINE_MANY(many_band_count, spectra_of(call->data[SENSOR])->count)
DEFINE_MANY(many_is_colour, spectra_of(call->data[SENSOR])->colour)
DEFINE_MANY(many_is_table, spectra_of(call->data[0])->count > 0)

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

DEFINE_ONE(one_air_mass, spectral_air_mass(given[0]))

#define SETUP_NAMES                                                                                \
    "sensor", "light", "atmosphere", "library", "legend", "photons", "sun_elevation",              \
        "visibility", "far_km", "band"
#define SETUP_KINDS                                                                                \
    .data_kinds = { "response", "irradiance", "transmittance", "reflectance", "legend" }

const struct function SPECTRAL_FUNCTIONS[] = {
    { "band_sunlit", { SETUP_NAMES, "binned", "class", "term" }, .many = many_sunlit, SETUP_KINDS },
    { "band_skylit", { SETUP_NAMES, "binned", "class", "term" }, .many = many_skylit, SETUP_KINDS },
    { "band_passed", { SETUP_NAMES, "binned", "km", "term" }, .many = many_passed, SETUP_KINDS },
    { "band_path", { SETUP_NAMES, "binned", "km" }, .many = many_path, SETUP_KINDS },
    { "band_sky", { SETUP_NAMES, "binned", "slant" }, .many = many_sky, SETUP_KINDS },
    { "band_white", { SETUP_NAMES, "binned" }, .many = many_white, SETUP_KINDS },
    { "material_peak", { SETUP_NAMES, "binned", "class" }, .many = many_peak, SETUP_KINDS },
    { "material_green", { SETUP_NAMES, "binned", "class" }, .many = many_green, SETUP_KINDS },
    { "band_integral",
      { SETUP_NAMES, "part", "input" },
      .many = many_numbered_integral,
      SETUP_KINDS },
    { "band_count", { "sensor" }, .many = many_band_count, .data_kinds = { "response" } },
    { "is_colour", { "sensor" }, .many = many_is_colour, .data_kinds = { "response" } },
    { "is_table", { "atmosphere" }, .many = many_is_table, .data_kinds = { "transmittance" } },
    { "bin_weight",
      { "sensor", "band", "bin" },
      .many = many_bin_weight,
      .data_kinds = { "response" } },
    { "nearest_band",
      { "sensor", "binned", "wavelength_um" },
      .many = many_nearest_band,
      .data_kinds = { "response" } },
    { "air_mass", { "elevation" }, .one = one_air_mass },
    { 0 },
};
