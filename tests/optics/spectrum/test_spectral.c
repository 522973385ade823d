#include <stdio.h>
#include <stdlib.h>

#include "formats/spectrum_load.h"
#include "optics/spectrum/band_integrals.h"
#include "support/suite.h"
#include "support/swatches.h"

enum { COUNT = 180, KINDS = 6 };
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

/* Each pixel on its own, at 1000 wavelengths. `sizes` leaves out the response's sign. */
static void integrate_pixels(const struct swatch *swatches, const struct spectral_day *day,
                             const struct spectrum *response, const struct spectra *library,
                             double sums[COUNT], double sizes[COUNT])
{
    struct ground_spectrum grounds[GROUND_SPECTRA_MOST];
    const struct band extent = spectrum_extent(response);
    const double step_um = (extent.high_um - extent.low_um) / 1000;
    ground_spectra_find(LEGEND, library, grounds);
    for (int step = 0; step < 1000; step++) {
        const struct band cell = { extent.low_um + step * step_um,
                                   extent.low_um + (step + 1) * step_um };
        const struct spectral_light light = spectral_light_in(day, cell);
        for (int i = 0; i < COUNT; i++) {
            const struct swatch *at = &swatches[i];
            const double beam =
                at->horizon_deg ? 0 : light.beam * sin(radians(day->sun_elevation_deg));
            const double leaving =
                ground_reflectance(grounds[at->material], cell) * (beam + light.sky * at->sky_view);
            const double part = mix(light.haze, leaving, exp(-light.per_km * at->depth_m / 1000)) *
                                spectrum_mean(response, cell) * step_um;
            sums[i] += part;
            sizes[i] += fabs(part);
        }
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
    const struct spectral_day day = { all[1], all[2], aspect.sun_elevation_deg,
                                      aspect.visibility_km };
    char settings[2000];
    snprintf(settings, sizeof settings, "sensor=%s light=%s atmosphere=%s library=%s mode=%s",
             named.sensor, named.light, named.atmosphere, named.library, mode);
    float *values = program_values(scene, "spectral", MACHINE_WIDE, aspect, settings);
    double worst = 0;
    for (int band = 0; band < all[0]->count; band++) {
        double sums[COUNT] = { 0 }, sizes[COUNT] = { 0 }, brightest = 0;
        integrate_pixels(swatches, &day, &all[0]->at[band], all[3], sums, sizes);
        for (int i = 0; i < COUNT; i++)
            brightest = fmax(brightest, sizes[i]);
        /* A 16-bit bank cannot hold 1% of shaded water in the short-wave infrared. */
        for (int i = 0; i < COUNT; i++)
            worst = fmax(worst, fabs(values[band * COUNT + i] - sums[i]) /
                                    fmax(sizes[i], brightest / 100));
    }
    for (size_t i = 0; i < COUNT_OF(all); i++)
        spectra_free(all[i]);
    free(values);
    scene_release(scene);
    return worst;
}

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
    tcase_add_loop_test(tests, tables_match_integration_at_each_pixel, 0, 4);
    add_data_test(tests, measured_spectra_match_too);
    tcase_add_test(tests, buffered_mode_integrates_the_cube);
    tcase_add_test(tests, a_flat_spectrum_is_the_equal_energy_white);
    tcase_add_test(tests, radiance_and_photons_have_their_units);
    tcase_add_test(tests, vegetation_is_bright_in_the_near_infrared);
    add_data_test(tests, measured_vegetation_is_too);
    tcase_add_test(tests, the_albedo_scales_a_spectrum_but_not_past_white);
}
