/* Planck's law, the air in a thermal band, and split words (docs/thermal.md). */
#include "base/maths.h"
#include "host/builtins/spectral.h"
#include "language/function.h"
#include "optics/thermal/infrared.h"

static double one_planck(const double *arguments)
{
    return planck_band_radiance((struct band){ arguments[0], arguments[1] }, arguments[2]);
}

enum thermal_argument {
    ATMOSPHERE,
    LOW_UM,
    HIGH_UM,
    VISIBILITY,
    SOURCE_K,
    MODEL,
    FAR_KM,
    RANGE_KM,
    ARGUMENT_COUNT
};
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

static double one_word_part(const double *arguments)
{
    return split_word_part(arguments[0], small_integer(arguments[1]), small_integer(arguments[2]));
}

static double one_word_weight(const double *arguments)
{
    return split_word_weight(small_integer(arguments[0]), small_integer(arguments[1]));
}

static double one_iron_palette(const double *arguments)
{
    return iron_palette(arguments[0], small_integer(arguments[1]));
}

const struct function thermal_functions[] = {
    { "planck", 3, .one = one_planck },
    { "band_transmittance", ARGUMENT_COUNT, .many = many_band_transmittance,
      .data_kinds = { "transmittance" } },
    { "word_part", 3, .one = one_word_part },
    { "word_weight", 2, .one = one_word_weight },
    { "iron_palette", 2, .one = one_iron_palette },
    { 0 },
};
