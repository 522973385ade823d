#include "optics/sun/clear_sky.h"

#include "base/maths.h"
#include "optics/spectrum/light.h"

static const double SOLAR_CONSTANT_W_M2 = 1361, SCALE_HEIGHT_M = 8434.5;

static double above_the_air_w_m2(struct sun sun)
{
    return SOLAR_CONSTANT_W_M2 / (sun.distance_au * sun.distance_au);
}

double pressure_share_at(double altitude_m)
{
    return exp(-altitude_m / SCALE_HEIGHT_M);
}

/* Kasten's fit (1996) to the optical depth of one clean, dry atmosphere. */
static double rayleigh_depth(double air_mass)
{
    const double m = air_mass;
    if (m > 20)
        return 1 / (10.4 + 0.718 * m);
    return 1 / (6.6296 + m * (1.7513 + m * (-0.1202 + m * (0.0065 - m * 0.00013))));
}

double clear_sky_beam_w_m2(struct sun sun, double turbidity, double altitude_m)
{
    const double air_mass = pressure_share_at(altitude_m) * spectral_air_mass(sun.elevation_deg);
    return above_the_air_w_m2(sun) * exp(-0.8662 * turbidity * air_mass * rayleigh_depth(air_mass));
}

double clear_sky_diffuse_w_m2(struct sun sun, double turbidity)
{
    const double t = turbidity, sine = sin(radians(sun.true_elevation_deg));
    const double at_zenith = -0.015843 + t * (0.030543 + t * 0.0003797);
    const double constant = fmax(0.26463 + t * (-0.061581 + t * 0.0031408), 0.002 / at_zenith);
    const double linear = 2.04020 + t * (0.018945 - t * 0.011161);
    const double square = -1.3025 + t * (0.039231 + t * 0.0085079);
    return above_the_air_w_m2(sun) * at_zenith *
           fmax(0, constant + sine * (linear + sine * square));
}
