/* Reflectance models, and what a legend says of each material (docs/surfaces.md). */
#include <stdlib.h>
#include <string.h>

#include "base/maths.h"
#include "formats/brdf_file.h"
#include "host/builtins/builtins.h"
#include "optics/spectrum/ground_spectra.h"
#include "optics/surface/reflectance.h"

static struct surface_angles angles_of(const double *cosines)
{
    return (struct surface_angles){ cosines[0], cosines[1], cosines[2] };
}

static struct regolith regolith_of(const double *numbers)
{
    return (struct regolith){ numbers[0], numbers[1], numbers[2], numbers[3] };
}

DEFINE_ONE(one_minnaert,
           reflect_minnaert((struct surface_angles){ given[0], given[1], 0 }, given[2]))
DEFINE_ONE(one_oren_nayar, reflect_oren_nayar(angles_of(given), radians(given[3])))
DEFINE_ONE(one_oren_nayar_a, oren_nayar_a(radians(given[0])))
DEFINE_ONE(one_oren_nayar_b, oren_nayar_b(radians(given[0])))
DEFINE_ONE(one_hapke, reflect_hapke(angles_of(given), regolith_of(given + 3)))
DEFINE_ONE(one_hapke_single, hapke_single(given[0], regolith_of(given + 1)))
DEFINE_ONE(one_hapke_h, hapke_h(given[0], given[1]))
DEFINE_ONE(one_phong_lobe, phong_lobe(given[0], given[1]))
DEFINE_ONE(one_slattery_forward, slattery_forward(given[0]))
DEFINE_ONE(one_slattery_backward, slattery_backward(given[0]))
DEFINE_ONE(one_fresnel, fresnel_reflectance(given[0], given[1]))

void *brdf_load(const char *text, bool from_user, struct error *error)
{
    if (strcmp(text, "none") == 0)
        return allocate(1, sizeof(struct brdf), error);
    if (!from_user) {
        error_set(error, false,
                  "a program cannot name the table %s. Write none, and give the file with --set.",
                  text);
        return NULL;
    }
    struct brdf *brdf = brdf_read(text, error);
    if (brdf)
        brdf_fit_curves(brdf);
    return brdf;
}

static double table_law(const struct call *call, size_t i)
{
    const struct brdf *brdf = call->data[0];
    const double cosines[] = { call->arguments[1][i], call->arguments[2][i],
                               call->arguments[3][i] };
    return brdf->count ? brdf_reflect(brdf, angles_of(cosines)) : clamp(cosines[0], 0, 1);
}

DEFINE_MANY(many_brdf_law, table_law(call, i))
DEFINE_MANY(many_brdf_given, ((const struct brdf *)call->data[0])->count > 0)
DEFINE_MANY(many_brdf_curve,
            brdf_curve_at(call->data[0], (int)clamp(call->arguments[1][i], 0, BRDF_TERMS - 1),
                          (enum brdf_curve)clamp(call->arguments[2][i], 0, BRDF_CURVES - 1),
                          call->arguments[3][i]))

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

const struct function SURFACE_FUNCTIONS[] = {
    { "minnaert_law", { "i", "e", "exponent" }, .one = one_minnaert },
    { "oren_nayar_law", { "i", "e", "p", "roughness" }, .one = one_oren_nayar },
    { "oren_nayar_a", { "roughness" }, .one = one_oren_nayar_a },
    { "oren_nayar_b", { "roughness" }, .one = one_oren_nayar_b },
    { "hapke_law",
      { "i", "e", "p", "scattering", "surge", "surge_width", "asymmetry" },
      .one = one_hapke },
    { "hapke_single",
      { "p", "scattering", "surge", "surge_width", "asymmetry" },
      .one = one_hapke_single },
    { "hapke_h", { "cosine", "scattering" }, .one = one_hapke_h },
    { "phong_lobe", { "cosine", "shininess" }, .one = one_phong_lobe },
    { "slattery_forward", { "truncation" }, .one = one_slattery_forward },
    { "slattery_backward", { "truncation" }, .one = one_slattery_backward },
    { "brdf_law", { "table", "i", "e", "p" }, .many = many_brdf_law, .data_kinds = { "brdf" } },
    { "brdf_given", { "table" }, .many = many_brdf_given, .data_kinds = { "brdf" } },
    { "brdf_curve",
      { "table", "term", "angle", "cosine" },
      .many = many_brdf_curve,
      .data_kinds = { "brdf" } },
    { "fresnel", { "cosine", "index" }, .one = one_fresnel },
    { "is_water", { "legend", "class" }, .many = many_is_water, .data_kinds = { "legend" } },
    { "is_frozen", { "legend", "class" }, .many = many_is_frozen, .data_kinds = { "legend" } },
    { "heat_response", { "legend", "class" }, .many = many_warming, .data_kinds = { "legend" } },
    { "heat_stored", { "legend", "class" }, .many = many_stored, .data_kinds = { "legend" } },
    { 0 },
};
