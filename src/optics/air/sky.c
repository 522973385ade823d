#include "optics/air/sky.h"

enum { STEPS_DOWN = 10, STEPS_UP = 20 };

#define AIR_DEPTH_M 110e3
#define VALLEY_SKYLINE_SINE 0.3 /* a sun 17 degrees up reaches half of the valley floors */

/* Layers are thin near the ground, where the haze is. */
static double border_altitude_m(const struct air *air, int border)
{
    const double share = (double)border / SKY_LAYERS;
    return air->base_m + AIR_DEPTH_M * share * share * share;
}

static double between_borders(const struct sky *sky, const double *values, double altitude_m)
{
    const double place =
        SKY_LAYERS * cbrt(clamp((altitude_m - sky->air.base_m) / AIR_DEPTH_M, 0, 1));
    const int layer = min_int((int)place, SKY_LAYERS - 1);
    return mix(values[layer], values[layer + 1], place - layer);
}

static struct sunbeam beam_at(const struct air *air, const struct sun_path *path, double altitude_m)
{
    return air_sunbeam(air, path, altitude_m, air_at(air, altitude_m));
}

/* The mean of an exponential that runs between two values. */
static double logarithmic_mean(double a, double b)
{
    const double ratio = log((a + 1e-300) / (b + 1e-300));
    return fabs(ratio) > 1e-6 ? (a - b) / ratio : a;
}

/* The optical depth of a layer, if what haze sends forward counts as never scattered. */
static double layer_depth(const struct air *air, int layer)
{
    const double bottom_m = border_altitude_m(air, layer),
                 top_m = border_altitude_m(air, layer + 1);
    const struct scatterers mean = air_between(air, bottom_m, top_m);
    return (top_m - bottom_m) * (mean.molecules_per_m + (1 - HAZE_ASYMMETRY) * mean.haze_per_m);
}

/* Going down, the net flux gains what each layer takes from the beam, and the mean radiance falls
 * by 3/4 of the flux for each unit of depth. Both are first found as if no light left by the top.
 * The ground's reflection then settles how much does. */
void sky_init(struct sky *sky, struct air air, double sun_elevation_deg, double ground_albedo)
{
    const double elevation = radians(clamp(sun_elevation_deg, -90, 90));
    *sky = (struct sky){ .air = air, .sun_sine = sin(elevation), .sun_cosine = cos(elevation) };
    const struct sun_path path = air_sun_path(&air, sky->sun_sine);
    double *radiance = sky->mean_radiance, *net = sky->net_down, depths[SKY_LAYERS + 1] = { 0 };
    double beam = beam_at(&air, &path, border_altitude_m(&air, SKY_LAYERS)).with_aureole;
    for (int i = SKY_LAYERS - 1; i >= 0; i--) {
        const double depth = layer_depth(&air, i), above = beam;
        beam = beam_at(&air, &path, border_altitude_m(&air, i)).with_aureole;
        depths[i] = depths[i + 1] + depth;
        net[i] = net[i + 1] + depth * logarithmic_mean(above, beam);
        radiance[i] = radiance[i + 1] - 0.75 * depth * (net[i] + net[i + 1]) / 2;
    }
    const double albedo = clamp(ground_albedo, 0, 1);
    const double reflected = albedo * beam * fmax(sky->sun_sine, 0);
    const double escaping = (reflected - (1 - albedo) * radiance[0] + (1 + albedo) * net[0] / 2) /
                            (1 + 0.75 * (1 - albedo) * depths[0]);
    for (int i = 0; i <= SKY_LAYERS; i++) {
        net[i] -= escaping;
        radiance[i] += escaping * (0.5 + 0.75 * depths[i]);
    }
}

double sky_irradiance(const struct sky *sky, double altitude_m)
{
    const struct sun_path path = air_sun_path(&sky->air, sky->sun_sine);
    const struct sunbeam beam = beam_at(&sky->air, &path, altitude_m);
    const double diffuse = between_borders(sky, sky->mean_radiance, altitude_m) +
                           between_borders(sky, sky->net_down, altitude_m) / 2;
    return fmax(diffuse, 0) + (beam.with_aureole - beam.direct) * fmax(sky->sun_sine, 0);
}

double sight_line_cosine(const struct sky *sky, const struct sight_line *line)
{
    const double up = clamp(line->up, -1, 1);
    return up * sky->sun_sine + sqrt(1 - up * up) * sky->sun_cosine * line->azimuth_cosine;
}

