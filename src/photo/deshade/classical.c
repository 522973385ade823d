#include "photo/deshade/classical.h"

const char *const DESHADE_METHOD_NAMES[] = { "physical", "cosine", "minnaert", "c", "none" };

/* Light that grazes lower than 5 degrees counts as 5, so that nothing is divided by zero. */
static const double GRAZING_BEAM = 0.087;
static const double C_MOST = 1000;

struct line {
    double intercept, slope;
};

/* Least squares of a band on the beam, or of their logarithms. No slope without relief. */
static struct line regress(const float *band, const struct planes *light, bool logarithmic)
{
    const float *beam = plane_at(light, LIGHT_BEAM);
    double count = 0, sum_x = 0, sum_y = 0, sum_xx = 0, sum_xy = 0;
    for (size_t i = 0; i < plane_cells(light); i++) {
        if (isnan(beam[i] + band[i]) || (logarithmic && (beam[i] < GRAZING_BEAM || band[i] <= 0)))
            continue;
        const double x = logarithmic ? logf(beam[i]) : beam[i];
        const double y = logarithmic ? logf(band[i]) : band[i];
        count++;
        sum_x += x;
        sum_y += y;
        sum_xx += x * x;
        sum_xy += x * y;
    }
    const double spread = count * sum_xx - sum_x * sum_x;
    if (spread <= 1e-8 * count * count)
        return (struct line){ 0 };
    const double slope = (count * sum_xy - sum_x * sum_y) / spread;
    return (struct line){ (sum_y - slope * sum_x) / count, slope };
}

struct classical_light classical_fit(enum deshade_method method, const struct planes *image,
                                     const struct planes *light, struct sun sun)
{
    struct classical_light fit = { .level_beam = sin(radians(sun.elevation_deg)) };
    for (int band = 0; band < image->count; band++) {
        const struct line line = regress(plane_at(image, band), light, method == DESHADE_MINNAERT);
        fit.k[band] = method == DESHADE_MINNAERT ? clamp(line.slope, 0, 1) : 1;
        if (method != DESHADE_C)
            continue;
        const double c = line.slope > 0 ? fmin(line.intercept / line.slope, C_MOST) : C_MOST;
        /* A negative c is negative sky light. It comes from snow on the sunny slopes. */
        fit.c[band] = c < -0.01 ? CLEAR_SKY : fmax(c, 0);
        fit.bounded |= c < -0.01;
    }
    return fit;
}

void classical_apply(const struct classical_light *fit, const struct planes *image,
                     const struct planes *light)
{
    const float *beam = plane_at(light, LIGHT_BEAM);
    for (int band = 0; band < image->count; band++) {
        const double c = fit->c[band], level = fmax(fit->level_beam + c, GRAZING_BEAM);
        float *values = plane_at(image, band);
#pragma omp parallel for
        for (size_t i = 0; i < plane_cells(image); i++)
            if (!isnan(beam[i]))
                values[i] *=
                    (float)pow(level / fmax(fmaxf(beam[i], 0) + c, GRAZING_BEAM), fit->k[band]);
    }
}
