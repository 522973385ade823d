/* Planck's law, the air in a thermal band, and split words (docs/thermal.md). */
#include "base/maths.h"
#include "host/builtins/builtins.h"
#include "optics/thermal/infrared.h"

DEFINE_ONE(one_planck, planck_band_radiance((struct band){ given[0], given[1] }, given[2]))

enum { ATMOSPHERE, LOW_UM, HIGH_UM, VISIBILITY, SOURCE_K, MODEL, FAR_KM, RANGE_KM };
enum model { EXACT, EXPONENT, POLYNOMIAL };

/* Only the range may vary over a table: the band's integral costs too much for each entry. */
static void many_band_transmittance(const struct call *call, double *results)
{
    const double *const *given = call->arguments;
    const bool steady = !(call->varying & ((1U << RANGE_KM) - 1));
    struct absorber absorber;
    struct decay decay = { 0 };
    infrared_absorber(&absorber, spectra_of(call->data[ATMOSPHERE]),
                      (struct band){ *given[LOW_UM], *given[HIGH_UM] }, *given[VISIBILITY],
                      *given[SOURCE_K]);
    const double far_km = clamp(*given[FAR_KM], 1e-3, 1e5);
    const bool exact = *given[MODEL] == EXACT;
    if (!exact)
        decay = (*given[MODEL] == EXPONENT ? decay_exponent : decay_polynomial)(&absorber, far_km);
    for (size_t i = 0; i < call->count; i++)
        results[i] = !steady ? NAN
                     : exact ? absorber_passed(&absorber, given[RANGE_KM][i])
                             : decay_at(decay, given[RANGE_KM][i]);
}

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
    { "word_part", { "word", "bits", "part" }, .one = one_word_part },
    { "word_weight", { "bits", "part" }, .one = one_word_weight },
    { "iron_palette", { "share", "channel" }, .one = one_iron_palette },
    { 0 },
};
