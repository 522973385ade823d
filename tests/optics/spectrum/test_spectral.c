/* The spectral program against the model of docs/spectra.md, which is written out here, and against
 * physics. The product supplies only curves that are the model's input, and in one test nothing. */
#include <stdio.h>
#include <stdlib.h>

#include "formats/spectrum_load.h"
#include "optics/spectrum/air_spectrum.h"
#include "optics/spectrum/ground_spectra.h"
#include "support/suite.h"
#include "support/swatches.h"

enum { COUNT = 180, KINDS = 6, STEPS = 1000 };
enum { WATER, FOREST, GRASS, SOIL, ROCK, SNOW };

#define LEGEND "water\nforest\ngrass\nsoil\nrock\nsnow\n"

static const struct aspect SUN = { 180, 40, 23 };

struct sources {
    const char *sensor, *light, *atmosphere, *library;
};

static struct spectra *loaded(const char *text, enum spectral_quantity quantity)
{
    struct error error;
    struct spectra *spectra = spectra_load(text, quantity, true, &error);
    assert_ok(spectra, error);
    return spectra;
}

/* Level ground, every third swatch of each material in shadow. */
static struct scene *patchwork(struct swatch swatches[COUNT], double far_m)
{
    for (int i = 0; i < COUNT; i++)
        swatches[i] = (struct swatch){ .material = i % KINDS,
                                       .view = { 0, 0, -1 },
                                       .horizon_deg = i / KINDS % 3 ? 0 : 80,
                                       .depth_m = far_m * pow(0.01, swatch_random(i, 0)),
                                       .sky_view = 0.5 + swatch_random(i, 1) / 2 };
    return swatch_scene(swatches, COUNT, LEGEND);
}

/* What is known at one wavelength. */
struct wavelength {
    double um, response_um; /* the response times the step */
    double sun_w_m2_um, extinction_per_km, reflectance[KINDS];
};

/* Planck's law for a sun of 5772 K and 695,700 km, from 1 AU. */
static double blackbody_sun_w_m2_um(double um)
{
    return 3.741772e8 / pow(um, 5) / expm1(14387.77 / (um * 5772)) * pow(695700 / 149597870.7, 2);
}

static double rayleigh_per_km(double um)
{
    return 0.0116 * pow(um / 0.55, -4);
}

/* Koschmieder's visibility, and Angstrom's law. */
static double haze_per_km(double um, double visibility_km)
{
    return (-log(0.02) / visibility_km - rayleigh_per_km(0.55)) * pow(um / 0.55, -1.3);
}

static double radiance_at(const struct wavelength *at, struct aspect aspect,
                          const struct swatch *swatch)
{
    const double total = at->extinction_per_km, molecules = fmin(rayleigh_per_km(at->um), total);
    const double haze = fmin(haze_per_km(at->um, aspect.visibility_km), total - molecules);
    const double zenith_deg = 90 - aspect.sun_elevation_deg, cosine = cos(zenith_deg * M_PI / 180);
    const double mass = 1 / (cosine + 0.50572 * pow(96.07995 - zenith_deg, -1.6364)); /* Kasten */
    const double depth = 8.4 * molecules + 1.2 * haze;
    const double unabsorbed = at->sun_w_m2_um * exp(-mass * 2 * (total - molecules - haze));
    const double beam = unabsorbed * exp(-mass * depth);
    const double sky =
        (unabsorbed - beam) / mass * (0.5 * 8.4 * molecules + 0.8 * 1.2 * haze) / depth;
    const double air =
        (molecules + haze) / total * (0.6 * beam / 4 + sky / 2 + 0.15 * (sky + beam / mass) / 2);
    const double ground = at->reflectance[swatch->material] *
                          ((swatch->horizon_deg ? 0 : beam * cosine) + sky * swatch->sky_view);
    const double passed = exp(-total * swatch->depth_m / 1000);
    return (ground * passed + air * (1 - passed)) / M_PI;
}

/* One band's values against each pixel's own integral, as a share of that without the response's
 * sign. A 16-bit bank cannot hold 1% of shaded water in the short-wave infrared, so no pixel counts
 * as darker than 1% of the brightest. */
