#include "optics/sun/clear_sky.h"

#include "base/maths.h"
#include "optics/spectrum/light.h"

static const double SOLAR_CONSTANT_W_M2 = 1361, SCALE_HEIGHT_M = 8434.5;

double above_the_air_w_m2(struct sun sun)
{
    return SOLAR_CONSTANT_W_M2 / (sun.distance_au * sun.distance_au);
}

static double pressure_share_at(double altitude_m)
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

/* (a0 + a1 x + a2 x^2) / (1 + b1 x + b2 x^2), the form of nearly all of REST2's fits. */
static double ratio(double x, double a0, double a1, double a2, double b1, double b2)
{
    return (a0 + x * (a1 + x * a2)) / (1 + x * (b1 + x * b2));
}

/* The fits are for 0.32 cm of ozone, 2 um of nitrogen dioxide and this Angstrom exponent. */
static const double ANGSTROM_EXPONENT = 1.3, DIFFUSE_AIR_MASS = 1.66;

struct rest2_band {
    double share;                    /* of the sun's light */
    double rayleigh, gases;          /* transmittances */
    double wet_beam, wet_diffuse;    /* the same for water vapour and nitrogen dioxide */
    double aerosol_depth, scattered; /* the second is the single-scattering albedo */
    double rayleigh_forward, multiple_scattering, sky_albedo;
};

static double visible_wet(double w, double m)
{
    return ratio(m, 1, w * ratio(w, 0.065445, 0.00029901, 0, 1.2728, 0), 0,
                 w * ratio(w, 0.065687, 0.0013218, 0, 1.2008, 0), 0) *
           ratio(m, 1, 0.18307, -0.00024, 0.18712, 0);
}

static double infrared_wet(double w, double m)
{
    return ratio(m, 1, w * ratio(w, 19.566, -1.6506, 1.0672, 5.4248, 1.6005),
                 w * ratio(w, 0.50158, -0.14732, 0.047584, 1.1811, 1.0699),
                 w * ratio(w, 21.286, -0.39232, 1.2692, 4.8318, 1.412),
                 w * ratio(w, 0.70992, -0.23155, 0.096514, 0.44907, 0.75425));
}

static struct rest2_band visible_band(const struct clear_air *air, double m)
{
    const double dry = m * pressure_share_at(air->altitude_m), beta = air->aerosol_depth;
    const double wavelength_um = ratio(log1p(m * beta), 0.54447, 0.008779, 0.19677, 0, 0.29456);
    const double depth = beta * pow(wavelength_um, -ANGSTROM_EXPONENT);
    return (struct rest2_band){
        0.46512,
        ratio(dry, 1, 1.8169, -0.033454, 2.063, 0.31978),
        ratio(dry, 1, 0.95885, 0.012871, 0.96321, 0.015455) *
            ratio(m, 1, 0.45816, -0.005731, 0.50263, 0),
        visible_wet(air->water_cm, m),
        visible_wet(air->water_cm, DIFFUSE_AIR_MASS),
        depth,
        0.92,
        0.5 * ratio(m, 0.89013, -0.0049558, 0.000045721, 0, 0),
        ratio(depth, ratio(m, 3.715, 0.368, 0.036294, 0, 0.0009391),
              ratio(m, -0.164, -0.72567, 0.20701, 0, 0.0019012), 0,
              ratio(m, -0.052288, 0.31902, 0.17871, 0, 0.0069592), 0),
        ratio(beta, 0.134636, 0.78443, 0, 1.9391, 0),
    };
}

static struct rest2_band infrared_band(const struct clear_air *air, double m)
{
    const double dry = m * pressure_share_at(air->altitude_m), beta = air->aerosol_depth;
    const double wavelength_um = ratio(log1p(m * beta), 1.03807, -0.10556, 0.064307, -0.10924, 0);
    const double depth = beta * pow(wavelength_um, -ANGSTROM_EXPONENT), m15 = m * sqrt(m);
    return (struct rest2_band){
        0.51951,
        ratio(dry, 1, -0.010394, 0, 0, -0.00011042),
        ratio(dry, 1, 0.27284, -0.00063699, 0.30306, 0),
        infrared_wet(air->water_cm, m),
        infrared_wet(air->water_cm, DIFFUSE_AIR_MASS),
        depth,
        0.84,
        0.5,
        ratio(depth, ratio(m, 3.4352, 0.65267, 0.00034328, 0, 0) / (1 + 0.034388 * m15),
              ratio(m, 1.231, -1.63853, 0.20667, 0, 0) / (1 + 0.1451 * m15), 0,
              ratio(m, 0.8889, -0.55063, 0.50152, 0, 0) / (1 + 0.14865 * m15), 0),
        ratio(beta, 0.011303, 0.30459, 0, 1.04689, 0),
    };
}

