#include "optics/sun/sky_light.h"

#include "base/maths.h"
#include "optics/spectrum/light.h"

/* For all sites together. Each triple is a constant, and factors of brightness and zenith angle. */
static const struct {
    double clearness_below, halo[3], band[3];
} PEREZ[] = {
    { 1.065, { -0.008, 0.588, -0.062 }, { -0.060, 0.072, -0.022 } },
    { 1.230, { 0.130, 0.683, -0.151 }, { -0.019, 0.066, -0.029 } },
    { 1.500, { 0.330, 0.487, -0.221 }, { 0.055, -0.064, -0.026 } },
    { 1.950, { 0.568, 0.187, -0.295 }, { 0.109, -0.152, -0.014 } },
    { 2.800, { 0.873, -0.392, -0.362 }, { 0.226, -0.462, 0.001 } },
    { 4.500, { 1.132, -1.237, -0.412 }, { 0.288, -0.823, 0.056 } },
    { 6.200, { 1.060, -1.600, -0.359 }, { 0.264, -1.127, 0.131 } },
    { INFINITY, { 0.678, -0.327, -0.250 }, { 0.156, -1.377, 0.251 } },
};

static const double LEVEL_SHARE_LEAST = 0.087; /* the sine of 5 degrees */
static const double BAND_SKY_VIEW = 0.072;     /* of the lowest 6.5 degrees, from a wall */

struct sky_light sky_light_of(struct irradiance irradiance, struct sun sun, double level_share,
                              double ground_albedo)
{
    const double beam = irradiance.beam_w_m2, diffuse = irradiance.diffuse_w_m2;
    const double zenith_rad = radians(90 - fmax(sun.elevation_deg, 0));
    const double weight = 1.041 * zenith_rad * zenith_rad * zenith_rad;
    const double clearness = (1 + beam / fmax(diffuse, 1e-6) + weight) / (1 + weight);
    const double brightness =
        diffuse * spectral_air_mass(fmax(sun.elevation_deg, 0)) / above_the_air_w_m2(sun);
    size_t bin = 0;
    while (bin + 1 < COUNT_OF(PEREZ) && clearness >= PEREZ[bin].clearness_below)
        bin++;
    const double *f1 = PEREZ[bin].halo, *f2 = PEREZ[bin].band;
    const double by_day = level_share > 0 ? diffuse : 0;
    const double halo = by_day * clamp(f1[0] + f1[1] * brightness + f1[2] * zenith_rad, 0, 1) /
                        fmax(level_share, LEVEL_SHARE_LEAST);
    const double band = by_day * clamp(f2[0] + f2[1] * brightness + f2[2] * zenith_rad, -0.5, 1);
    return (struct sky_light){ { (float)beam, (float)halo, (float)(diffuse - halo * level_share),
                                 (float)band,
                                 (float)(ground_albedo * (diffuse + beam * level_share)) } };
}

double band_view(double sky_view, double cosine_of_tilt)
{
    const double hidden = (1 + cosine_of_tilt) / 2 - sky_view;
    return clamp(sqrt(fmax(0, 1 - cosine_of_tilt * cosine_of_tilt)) - hidden / BAND_SKY_VIEW, 0, 1);
}

double diffuse_share(double clearness)
{
    const double k = clearness;
    if (k <= 0.22)
        return 1 - 0.09 * k;
    return k > 0.8 ? 0.165 : 0.9511 + k * (-0.1604 + k * (4.388 + k * (-16.638 + k * 12.336)));
}
