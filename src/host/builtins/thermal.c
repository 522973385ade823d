/* Planck's law, the air in a thermal band, and split words (docs/thermal.md). */
#include "base/maths.h"
#include "host/builtins/builtins.h"
#include "optics/thermal/emissivity.h"
#include "optics/thermal/infrared.h"

DEFINE_ONE(one_planck, planck_band_radiance((struct band){ given[0], given[1] }, given[2]))

/* Only the last argument may vary over a table: a band's integral costs too much for each entry. */
static bool is_steady(const struct call *call, int last)
{
    return !(call->varying & ((1U << last) - 1));
}

/* Every function of a band takes its ends in these places. */
enum { LOW_UM = 1, HIGH_UM };

static struct band band_of(const struct call *call)
{
    return (struct band){ *call->arguments[LOW_UM], *call->arguments[HIGH_UM] };
}

static const struct spectrum *response_of(const struct call *call, int place)
{
    return spectra_of(call->data[place])->at;
}

enum { ATMOSPHERE, VISIBILITY = HIGH_UM + 1, SOURCE_K, MODEL, FAR_KM, RANGE_KM, LAST_SENSOR };
enum model { EXACT, EXPONENT, POLYNOMIAL };

static void transmit(const struct call *call, const struct spectrum *response, double *results)
{
    const double *const *given = call->arguments;
    const struct spectra *atmosphere = spectra_of(call->data[ATMOSPHERE]);
    const bool steady = is_steady(call, RANGE_KM);
    struct passband passband;
    struct absorber absorber;
    struct decay decay = { 0 };
    passband_init(&passband, band_of(call), response, atmosphere->count > 0);
    infrared_absorber(&absorber, atmosphere, &passband, *given[VISIBILITY], *given[SOURCE_K]);
    const double far_km = clamp(*given[FAR_KM], 1e-3, 1e5);
    const bool exact = *given[MODEL] == EXACT;
    if (!exact)
        decay = (*given[MODEL] == EXPONENT ? decay_exponent : decay_polynomial)(&absorber, far_km);
    for (size_t i = 0; i < call->count; i++)
        results[i] = !steady ? NAN
                     : exact ? absorber_passed(&absorber, given[RANGE_KM][i])
                             : decay_at(decay, given[RANGE_KM][i]);
}

static void many_band_transmittance(const struct call *call, double *results)
{
    transmit(call, NULL, results);
}

static void many_sensed_transmittance(const struct call *call, double *results)
{
    transmit(call, response_of(call, LAST_SENSOR), results);
}

enum { ELEVATION = VISIBILITY + 1, THINNING, KM, SUN_SENSOR };

static void many_sensed_sunlight(const struct call *call, double *results)
{
    const double *const *given = call->arguments;
    const struct spectra *atmosphere = spectra_of(call->data[ATMOSPHERE]);
    struct passband passband;
    struct absorber absorber;
    passband_init(&passband, band_of(call), response_of(call, SUN_SENSOR), atmosphere->count > 0);
    infrared_sunlight(&absorber, atmosphere, &passband, *given[VISIBILITY], *given[ELEVATION],
                      *given[THINNING]);
    for (size_t i = 0; i < call->count; i++)
        results[i] = is_steady(call, KM) ? absorber_passed(&absorber, given[KM][i]) : NAN;
}

static void convert(const struct call *call,
                    double (*conversion)(const struct passband *passband, double value),
                    double *results)
{
    enum { SENSOR, VALUE = HIGH_UM + 1 };
    struct passband passband;
    passband_init(&passband, band_of(call), response_of(call, SENSOR), false);
    for (size_t i = 0; i < call->count; i++)
        results[i] =
            is_steady(call, VALUE) ? conversion(&passband, call->arguments[VALUE][i]) : NAN;
}

static void many_sensed_planck(const struct call *call, double *results)
{
    convert(call, passband_radiance, results);
}

static void many_sensed_temperature(const struct call *call, double *results)
{
    convert(call, passband_temperature_k, results);
}

static void many_sensed_emissivity(const struct call *call, double *results)
{
    enum { SENSOR, LIBRARY = HIGH_UM + 1, LEGEND, KELVIN, CLASS };
    struct passband passband;
    struct ground_spectrum grounds[GROUND_SPECTRA_MOST];
    passband_init(&passband, band_of(call), response_of(call, SENSOR), false);
    const int count =
        ground_spectra_find(call->data[LEGEND], spectra_of(call->data[LIBRARY]), grounds);
    for (size_t i = 0; i < call->count; i++) {
        const long class = lround(clamp(call->arguments[CLASS][i], 0, count - 1));
        results[i] = is_steady(call, CLASS)
                         ? band_emissivity(grounds[class], &passband, *call->arguments[KELVIN])
                         : NAN;
    }
}

DEFINE_MANY(many_sensor_low, spectrum_extent(response_of(call, 0)).low_um)
DEFINE_MANY(many_sensor_high, spectrum_extent(response_of(call, 0)).high_um)
DEFINE_MANY(many_library_count, spectra_of(call->data[0])->count)

static int small_integer(double number)
{
    return (int)lround(clamp(number, 0, 64));
}

DEFINE_ONE(one_word_part,
           split_word_part(given[0], small_integer(given[1]), small_integer(given[2])))
DEFINE_ONE(one_word_weight, split_word_weight(small_integer(given[0]), small_integer(given[1])))
DEFINE_ONE(one_iron_palette, iron_palette(given[0], small_integer(given[1])))

const struct function THERMAL_FUNCTIONS[] = {
    { "planck", { "low_um", "high_um", "kelvin" }, .one = one_planck },
    { "band_transmittance",
      { "atmosphere", "low_um", "high_um", "visibility", "kelvin", "model", "far_km", "range_km" },
      .many = many_band_transmittance,
      .data_kinds = { "transmittance" } },
    { "sensed_transmittance",
      { "atmosphere", "low_um", "high_um", "visibility", "kelvin", "model", "far_km", "range_km",
        "sensor" },
      .many = many_sensed_transmittance,
      .data_kinds = { "transmittance", [LAST_SENSOR] = "response" } },
    { "sensed_sunlight",
      { "atmosphere", "low_um", "high_um", "visibility", "sun_elevation", "thinning", "range_km",
        "sensor" },
      .many = many_sensed_sunlight,
      .data_kinds = { "transmittance", [SUN_SENSOR] = "response" } },
    { "sensed_planck",
      { "sensor", "low_um", "high_um", "kelvin" },
      .many = many_sensed_planck,
      .data_kinds = { "response" } },
    { "sensed_temperature",
      { "sensor", "low_um", "high_um", "radiance" },
      .many = many_sensed_temperature,
      .data_kinds = { "response" } },
    { "sensed_emissivity",
      { "sensor", "low_um", "high_um", "library", "legend", "kelvin", "class" },
      .many = many_sensed_emissivity,
      .data_kinds = { "response", NULL, NULL, "reflectance", "legend" } },
    { "sensor_low_um", { "sensor" }, .many = many_sensor_low, .data_kinds = { "response" } },
    { "sensor_high_um", { "sensor" }, .many = many_sensor_high, .data_kinds = { "response" } },
    { "library_count", { "library" }, .many = many_library_count, .data_kinds = { "reflectance" } },
    { "word_part", { "word", "bits", "part" }, .one = one_word_part },
    { "word_weight", { "bits", "part" }, .one = one_word_weight },
    { "iron_palette", { "share", "channel" }, .one = one_iron_palette },
    { 0 },
};
