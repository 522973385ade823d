/* Reflectance models, and what a legend says of each material (docs/surfaces.md). */
#include "base/maths.h"
#include "language/function.h"
#include "optics/spectrum/ground_spectra.h"
#include "optics/surface/reflectance.h"

static struct surface_angles sighting_of(const double *cosines)
{
    return (struct surface_angles){ cosines[0], cosines[1], cosines[2] };
}

static struct regolith regolith_of(const double *numbers)
{
    return (struct regolith){ numbers[0], numbers[1], numbers[2], numbers[3] };
}

#define FUNCTION(name, result)                                                                     \
    static double name(const double *given)                                                        \
    {                                                                                              \
        return result;                                                                             \
    }

FUNCTION(one_minnaert, reflect_minnaert((struct surface_angles){ given[0], given[1], 0 }, given[2]))
FUNCTION(one_oren_nayar, reflect_oren_nayar(sighting_of(given), radians(given[3])))
FUNCTION(one_oren_nayar_a, oren_nayar_a(radians(given[0])))
FUNCTION(one_oren_nayar_b, oren_nayar_b(radians(given[0])))
FUNCTION(one_hapke, reflect_hapke(sighting_of(given), regolith_of(given + 3)))
FUNCTION(one_hapke_single, hapke_single(given[0], regolith_of(given + 1)))
FUNCTION(one_hapke_h, hapke_h(given[0], given[1]))
FUNCTION(one_phong_lobe, phong_lobe(given[0], given[1]))
FUNCTION(one_slattery_forward, slattery_forward(given[0]))
FUNCTION(one_slattery_backward, slattery_backward(given[0]))
FUNCTION(one_fresnel, fresnel_reflectance(given[0], given[1]))

static void look_up(const struct call *call, double (*property)(const struct material *material),
                    double *results)
{
    struct ground_spectrum grounds[GROUND_SPECTRA_MOST];
    const int count = ground_spectra_find(call->data[0], &(struct spectra){ 0 }, grounds);
    for (size_t i = 0; i < call->count; i++)
        results[i] = property(grounds[lround(clamp(call->arguments[1][i], 0, count - 1))].material);
}

#define PROPERTY(name, result)                                                                     \
    static double name(const struct material *material)                                            \
    {                                                                                              \
        return result;                                                                             \
    }                                                                                              \
    static void many_##name(const struct call *call, double *results)                              \
    {                                                                                              \
        look_up(call, name, results);                                                              \
    }

PROPERTY(is_water, material->state == LIQUID)
PROPERTY(is_frozen, material->state == FROZEN)
PROPERTY(warming, material->warming)
PROPERTY(stored, material->stored)

const struct function surface_functions[] = {
    { "minnaert_law", 3, .one = one_minnaert },
    { "oren_nayar_law", 4, .one = one_oren_nayar },
    { "oren_nayar_a", 1, .one = one_oren_nayar_a },
    { "oren_nayar_b", 1, .one = one_oren_nayar_b },
    { "hapke_law", 7, .one = one_hapke },
    { "hapke_single", 5, .one = one_hapke_single },
    { "hapke_h", 2, .one = one_hapke_h },
    { "phong_lobe", 2, .one = one_phong_lobe },
    { "slattery_forward", 1, .one = one_slattery_forward },
    { "slattery_backward", 1, .one = one_slattery_backward },
    { "fresnel", 2, .one = one_fresnel },
    { "is_water", 2, .many = many_is_water, .data_kinds = { "legend" } },
    { "is_frozen", 2, .many = many_is_frozen, .data_kinds = { "legend" } },
    { "heat_response", 2, .many = many_warming, .data_kinds = { "legend" } },
    { "heat_stored", 2, .many = many_stored, .data_kinds = { "legend" } },
    { 0 },
};
