#include "optics/spectrum/ground_spectra.h"

#include "base/maths.h"

int ground_spectra_find(const char *legend_lines, const struct spectra *library,
                        struct ground_spectrum found[GROUND_SPECTRA_MOST])
{
    char name[LEGEND_NAME_BYTES];
    int count = 0;
    while (count < GROUND_SPECTRA_MOST && (legend_next_name(&legend_lines, name) || count == 0))
        found[count++] =
            (struct ground_spectrum){ material_named(name), spectra_find(library, name) };
    for (const struct spectrum *each = library->at; each && each < library->at + library->count;
         each++) {
        const struct material *kind =
            material_is_known(each->name) ? material_named(each->name) : NULL;
        for (int code = 0; code < count; code++)
            if (!found[code].measured && found[code].material == kind)
                found[code].measured = each;
    }
    return count;
}

double ground_reflectance(struct ground_spectrum ground, struct band cell)
{
    return ground.measured
               ? spectrum_mean(ground.measured, cell)
               : material_reflectance(ground.material, (cell.low_um + cell.high_um) / 2);
}

double ground_peak_reflectance(struct ground_spectrum ground)
{
    double peak = 1e-3;
    for (int nm = 400; nm <= 2500; nm += 50)
        peak = fmax(peak, ground_reflectance(ground, (struct band){ nm / 1000., nm / 1000. }));
    return peak;
}