static double band_error(const float *values, const struct wavelength band[STEPS],
                         struct aspect aspect, const struct swatch *swatches)
{
    double sums[COUNT] = { 0 }, sizes[COUNT] = { 0 }, brightest = 0, worst = 0;
    for (int i = 0; i < COUNT; i++) {
        for (int step = 0; step < STEPS; step++) {
            const double part =
                band[step].response_um * radiance_at(&band[step], aspect, &swatches[i]);
            sums[i] += part;
            sizes[i] += fabs(part);
        }
        brightest = fmax(brightest, sizes[i]);
    }
    for (int i = 0; i < COUNT; i++) {
        const double gap = fabs(values[i] - sums[i]) / fmax(sizes[i], brightest / 100);
        ck_assert(isfinite(gap));
        worst = fmax(worst, gap);
    }
    return worst;
}

/* `all` is a sensor, a light, an atmosphere and a library. */
static void sample_curves(struct spectra *const all[4], int band, double visibility_km,
                          struct wavelength samples[STEPS])
{
    const struct spectrum *response = &all[0]->at[band];
    const struct spectra *light = all[1], *air = all[2];
    const struct band extent = spectrum_extent(response);
    const double step_um = (extent.high_um - extent.low_um) / STEPS;
    struct ground_spectrum grounds[GROUND_SPECTRA_MOST];
    ground_spectra_find(LEGEND, all[3], grounds);
    for (int step = 0; step < STEPS; step++) {
        const double um = extent.low_um + (step + 0.5) * step_um;
        const struct band cell = { um - step_um / 2, um + step_um / 2 };
        struct wavelength *at = &samples[step];
        at->um = um;
        at->response_um = spectrum_mean(response, cell) * step_um;
        at->sun_w_m2_um = light->count ? spectrum_mean(light->at, cell) : blackbody_sun_w_m2_um(um);
        at->extinction_per_km = air->count && spectrum_covers(air->at, um)
                                    ? -log(spectrum_mean(air->at, cell)) / air->path_km
                                    : rayleigh_per_km(um) + haze_per_km(um, visibility_km) +
                                          spectral_extinction(air, visibility_km, cell).gases;
        for (int kind = 0; kind < KINDS; kind++)
            at->reflectance[kind] = ground_reflectance(grounds[kind], cell);
    }
}

static double worst_error(struct sources named, struct aspect aspect, double far_m,
                          const char *mode)
{
    struct swatch swatches[COUNT];
    struct scene *scene = patchwork(swatches, far_m);
    struct spectra *all[] = { loaded(named.sensor, QUANTITY_RESPONSE),
                              loaded(named.light, QUANTITY_IRRADIANCE),
                              loaded(named.atmosphere, QUANTITY_TRANSMITTANCE),
                              loaded(named.library, QUANTITY_REFLECTANCE) };
    char settings[2000];
    snprintf(settings, sizeof settings, "sensor=%s light=%s atmosphere=%s library=%s mode=%s",
             named.sensor, named.light, named.atmosphere, named.library, mode);
    float *values = program_values(scene, "spectral", MACHINE_WIDE, aspect, settings);
    double worst = 0;
    for (int band = 0; band < all[0]->count; band++) {
        struct wavelength samples[STEPS];
        sample_curves(all, band, aspect.visibility_km, samples);
        worst = fmax(worst, band_error(values + (size_t)band * COUNT, samples, aspect, swatches));
    }
    for (size_t i = 0; i < COUNT_OF(all); i++)
        spectra_free(all[i]);
    free(values);
    scene_release(scene);
    return worst;
}

/* From 0.45 to 1.05 um: a peaked response, air with a band of water, and an edge in each material.
 */
static struct wavelength made_up(double um, double step_um)
{
    struct wavelength at = { um, step_um * fmax(1 - fabs(um - 0.75) / 0.3, 0),
                             blackbody_sun_w_m2_um(um),
                             .extinction_per_km = rayleigh_per_km(um) +
                                                  haze_per_km(um, SUN.visibility_km) + 0.01 +
                                                  0.3 * exp(-pow((um - 0.94) / 0.03, 2)) };
    for (int kind = 0; kind < KINDS; kind++)
        at.reflectance[kind] = 0.45 + (0.15 * kind - 0.35) * tanh((um - 0.6 - 0.04 * kind) / 0.03);
    return at;
}

