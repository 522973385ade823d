#include "optics/thermal/emissivity.h"

#include <string.h>

#include "base/maths.h"

#define SOLAR_END_UM 2.5 /* of the materials' reflectance curves */

static const double KNOTS_UM[] = { 3, 4, 5, 7.7, 8.5, 9.2, 10, 11, 12, 14 };

/* Round figures in percent. Silicates dip at 8 to 9.5 um, and ice falls away past 11. */
static const struct emitter {
    const char *material;
    double percent[COUNT_OF(KNOTS_UM)];
} EMITTERS[] = {
    { "unknown", { 96, 96, 96, 96, 96, 96, 96, 96, 96, 96 } },
    { "water", { 96, 97.7, 98, 98.3, 98.5, 98.7, 99, 99.2, 98.7, 96.5 } },
    { "snow", { 97, 98, 98.5, 99, 99, 99, 99.5, 99, 97.5, 97 } },
    { "ice", { 95, 97.5, 98, 98, 98, 98.5, 99, 98, 95.5, 94.5 } },
    { "rock", { 92, 89, 93, 98, 88, 85, 90, 94, 96, 97 } },
    { "sand", { 85, 65, 85, 98, 75, 72, 90, 94, 96, 97 } },
    { "soil", { 93, 82, 91, 98, 94, 93, 95, 96, 97, 98 } },
    { "urban", { 93, 88, 93, 97, 94, 92, 95, 96, 97, 97 } },
    { "dry_grass", { 95, 85, 87, 96, 96, 96, 95, 94, 94, 95 } },
    { "grass", { 98, 97, 97, 98, 98, 98, 98, 98, 98.5, 98.5 } },
    { "crop", { 98, 97, 97, 98, 98, 98, 98, 98, 98.5, 98.5 } },
    { "shrub", { 97, 94, 95, 98, 97, 96.5, 97, 97, 97.5, 98 } },
    { "wetland", { 97, 97.5, 97.5, 98, 98, 98.5, 98.5, 98.5, 98.5, 98 } },
    { "broadleaf", { 98, 97, 97, 98, 97.5, 97.5, 97.5, 97.5, 97.5, 98 } },
    { "conifer", { 99, 98.5, 98.5, 99, 99, 99, 99, 99, 99, 99 } },
};

static const struct emitter *emitter_of(const struct material *material)
{
    for (size_t i = 0; i < COUNT_OF(EMITTERS); i++)
        if (strcmp(EMITTERS[i].material, material->name) == 0)
            return &EMITTERS[i];
    return EMITTERS;
}

static double round_emissivity(const struct material *material, const double *percent, double um)
{
    if (um < KNOTS_UM[0])
        return mix(1 - material_reflectance(material, fmin(um, SOLAR_END_UM)), percent[0] / 100,
                   fmax(um - SOLAR_END_UM, 0) / (KNOTS_UM[0] - SOLAR_END_UM));
    size_t above = 1;
    while (above + 1 < COUNT_OF(KNOTS_UM) && KNOTS_UM[above] < um)
        above++;
    const double share = (um - KNOTS_UM[above - 1]) / (KNOTS_UM[above] - KNOTS_UM[above - 1]);
    return mix(percent[above - 1], percent[above], fmin(share, 1)) / 100;
}

double band_emissivity(struct ground_spectrum ground, const struct passband *passband,
                       double temperature_k)
{
    const double *percent = emitter_of(ground.material)->percent;
    double emitted = 0, black = 1e-300;
    for (int i = 0; i < passband->count; i++) {
        const double um = band_middle_um(passband->cells[i]);
        const double part = passband_part(passband, i, temperature_k);
        black += part;
        emitted += part * (ground.measured && spectrum_covers(ground.measured, um)
                               ? 1 - spectrum_mean(ground.measured, passband->cells[i])
                               : round_emissivity(ground.material, percent, um));
    }
    return clamp(emitted / black, 0, 1);
}
