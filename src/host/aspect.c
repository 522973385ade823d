#include "host/aspect.h"

#include "optics/sun/position.h"

bool aspect_set_sun(struct aspect *aspect, double azimuth_deg, double elevation_deg,
                    struct error *error)
{
    if (!isfinite(azimuth_deg) || !(fabs(elevation_deg) <= 90))
        return fail_usage(
            error, "the sun takes an azimuth, then an elevation from -90 to 90 degrees, not %g,%g.",
            azimuth_deg, elevation_deg);
    aspect->sun_azimuth_deg = azimuth_deg - 360 * floor(azimuth_deg / 360);
    aspect->sun_elevation_deg = elevation_deg;
    return true;
}

bool aspect_set_time(struct aspect *aspect, const struct scene_facts *facts, double unix_s,
                     struct error *error)
{
    if (!facts->placed)
        return fail(error, "the scene has no place on Earth, so a time gives no sun. Pass --at "
                           "LAT,LON or --sun AZ,EL.");
    if (!facts->on_earth)
        return fail(error,
                    "the scene is not on the Earth, so a time gives no sun. Pass --sun AZ,EL.");
    const struct sun sun = sun_at(facts->latitude_deg, facts->longitude_deg, unix_s);
    aspect->sun_azimuth_deg = sun.azimuth_deg;
    aspect->sun_elevation_deg = sun.elevation_deg;
    return true;
}