struct irradiance clear_air_irradiance(const struct clear_air *air, struct sun sun)
{
    const double m = spectral_air_mass(sun.elevation_deg);
    const double sine = fmax(0, sin(radians(sun.elevation_deg)));
    const double aerosol_forward = 1 - exp(-0.6931 - 1.8326 * sine);
    const struct rest2_band bands[] = { visible_band(air, m), infrared_band(air, m) };
    struct irradiance sum = { 0 };
    for (const struct rest2_band *band = bands; band < bands + COUNT_OF(bands); band++) {
        const double top = above_the_air_w_m2(sun) * band->share * band->gases;
        const double slant = m * band->aerosol_depth;
        const double beam = top * band->rayleigh * band->wet_beam * exp(-slant);
        const double by_air = band->rayleigh_forward * (1 - band->rayleigh) * exp(-slant / 4);
        const double by_aerosol = aerosol_forward * band->multiple_scattering * band->rayleigh *
                                  (1 - exp(-slant * band->scattered / 4));
        const double first = top * sine * band->wet_diffuse * (by_air + by_aerosol);
        const double returned = air->ground_albedo * band->sky_albedo;
        sum.beam_w_m2 += fmax(beam, 0);
        sum.diffuse_w_m2 += fmax(first + (beam * sine + first) * returned / (1 - returned), 0);
    }
    return sum;
}

/* At sea level, in the AFGL's standard atmospheres of 15, 45 and 60 degrees: winter, summer. */
static const double WATER_CM[3][2] = { { 4.12, 4.12 }, { 0.85, 2.92 }, { 0.42, 2.08 } };
static const double WARMTH_K[3][2] = { { 299.7, 299.7 }, { 272.2, 294.2 }, { 257.2, 287.2 } };

/* From 0 in winter to 1 in summer, which peaks on this day of a northern year. */
static double summer_share(double latitude_deg, double unix_s, double peak_day)
{
    const double swing = cos(2 * M_PI * (unix_s / DAY_S - peak_day) / 365.2425);
    return 0.5 + 0.5 * swing * clamp(latitude_deg / 15, -1, 1);
}

/* Geometric, so that it stays positive past 60 degrees. */
static double climate_at(const double table[3][2], double latitude_deg, double summer)
{
    const double from_equator_deg = clamp(fabs(latitude_deg), 15, 80);
    const int row = from_equator_deg > 45;
    const double share = row ? (from_equator_deg - 45) / 15 : (from_equator_deg - 15) / 30;
    return exp(mix(mix(log(table[row][0]), log(table[row][1]), summer),
                   mix(log(table[row + 1][0]), log(table[row + 1][1]), summer), share));
}

/* Water thins with a scale height of 2.2 km, and outside the tropics cloudless air holds about a
 * third less than the mean (Gaffen and Elliott 1993). Aerosol takes the shape of Angstrom's rule
 * (1961) for latitude and altitude, at half its level: 0.08 at 550 nm for lowland at 45 degrees,
 * as in today's rural air. Summer has a third more, and winter a third less. Snow lags the cold by
 * some weeks, and a snowy landscape is darker than snow for its trees and rocks. */
struct clear_air clear_air_usual(double latitude_deg, double altitude_m, double unix_s)
{
    const double summer = summer_share(latitude_deg, unix_s, 205);
    const double above_m = fmax(altitude_m, -500), cosine = cos(radians(latitude_deg));
    const double cloudless = mix(0.9, 2.0 / 3, clamp((fabs(latitude_deg) - 15) / 30, 0, 1));
    const double warmth_k =
        climate_at(WARMTH_K, latitude_deg, summer_share(latitude_deg, unix_s, 225)) -
        0.005 * above_m;
    const double cold = clamp((273 - warmth_k) / 14, 0, 1);
    return (struct clear_air){
        above_m,
        climate_at(WATER_CM, latitude_deg, summer) * exp(-above_m / 2200) * cloudless,
        (0.0125 + 0.05 * cosine * cosine) * exp(-0.0007 * above_m) * mix(2.0 / 3, 4.0 / 3, summer),
        mix(GROUND_ALBEDO_BARE, 0.6, cold * cold * (3 - 2 * cold)),
    };
}