START_TEST(tables_match_an_integral_that_shares_nothing_with_the_product)
{
    FILE *file = fopen(scratch_path("curves.csv"), "w");
    ck_assert_ptr_nonnull(file);
    fputs("nm,water,forest,grass,soil,rock,snow,peaked,air\n", file);
    for (int nm = 450; nm <= 1050; nm++) {
        const struct wavelength at = made_up(nm / 1000., 1);
        fprintf(file, "%d", nm);
        for (int kind = 0; kind < KINDS; kind++)
            fprintf(file, ",%.8f", at.reflectance[kind]);
        fprintf(file, ",%.8f,%.8f\n", at.response_um, exp(-at.extinction_per_km));
    }
    ck_assert_int_eq(fclose(file), 0);
    char settings[2000];
    const char *path = scratch_path("curves.csv");
    snprintf(settings, sizeof settings, "sensor=%s:peaked atmosphere=%s:air library=%s", path, path,
             path);
    struct swatch swatches[COUNT];
    struct scene *scene = patchwork(swatches, 30000);
    float *values = program_values(scene, "spectral", MACHINE_WIDE, SUN, settings);
    struct wavelength samples[STEPS];
    for (int step = 0; step < STEPS; step++)
        samples[step] = made_up(0.45 + 0.6 * (step + 0.5) / STEPS, 0.6 / STEPS);
    ck_assert_double_lt(band_error(values, samples, SUN, swatches), 0.01);
    free(values);
    scene_release(scene);
}
END_TEST

/* The definition of visibility. It holds at 550 nm, whatever the light. */
START_TEST(contrast_falls_to_two_percent_at_the_visibility)
{
    struct swatch swatches[4];
    for (int i = 0; i < 4; i++)
        swatches[i] = (struct swatch){ .material = i % 2 ? SNOW : WATER,
                                       .view = { 0, 0, -1 },
                                       .depth_m = i < 2 ? 0 : 1000 * SUN.visibility_km,
                                       .sky_view = 1 };
    struct scene *scene = swatch_scene(swatches, 4, LEGEND);
    float *values = program_values(scene, "spectral", MACHINE_WIDE, SUN, "sensor=0.549-0.551");
    ck_assert_double_eq_tol((values[3] - values[2]) / (values[1] - values[0]), 0.02, 1e-4);
    free(values);
    scene_release(scene);
}
END_TEST

START_TEST(tables_match_integration_at_each_pixel)
{
    static const char *const SENSORS[] = { "eye", "landsat7", "0.4-1", "xyz" };
    const struct sources named = { SENSORS[_i], "planck", "standard", "standard" };
    ck_assert_double_lt(worst_error(named, SUN, 30000, "direct"), 0.01);
    ck_assert_double_lt(worst_error(named, (struct aspect){ 90, 10, 100 }, 5000, "direct"), 0.01);
}
END_TEST

START_TEST(measured_spectra_match_too)
{
    char sensor[500];
    snprintf(sensor, sizeof sensor, "%s:1,2,3,4,5,8",
             data_path("tables/landsat8_oli_tirs_rsr.csv"));
    const struct sources named = { sensor, data_path("tables/ASTMG173.csv"),
                                   data_path("tables/modtran/tape7VISNIR5kmTrop23Vis"),
                                   data_path("tables/usgs_reflectance.csv") };
    ck_assert_double_lt(worst_error(named, SUN, 20000, "direct"), 0.01);
}
END_TEST

/* Bands that are whole bins lose nothing in the cube, and the eye's lose a little. */
START_TEST(buffered_mode_integrates_the_cube)
{
    const struct sources whole = { "0.4-0.6,0.5-0.8", "planck", "standard", "standard" };
    const struct sources eye = { "xyz", "planck", "standard", "standard" };
    ck_assert_double_lt(worst_error(whole, SUN, 10000, "buffered"), 0.01);
    ck_assert_double_lt(worst_error(eye, SUN, 10000, "buffered"), 0.02);
}
END_TEST

/* The unknown material is flat at 0.2, and flat light is 1 W/m2/nm. */
static float *grey_card(const char *more)
{
    const struct swatch swatch = { .depth_m = 1000, .sky_view = 1 };
    struct scene *scene = swatch_scene(&swatch, 1, NULL);
    char settings[600];
    snprintf(settings, sizeof settings, "light=flat atmosphere=none %s", more);
    float *values =
        program_values(scene, "spectral", MACHINE_WIDE, (struct aspect){ 0, 30, 23 }, settings);
    scene_release(scene);
    return values;
}

