/* The air, for formulas (docs/daylight.md). A function's last argument is the one that a table
 * runs over. What depends only on the others is worked out once a call, unless they vary too. */
#include "host/builtins/builtins.h"
#include "optics/air/backdrop.h"

/* The places of the arguments. Each function starts with some of these, in this order. */
enum { WAVELENGTH, VISIBILITY, BASE, HAZE_HEIGHT, AIR_ARGUMENTS };
enum { SUN_ELEVATION = AIR_ARGUMENTS, GROUND_ALBEDO, ALTITUDE, AZIMUTH, RELIEF, SIGHT_ARGUMENTS };
enum { REACH = SIGHT_ARGUMENTS, TOP_PLACE, BACKDROP_ARGUMENTS };

/* Fills `count` results from as many values of the last argument. */
typedef void sweep_function(const double *fixed, const double *last, size_t count, double *results);

static void sweep(const struct call *call, int last, sweep_function *function, double *results)
{
    const size_t run = call->varying & ((1U << last) - 1) ? 1 : call->count;
    for (size_t first = 0; first < call->count; first += run) {
        double fixed[FUNCTION_ARGUMENTS_MOST] = { 0 };
        for (int i = 0; i < last; i++)
            fixed[i] = call->arguments[i][first];
        function(fixed, call->arguments[last] + first, run, results + first);
    }
}

#define SWEEP(name, last)                                                                          \
    static void many_##name(const struct call *call, double *results)                              \
    {                                                                                              \
        sweep(call, last, name, results);                                                          \
    }

static struct air air_from(const double *fixed)
{
    return air_of((struct air_conditions){ fixed[WAVELENGTH], fixed[VISIBILITY], fixed[BASE],
                                           fixed[HAZE_HEIGHT] });
}

static struct sky sky_from(const double *fixed)
{
    struct sky sky;
    sky_init(&sky, air_from(fixed), fixed[SUN_ELEVATION], fixed[GROUND_ALBEDO]);
    return sky;
}

static void extinction(const double *fixed, const double *to_m, size_t count, double *per_km)
{
    const struct air air = air_from(fixed);
    for (size_t i = 0; i < count; i++) {
        const struct scatterers mean = air_between(&air, fixed[AIR_ARGUMENTS], to_m[i]);
        per_km[i] = 1000 * (mean.molecules_per_m + mean.haze_per_m);
    }
}

static void sunbeam(const double *fixed, const double *altitude_m, size_t count, double *results)
{
    const struct air air = air_from(fixed);
    const struct sun_path path = air_sun_path(&air, sin(radians(fixed[SUN_ELEVATION])));
    for (size_t i = 0; i < count; i++)
        results[i] = air_sunbeam(&air, &path, altitude_m[i], air_at(&air, altitude_m[i])).direct;
}

static void skylight(const double *fixed, const double *altitude_m, size_t count, double *results)
{
    const struct sky sky = sky_from(fixed);
    for (size_t i = 0; i < count; i++)
        results[i] = sky_irradiance(&sky, altitude_m[i]);
}

static struct sight_line line_from(const double *fixed, double length_m)
{
    return (struct sight_line){ .altitude_m = fixed[ALTITUDE],
                                .azimuth_cosine = cos(radians(fixed[AZIMUTH])),
                                .length_m = length_m,
                                .relief_m = fixed[RELIEF] };
}

static void radiance(const double *fixed, const double *up, size_t count, double *results)
{
    const struct sky sky = sky_from(fixed);
    struct sight_line line = line_from(fixed, INFINITY);
    for (size_t i = 0; i < count; i++) {
        line.up = up[i];
        const struct airlight light = sky_airlight(&sky, &line);
        results[i] = airlight_radiance(&light, sight_line_cosine(&sky, &line));
    }
}

static void backdrop_part(enum backdrop_part part, const double *fixed, const double *shares,
                          size_t count, double *results)
{
    const struct sky sky = sky_from(fixed);
    struct backdrop backdrop = { &sky, line_from(fixed, fixed[REACH]), fixed[TOP_PLACE],
                                 .part = part };
    for (size_t i = 0; i < count; i++)
        results[i] = backdrop_value(&backdrop, shares[i]);
}

static void broad(const double *fixed, const double *shares, size_t count, double *results)
{
    backdrop_part(BACKDROP_BROAD, fixed, shares, count, results);
}

static void glow(const double *fixed, const double *shares, size_t count, double *results)
{
    backdrop_part(BACKDROP_GLOW, fixed, shares, count, results);
}

SWEEP(extinction, AIR_ARGUMENTS + 1)
SWEEP(sunbeam, SUN_ELEVATION + 1)
SWEEP(skylight, ALTITUDE)
SWEEP(radiance, SIGHT_ARGUMENTS)
SWEEP(broad, BACKDROP_ARGUMENTS)
SWEEP(glow, BACKDROP_ARGUMENTS)

DEFINE_ONE(one_place, backdrop_place(given[0], given[1]))
DEFINE_ONE(one_broad_phase, backdrop_broad_phase(given[0]))
DEFINE_ONE(one_glow_phase, haze_phase(given[0]))

#define AIR_NAMES "wavelength", "visibility", "haze_base", "haze_height"
#define SKY_NAMES AIR_NAMES, "sun_elevation", "ground_albedo"
#define SIGHT_NAMES SKY_NAMES, "altitude", "azimuth", "relief"

const struct function ATMOSPHERE_FUNCTIONS[] = {
    { "air_extinction", { AIR_NAMES, "from", "to" }, .many = many_extinction },
    { "air_sunbeam", { AIR_NAMES, "sun_elevation", "altitude" }, .many = many_sunbeam },
    { "air_skylight", { SKY_NAMES, "altitude" }, .many = many_skylight },
    { "air_radiance", { SIGHT_NAMES, "rise" }, .many = many_radiance },
    { "air_broad", { SIGHT_NAMES, "reach", "top_place", "place" }, .many = many_broad },
    { "air_glow", { SIGHT_NAMES, "reach", "top_place", "place" }, .many = many_glow },
    { "air_place", { "height", "rise" }, .one = one_place },
    { "air_broad_phase", { "cosine" }, .one = one_broad_phase },
    { "air_glow_phase", { "cosine" }, .one = one_glow_phase },
    { 0 },
};