/* Distances along the line count from its start. */
struct march {
    const struct sky *sky;
    double start_m;    /* from the Earth's centre */
    double lowest_m;   /* along the line, to its point nearest the centre; negative when behind */
    double sun_cosine; /* of the angle between the line and the sun */
    double shade_m, shade_blur_m; /* the altitude where half the air is in the mountains' shadow */
    struct airlight light;
};

static void take_step(struct march *march, double from_m, double to_m)
{
    const struct sky *sky = march->sky;
    const double along_m = (from_m + to_m) / 2;
    const double centre_m =
        sqrt(march->start_m * march->start_m + along_m * (along_m - 2 * march->lowest_m));
    const double altitude_m = centre_m - AIR_EARTH_RADIUS_M;
    const struct scatterers local = air_at(&sky->air, altitude_m);
    const struct sun_path path = air_sun_path(
        &sky->air, (march->start_m * sky->sun_sine + along_m * march->sun_cosine) / centre_m);
    const struct sunbeam beam = air_sunbeam(&sky->air, &path, altitude_m, local);
    const double blurs = (altitude_m - march->shade_m) / march->shade_blur_m;
    const double sunlit = blurs > 16 ? 1 : 1 / (1 + exp(-blurs));

    struct airlight *light = &march->light;
    const double all_per_m = local.molecules_per_m + local.haze_per_m;
    const double seen = (light->opacity - 1) * expm1(-all_per_m * (to_m - from_m));
    const double hazy = local.haze_per_m / all_per_m;
    /* The aureole is a wider source than the sun: haze sends half of it on, and spreads the rest.
     */
    const double direct = sunlit * beam.direct, aureole = sunlit * beam.with_aureole - direct;
    light->molecules += seen * (1 - hazy) * direct / 4;
    light->haze += seen * hazy * (direct + aureole / 2) / 4;
    light->diffuse += seen * (between_borders(sky, sky->mean_radiance, altitude_m) +
                              (1 - hazy / 2) * aureole / 4);
    light->opacity += seen;
}

/* Steps are short where the air is dense and near the eye: at both ends of a descent, and at the
 * start of a climb. */
static void march_along(struct march *march, bool down, double from_m, double to_m)
{
    const int steps = down ? STEPS_DOWN : STEPS_UP;
    for (int i = 0; i < steps && from_m < to_m; i++) {
        const double a = (double)i / steps, b = (i + 1.0) / steps;
        take_step(march, mix(from_m, to_m, a * a * (down ? 3 - 2 * a : a)),
                  mix(from_m, to_m, b * b * (down ? 3 - 2 * b : b)));
    }
}

/* From the line's lowest point to where it crosses an altitude, or NaN if it stays above. */
static double half_chord_m(const struct march *march, double altitude_m)
{
    const double shell_m = AIR_EARTH_RADIUS_M + altitude_m;
    return sqrt(march->lowest_m * march->lowest_m +
                (shell_m - march->start_m) * (shell_m + march->start_m));
}

struct airlight sky_airlight(const struct sky *sky, const struct sight_line *line)
{
    const double base_m = sky->air.base_m;
    const double start_m = AIR_EARTH_RADIUS_M + clamp(line->altitude_m, base_m + 1, 1e9);
    struct march march = { sky, start_m, -start_m * clamp(line->up, -1, 1),
                           .sun_cosine = sight_line_cosine(sky, line) };
    const double relief_m = clamp(line->relief_m, 1e-3, 20e3);
    march.shade_m = base_m + relief_m * (1 - fmax(sky->sun_sine, 0) / VALLEY_SKYLINE_SINE);
    march.shade_blur_m = relief_m / 8;
    const double in_air_m = half_chord_m(&march, base_m + AIR_DEPTH_M);
    if (isnan(in_air_m))
        return march.light;
    const double ground_m = march.lowest_m - half_chord_m(&march, base_m);
    march.light.grounded = ground_m > 0;
    const double from_m = fmax(march.lowest_m - in_air_m, 0);
    const double to_m =
        fmin(march.light.grounded ? ground_m : march.lowest_m + in_air_m, line->length_m);
    march_along(&march, true, from_m, fmin(march.lowest_m, to_m));
    march_along(&march, false, fmax(march.lowest_m, 0), to_m);
    return march.light;
}