START_TEST(a_flat_spectrum_is_the_equal_energy_white)
{
    float *xyz = grey_card("sensor=xyz");
    ck_assert_double_eq_tol(xyz[0] / (xyz[0] + xyz[1] + xyz[2]), 1. / 3, 0.001);
    ck_assert_double_eq_tol(xyz[1] / (xyz[0] + xyz[1] + xyz[2]), 1. / 3, 0.001);
    /* Illuminant E in linear sRGB, for a luminance of 1. */
    float *rgb = grey_card("sensor=eye");
    ck_assert_double_eq_tol(rgb[0] / xyz[1], 1.205, 0.005);
    ck_assert_double_eq_tol(rgb[1] / xyz[1], 0.948, 0.005);
    ck_assert_double_eq_tol(rgb[2] / xyz[1], 0.909, 0.005);
    free(xyz);
    free(rgb);
}
END_TEST

START_TEST(radiance_and_photons_have_their_units)
{
    const double radiance = 100 * 0.5 * 0.2 / M_PI,
                 photon_joules = 6.62607e-34 * 299792458 / 550e-9;
    const double gathered = M_PI * 0.01 * 0.01 * 1e-4 * 1e-4 * 0.002;
    float *watts = grey_card("sensor=0.5-0.6"), *cube = grey_card("sensor=0.5-0.6 mode=cube");
    float *photons = grey_card("sensor=0.5-0.6 output=photons aperture=20 pixel=0.1 exposure=2");
    ck_assert_double_eq_tol(watts[0] / radiance, 1, 1e-3);
    ck_assert_double_eq_tol(photons[0] / (radiance * gathered / photon_joules), 1, 1e-3);
    for (int bin = 0; bin < 16; bin++)
        ck_assert_double_eq_tol(cube[bin] * 16 / radiance, 1, 1e-3);
    free(watts);
    free(cube);
    free(photons);
}
END_TEST

static void check_vegetation(const char *settings)
{
    struct swatch swatches[KINDS];
    for (int i = 0; i < KINDS; i++)
        swatches[i] = (struct swatch){ .material = i, .depth_m = 100, .sky_view = 1 };
    struct scene *scene = swatch_scene(swatches, KINDS, LEGEND);
    float *red = program_values(scene, "spectral", MACHINE_WIDE, SUN, settings),
          *infrared = red + KINDS;
    const double grey = infrared[SNOW] / red[SNOW];
    ck_assert_double_gt(infrared[FOREST] / red[FOREST], 5 * grey);
    ck_assert_double_gt(infrared[FOREST], 1.5 * infrared[ROCK]);
    ck_assert_double_lt(infrared[WATER] / red[WATER], grey);
    free(red);
    scene_release(scene);
}

START_TEST(vegetation_is_bright_in_the_near_infrared)
{
    check_vegetation("sensor=landsat8:red,nir");
}
END_TEST

START_TEST(measured_vegetation_is_too)
{
    char settings[1000];
    snprintf(settings, sizeof settings, "sensor=%s:3,4 library=%s",
             data_path("tables/landsat7_etm_rsr.csv"), data_path("tables/usgs_reflectance.csv"));
    check_vegetation(settings);
}
END_TEST

START_TEST(the_albedo_scales_a_spectrum_but_not_past_white)
{
    const struct swatch swatches[] = { { .albedo = 0.05, .material = GRASS, .depth_m = 1 },
                                       { .albedo = 0.1, .material = GRASS, .depth_m = 1 },
                                       { .albedo = 0.9, .material = GRASS, .depth_m = 1 } };
    struct scene *scene = swatch_scene(swatches, 3, LEGEND);
    float *values = program_values(scene, "spectral", MACHINE_WIDE, (struct aspect){ 0, 90, 23 },
                                   "light=flat atmosphere=none sensor=0.5495-0.5505,0.8-0.801");
    ck_assert_double_eq_tol(values[1] * M_PI, 0.1, 0.001);
    ck_assert_double_eq_tol(values[4] / values[3], 2, 0.005);
    ck_assert_double_eq_tol(values[5] * M_PI, 1, 0.01);
    free(values);
    scene_release(scene);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, tables_match_an_integral_that_shares_nothing_with_the_product);
    tcase_add_test(tests, contrast_falls_to_two_percent_at_the_visibility);
    tcase_add_loop_test(tests, tables_match_integration_at_each_pixel, 0, 4);
    add_data_test(tests, measured_spectra_match_too);
    tcase_add_test(tests, buffered_mode_integrates_the_cube);
    tcase_add_test(tests, a_flat_spectrum_is_the_equal_energy_white);
    tcase_add_test(tests, radiance_and_photons_have_their_units);
    tcase_add_test(tests, vegetation_is_bright_in_the_near_infrared);
    add_data_test(tests, measured_vegetation_is_too);
    tcase_add_test(tests, the_albedo_scales_a_spectrum_but_not_past_white);
}
