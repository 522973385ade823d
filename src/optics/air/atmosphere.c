#include "optics/air/atmosphere.h"

#define MOLECULES_PER_M 1.15e-5 /* at sea level and 550 nm */
#define MOLECULES_HEIGHT_M 8434.0
#define ANGSTROM_EXPONENT 1.3
#define KOSCHMIEDER 3.912
#define OZONE_BOTTOM_M 12e3
#define OZONE_TOP_M 35e3
#define EXPONENT_MOST 200.0

/* A bell fitted to the Chappuis band, for 300 Dobson units. */
static double ozone_depth(double wavelength_nm)
{
    const double off_peak = (wavelength_nm - 592) / 74;
    return 0.039 * exp(-off_peak * off_peak);
}

struct air air_of(struct air_conditions conditions)
{
    const double wavelength_nm = clamp(conditions.wavelength_nm, 200, 1e5);
    const double base_m = clamp(conditions.base_m, -12e3, 30e3);
    const double green_per_m = MOLECULES_PER_M * exp(-base_m / MOLECULES_HEIGHT_M);
    const double all_per_m = KOSCHMIEDER / (1000 * clamp(conditions.visibility_km, 1e-3, 1e9));
    const double bluer = log(550 / wavelength_nm);
    return (struct air){
        .molecules_per_m = green_per_m * exp(4.08 * bluer),
        .haze_per_m = fmax(all_per_m - green_per_m, 0) * exp(ANGSTROM_EXPONENT * bluer),
        .base_m = base_m,
        .haze_height_m = clamp(conditions.haze_height_m, 10, 20e3),
        .ozone_depth = ozone_depth(wavelength_nm),
    };
}

static double thinning(double scale_heights)
{
    return exp(-clamp(scale_heights, -EXPONENT_MOST, EXPONENT_MOST));
}

struct scatterers air_at(const struct air *air, double altitude_m)
{
    const double above_m = altitude_m - air->base_m;
    return (struct scatterers){ air->molecules_per_m * thinning(above_m / MOLECULES_HEIGHT_M),
                                air->haze_per_m * thinning(above_m / air->haze_height_m) };
}

/* The mean of exp(-x) from 0 to `scale_heights`. */
static double mean_thinning(double scale_heights)
{
    return scale_heights > 1e-6 ? (1 - thinning(scale_heights)) / scale_heights : 1;
}

struct scatterers air_between(const struct air *air, double from_m, double to_m)
{
    const struct scatterers lowest = air_at(air, from_m < to_m ? from_m : to_m);
    const double rise_m = fabs(to_m - from_m);
    return (struct scatterers){ lowest.molecules_per_m * mean_thinning(rise_m / MOLECULES_HEIGHT_M),
                                lowest.haze_per_m * mean_thinning(rise_m / air->haze_height_m) };
}

/* exp(y^2) erfc(y) for y >= 0, within 1%. */
static double scaled_erfc(double y)
{
    const double a = 2.7889;
    return a / ((a - 1) * sqrt(M_PI) * y + sqrt(M_PI * y * y + a * a));
}

/* Chapman's function, times the scale height. A ray that sets out downward is the whole line
 * through its lowest point, less the part behind. */
static double column_m(double height_m, double sine, double drop_m)
{
    const double level_m = sqrt(M_PI / 2 * AIR_EARTH_RADIUS_M * height_m);
    const double rising = scaled_erfc(fabs(sine) * level_m / (sqrt(M_PI) * height_m));
    return level_m * (sine >= 0 ? rising : 2 * thinning(-drop_m / height_m) - rising);
}

struct sun_path air_sun_path(const struct air *air, double sun_sine)
{
    const double sine = clamp(sun_sine, -1, 1);
    const double drop_m = AIR_EARTH_RADIUS_M * (1 - sqrt(1 - sine * sine));
    return (struct sun_path){ sine, column_m(MOLECULES_HEIGHT_M, sine, drop_m),
                              column_m(air->haze_height_m, sine, drop_m),
                              sine < 0 ? drop_m : -drop_m };
}

/* How much of a ray lies under `shell_m`. `ahead_m` is the way to the line's lowest point. */
static double length_under_m(double shell_m, double altitude_m, double ahead_m)
{
    const double half_chord2 =
        ahead_m * ahead_m +
        (shell_m - altitude_m) * (2 * AIR_EARTH_RADIUS_M + shell_m + altitude_m);
    if (half_chord2 <= 0)
        return 0;
    const double half_chord_m = sqrt(half_chord2);
    return clamp(ahead_m + half_chord_m, 0, 2 * half_chord_m);
}

static double ozone_air_mass(double altitude_m, double sine)
{
    const double ahead_m = -sine * (AIR_EARTH_RADIUS_M + altitude_m);
    return (length_under_m(OZONE_TOP_M, altitude_m, ahead_m) -
            length_under_m(OZONE_BOTTOM_M, altitude_m, ahead_m)) /
           (OZONE_TOP_M - OZONE_BOTTOM_M);
}

/* The edge of the Earth's shadow is soft, and low enough that a level sun still lights the base. */
static double past_the_earth(double grazing_m)
{
    return grazing_m > 3000 ? 1 : 1 / (1 + thinning((grazing_m + 300) / 150));
}

struct sunbeam air_sunbeam(const struct air *air, const struct sun_path *path, double altitude_m,
                           struct scatterers local)
{
    const double clear = local.molecules_per_m * path->molecules_m +
                         air->ozone_depth * ozone_air_mass(altitude_m, path->sine);
    const double haze = local.haze_per_m * path->haze_m;
    const double with_aureole = past_the_earth(altitude_m - air->base_m - path->drop_m) *
                                thinning(clear + (1 - HAZE_ASYMMETRY) * haze);
    return (struct sunbeam){ with_aureole * thinning(HAZE_ASYMMETRY * haze), with_aureole };
}
