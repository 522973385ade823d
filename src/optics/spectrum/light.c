#include "optics/spectrum/light.h"

#include "base/maths.h"
#include "optics/spectrum/air_spectrum.h"
#include "optics/spectrum/builtin.h"
#include "optics/spectrum/shapes.h"

#define MOLECULE_COLUMN_KM 8.4
#define HAZE_COLUMN_KM 1.2
#define HAZE_DOWNWARD_SHARE 0.8 /* of what it scatters; molecules send half down */
#define SIDE_PHASE 0.6          /* the phase function away from the sun, where its mean is 1 */
#define LAND_ALBEDO 0.15        /* lights the air from below */

double spectral_air_mass(double elevation_deg)
{
    const double height_deg = clamp(elevation_deg, 0, 90);
    return 1 / (sin(radians(height_deg)) + 0.50572 * pow(height_deg + 6.07995, -1.6364));
}

static double light_above_air(const struct spectra *light, struct band cell)
{
    const double um = (cell.low_um + cell.high_um) / 2;
    return light->count && spectrum_covers(light->at, um) ? spectrum_mean(light->at, cell)
                                                          : planck_sunlight(um);
}

struct spectral_light spectral_light_in(const struct spectral_day *day, struct band cell)
{
    const struct extinction air = spectral_extinction(day->atmosphere, day->visibility_km, cell);
    const double molecules = air.molecules * MOLECULE_COLUMN_KM, haze = air.haze * HAZE_COLUMN_KM;
    const double gases = air.gases * GAS_COLUMN_KM, scattering = molecules + haze + 1e-30;
    const double mass = spectral_air_mass(day->sun_elevation_deg);
    const double risen = soft_step(day->sun_elevation_deg, -2, 0.5);
    const double unabsorbed = risen * light_above_air(day->light, cell) / M_PI * exp(-mass * gases);
    const double beam = unabsorbed * exp(-mass * scattering);
    const double sky =
        (unabsorbed - beam) / mass * (molecules / 2 + haze * HAZE_DOWNWARD_SHARE) / scattering;
    const double around = beam * SIDE_PHASE / 4 + (sky + LAND_ALBEDO * (sky + beam / mass)) / 2;
    const double per_km = extinction_total(air);
    return (struct spectral_light){ beam, sky,
                                    around * (air.molecules + air.haze) / (per_km + 1e-30), per_km,
                                    scattering + gases };
}
