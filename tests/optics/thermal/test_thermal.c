#include <stdio.h>
#include <stdlib.h>

#include "optics/spectrum/air_spectrum.h"
#include "optics/spectrum/planck.h"
#include "support/suite.h"
#include "support/swatches.h"

enum { COUNT = 921 };

static const struct aspect NOON = { 180, 45, 50 };

/* From the SI constants, so that it shares nothing with the product. */
static double planck_per_m(double m, double kelvin)
{
    const double h = 6.62607015e-34, c = 299792458, k = 1.380649e-23;
    return 2 * h * c * c / pow(m, 5) / expm1(h * c / (m * k * kelvin));
}

static double blackbody(struct band band, double kelvin)
{
    const double step_m = (band.high_um - band.low_um) * 1e-6 / 1000;
    double sum = 0;
    for (int i = 0; i < 1000; i++)
        sum += planck_per_m(band.low_um * 1e-6 + (i + 0.5) * step_m, kelvin) * step_m;
    return sum;
}

/* From 0 C upward in steps of `step_k`, at ranges of up to 20 km in no order. */
static struct scene *ramp(struct swatch swatches[COUNT], double step_k)
{
    for (int i = 0; i < COUNT; i++)
        swatches[i] = (struct swatch){ .temperature_k = 273.15 + i * step_k,
                                       .depth_m = 100 + 19900 * swatch_random(i, 0),
                                       .sky_view = swatch_random(i, 1) };
    return swatch_scene(swatches, COUNT, NULL);
}

static double worst_ratio(const float *values, const float *truth, int count)
{
    double worst = 0;
    for (int i = 0; i < count; i++)
        worst = worse(worst, fabs((double)values[i] / truth[i] - 1));
    return worst;
}

START_TEST(blackbodies_have_the_thesis_radiances)
{
    static const double CELSIUS[] = { 0, 40, 200, 920 },
                        RADIANCES[] = { 0.644, 2.951, 112.7, 12272 };
    const struct swatch swatch = { .temperature_k = 273.15 + CELSIUS[_i], .depth_m = 1000 };
    struct scene *scene = swatch_scene(&swatch, 1, NULL);
    float *values =
        program_values(scene, "thermal", MACHINE_WIDE, NOON, "band=3,5 emissivity=1 extinction=0");
    ck_assert_double_eq_tol(values[0] / RADIANCES[_i], 1, 0.001);
    free(values);
    scene_release(scene);
}
END_TEST

START_TEST(the_whole_spectrum_gives_stefan_and_boltzmann)
{
    for (int kelvin = 50; kelvin < 7000; kelvin *= 2)
        ck_assert_double_eq_tol(planck_band_radiance((struct band){ 0.01, 1e5 }, kelvin) * M_PI /
                                    (5.670374419e-8 * pow(kelvin, 4)),
                                1, 1e-7);
}
END_TEST

static const struct band BANDS[] = { { 3, 5 }, { 8, 12 }, { 3.9, 4.1 }, { 1.5, 2.5 }, { 7, 14 } };
static const double STEPS_K[] = { 1, 0.09, 0.04 };

/* The error is relative, at every temperature of a scene that holds them all. */
START_TEST(wide_is_within_half_a_percent_of_planck)
{
    const struct band band = BANDS[_i / 3];
    struct swatch swatches[COUNT];
    struct scene *scene = ramp(swatches, STEPS_K[_i % 3]);
    const double air = blackbody(band, 290);
    char clear[100], hazy[100];
    snprintf(clear, sizeof clear, "band=%g,%g emissivity=1 extinction=0", band.low_um,
             band.high_um);
    snprintf(hazy, sizeof hazy, "band=%g,%g emissivity=1 extinction=0.2 air_temperature=290",
             band.low_um, band.high_um);
    float *near = program_values(scene, "thermal", MACHINE_WIDE, NOON, clear);
    float *far = program_values(scene, "thermal", MACHINE_WIDE, NOON, hazy);
    for (int i = 0; i < COUNT; i++) {
        const double emitted = blackbody(band, swatches[i].temperature_k);
        ck_assert_double_eq_tol(near[i] / emitted, 1, 0.005);
        ck_assert_double_eq_tol(far[i] / mix(air, emitted, exp(-0.2e-3 * swatches[i].depth_m)), 1,
                                0.005);
    }
    free(near);
    free(far);
    scene_release(scene);
}
END_TEST

START_TEST(wide_is_within_half_a_percent_of_reference_on_grey_ground)
{
    struct swatch swatches[COUNT];
    struct scene *scene = ramp(swatches, STEPS_K[_i]);
    float *wide = program_values(scene, "thermal", MACHINE_WIDE, NOON, "band=3,5 emissivity=0.7");
    float *exact =
        program_values(scene, "thermal", MACHINE_REFERENCE, NOON, "band=3,5 emissivity=0.7");
    ck_assert_double_lt(worst_ratio(wide, exact, COUNT), 0.005);
    free(wide);
    free(exact);
    scene_release(scene);
}
END_TEST

/* Kirchhoff: in a cavity, emissivity makes no difference. Under the open sky it does. */
START_TEST(grey_ground_reflects_its_surroundings)
{
    const struct swatch swatches[] = { { .temperature_k = 300, .depth_m = 1000, .sky_view = 0 },
                                       { .temperature_k = 300, .depth_m = 1000, .sky_view = 1 } };
    struct scene *scene = swatch_scene(swatches, 2, NULL);
    float *values = program_values(scene, "thermal", MACHINE_WIDE, NOON,
                                   "emissivity=0.5 extinction=0 air_temperature=300");
    const double black = blackbody((struct band){ 8, 12 }, 300);
    ck_assert_double_eq_tol(values[0] / black, 1, 0.001);
    ck_assert(values[1] > 0.6 * black && values[1] < 0.9 * black);
    free(values);
    scene_release(scene);
}
END_TEST

static double integrated_over_band(double source_k, double air_k, double range_km)
{
    double sum = 0;
    for (int nm = 3000; nm < 5000; nm++) {
        const struct band cell = { nm / 1000., (nm + 1) / 1000. };
        const double per_km =
            extinction_total(spectral_extinction(&(struct spectra){ 0 }, 50, cell));
        const double m = (nm + 0.5) * 1e-9;
        sum +=
            mix(planck_per_m(m, air_k), planck_per_m(m, source_k), exp(-per_km * range_km)) * 1e-9;
    }
    return sum;
}

START_TEST(the_band_integral_is_within_3_per_mille_and_the_polynomial_beats_the_exponent)
{
    enum { RANGES = 40 };
    static const char *const MODELS[] = { "exact", "polynomial", "exponent" };
    struct swatch swatches[RANGES];
    float truth[RANGES];
    double errors[3];
    for (int i = 0; i < RANGES; i++) {
        swatches[i] = (struct swatch){ .temperature_k = 1193.15, .depth_m = 500 + 250 * i };
        truth[i] = (float)integrated_over_band(1193.15, 290, swatches[i].depth_m / 1000);
    }
    struct scene *scene = swatch_scene(swatches, RANGES, NULL);
    for (int model = 0; model < 3; model++) {
        char settings[100];
        snprintf(settings, sizeof settings,
                 "band=3,5 emissivity=1 air_temperature=290 transmittance=%s", MODELS[model]);
        float *values = program_values(scene, "thermal", MACHINE_WIDE, NOON, settings);
        errors[model] = worst_ratio(values, truth, RANGES);
        free(values);
    }
    ck_assert_double_lt(errors[0], 0.003);
    ck_assert(errors[1] > 0.01 && errors[1] < errors[2] / 2);
    scene_release(scene);
}
END_TEST

START_TEST(split_words_are_those_of_table_4_1)
{
    static const unsigned ROWS[][5] = {
        { 200, 10, 0xc8, 0x00, 0x00 },  { 812, 10, 0x2c, 0x80, 0x80 },
        { 812, 12, 0x2c, 0xc0, 0x00 },  { 812, 14, 0x2c, 0x60, 0x00 },
        { 812, 16, 0x2c, 0x30, 0x00 },  { 1487, 12, 0xcf, 0x40, 0x40 },
        { 1487, 14, 0xcf, 0xa0, 0x00 }, { 6869, 14, 0xd5, 0x40, 0x60 },
    };
    for (size_t row = 0; row < COUNT_OF(ROWS); row++) {
        double word = 0;
        for (int part = 0; part < 3; part++) {
            ck_assert_uint_eq(split_word_part(ROWS[row][0], (int)ROWS[row][1], part),
                              ROWS[row][2 + part]);
            word += ROWS[row][2 + part] * split_word_weight((int)ROWS[row][1], part);
        }
        ck_assert_double_eq(word, ROWS[row][0]);
    }
    ck_assert_uint_eq(split_word_part(1487, 10, 0), 0xff);
}
END_TEST

/* An 8-bit temperature bank holds these 256 temperatures exactly. */
START_TEST(classic_carries_every_bit_of_a_split_word)
{
    struct swatch swatches[256];
    for (int i = 0; i < 256; i++)
        swatches[i] =
            (struct swatch){ .temperature_k = 273.15 + 920. * i / 255, .depth_m = 1000 + i };
    struct scene *scene = swatch_scene(swatches, 256, NULL);
    char settings[100];
    snprintf(settings, sizeof settings, "band=3,5 emissivity=1 extinction=0 bits=%d", _i);
    float *parts = program_values(scene, "thermal-split", MACHINE_CLASSIC, NOON, settings);
    const double quantum = blackbody(BANDS[0], 1193.15) / ((1 << _i) - 1);
    for (int i = 0; i < 256; i++)
        ck_assert_double_eq_tol(parts[i] + parts[256 + i] + parts[512 + i],
                                blackbody(BANDS[0], swatches[i].temperature_k), 0.52 * quantum);
    free(parts);
    scene_release(scene);
}
END_TEST

enum { EAST_FACE, WEST_FACE, NORTH_FACE, LEVEL, WALLED, HIGH, LAKE, SNOW, PLACES };

/* At 45 N on an equinox. */
static float *kelvin_at(double hour, const char *settings)
{
    struct swatch swatches[PLACES] = {
        [EAST_FACE] = { direction_towards(90, 55) },
        [WEST_FACE] = { direction_towards(270, 55) },
        [NORTH_FACE] = { direction_towards(0, 55) },
        [WALLED] = { .horizon_deg = 40 },
        [HIGH] = { .height_m = 1000 },
        [LAKE] = { .material = 1 },
        [SNOW] = { .material = 2 },
    };
    for (int i = 0; i < PLACES; i++) {
        swatches[i].albedo = 0.2;
        swatches[i].sky_view = 1;
    }
    const double angle = radians(15 * (hour - 12)), rise = cos(angle) * sqrt(0.5);
    const struct aspect aspect = { degrees(atan2(-sin(angle), -rise)), degrees(asin(rise)), 50 };
    struct scene *scene = swatch_scene(swatches, PLACES, "rock\nwater\nsnow\n");
    float *values = program_values(scene, "temperature", MACHINE_WIDE, aspect, settings);
    scene_release(scene);
    return values;
}

START_TEST(slopes_warm_and_cool_with_a_lag)
{
    float *morning = kelvin_at(10, ""), *noon = kelvin_at(12, ""), *afternoon = kelvin_at(14, "");
    float *dusk = kelvin_at(19, ""), *dawn = kelvin_at(5, ""), *prompt = kelvin_at(12, "lag=0");
    ck_assert_double_gt(afternoon[LEVEL], morning[LEVEL] + 2);
    ck_assert_double_gt(noon[EAST_FACE], noon[WEST_FACE] + 2);
    ck_assert_double_eq_tol(prompt[EAST_FACE], prompt[WEST_FACE], 0.1);
    ck_assert_double_gt(dusk[WEST_FACE], dusk[EAST_FACE] + 2);
    ck_assert_double_gt(noon[LEVEL], noon[NORTH_FACE] + 5);
    /* Both are in the sun by now, but one was shaded until half past ten. */
    ck_assert_double_gt(noon[LEVEL], noon[WALLED] + 2);
    ck_assert_double_eq_tol(prompt[LEVEL], prompt[WALLED], 0.01);
    ck_assert_double_eq_tol(noon[LEVEL] - noon[HIGH], 6.5, 0.01);
    ck_assert(noon[LAKE] < noon[LEVEL] && dawn[LAKE] > dawn[LEVEL]);
    ck_assert_double_eq_tol(noon[SNOW], 273.15, 0.01);
    float *all[] = { morning, noon, afternoon, dusk, dawn, prompt };
    for (size_t i = 0; i < COUNT_OF(all); i++)
        free(all[i]);
}
END_TEST

/* With so much cooling, the ground has the air's temperature. */
START_TEST(the_air_has_a_daily_cycle_and_a_morning_inversion)
{
    float *dawn = kelvin_at(6, "cooling=1000"), *late = kelvin_at(14, "cooling=1000");
    float *given = kelvin_at(6, "cooling=1000 lapse=5"), *mixed = kelvin_at(6, "inversion=0");
    float *before = kelvin_at(5.99, "cooling=1000"), *after = kelvin_at(6.01, "cooling=1000");
    ck_assert_double_eq_tol(late[LEVEL] - given[LEVEL], 10 + 0.75, 0.6);
    ck_assert_double_eq_tol(late[LAKE] - given[LAKE], 0.75, 0.1);
    ck_assert_double_gt(dawn[HIGH], dawn[LEVEL]);
    ck_assert_double_eq_tol(late[LEVEL] - late[HIGH], 6.5, 0.01);
    ck_assert_double_eq_tol(given[LEVEL] - given[HIGH], 5, 0.01);
    ck_assert_double_eq_tol(mixed[LEVEL] - mixed[HIGH], 6.5, 0.01);
    ck_assert_double_eq_tol(before[LEVEL], after[LEVEL], 0.1);
    float *all[] = { dawn, late, given, mixed, before, after };
    for (size_t i = 0; i < COUNT_OF(all); i++)
        free(all[i]);
}
END_TEST

/* The sun is a 5,772 K disc of 6.794e-5 sr. The ground is too cold to glow, unless a fire is near.
 */
START_TEST(ground_reflects_the_sun_at_3_to_5_um)
{
    const struct swatch swatches[] = {
        { .temperature_k = 200, .depth_m = 1000, .sky_view = 1 },
        { .temperature_k = 200, .depth_m = 1000, .sky_view = 1, .horizon_deg = 60 },
        { direction_towards(180, 45), .temperature_k = 200, .depth_m = 1000, .sky_view = 1 },
        { .temperature_k = _i ? 900 : 201, .depth_m = 1000, .sky_view = 1 },
    };
    struct scene *scene = swatch_scene(swatches, COUNT_OF(swatches), NULL);
    float *vacuum = program_values(scene, "thermal", MACHINE_WIDE, NOON,
                                   "band=3,5 emissivity=0.7 atmosphere=none");
    float *moist = program_values(scene, "thermal", MACHINE_WIDE, NOON, "band=3,5 emissivity=0.7");
    const double facing = 0.3 * 6.794e-5 * blackbody(BANDS[0], 5772) / M_PI;
    ck_assert_double_eq_tol(vacuum[1] / (0.7 * blackbody(BANDS[0], 200)), 1, 0.01);
    ck_assert_double_eq_tol((vacuum[0] - vacuum[1]) / facing, sqrt(0.5), 0.005);
    ck_assert_double_eq_tol((vacuum[2] - vacuum[1]) / facing, 1, 0.005);
    ck_assert(moist[2] - moist[1] > 0.2 * facing && moist[2] - moist[1] < 0.7 * facing);
    free(vacuum);
    free(moist);
    scene_release(scene);
}
END_TEST

/* Reflectance climbs from 0 at 8 um to 0.4 at 12 um. In vacuum there is nothing to reflect. */
START_TEST(emissivity_follows_a_measured_spectrum)
{
    const struct swatch swatches[] = {
        { .temperature_k = 300, .depth_m = 1000, .sky_view = 1 },
        { .temperature_k = _i ? 900 : 300, .depth_m = 1000, .sky_view = 1, .material = 1 },
    };
    struct scene *scene = swatch_scene(swatches, 2, "rock\nwater\n");
    char settings[600];
    snprintf(settings, sizeof settings, "atmosphere=none source_temperature=300 library=%s",
             scratch_file("library.csv", "um,rock\n8,0\n10,0.2\n12,0.4\n"));
    float *values = program_values(scene, "thermal", MACHINE_WIDE, NOON, settings);
    double truth = 0;
    for (int nm = 0; nm < 4000; nm++)
        truth += (1 - (nm + 0.5) / 10000) * planck_per_m((8000.5 + nm) * 1e-9, 300) * 1e-9;
    ck_assert_double_eq_tol(values[0] / truth, 1, 0.002);
    /* Water keeps its own figures, which Fresnel's law puts near 0.99. */
    ck_assert_double_eq_tol(values[1] / blackbody(BANDS[1], swatches[1].temperature_k), 0.99,
                            0.005);
    free(values);
    scene_release(scene);
}
END_TEST

START_TEST(quartz_sand_is_dark_at_9_um_but_not_at_12_or_in_a_cavity)
{
    const struct swatch swatches[] = { { .temperature_k = 300, .depth_m = 1000, .sky_view = 1 },
                                       { .temperature_k = 300, .depth_m = 1000, .sky_view = 0 } };
    struct scene *scene = swatch_scene(swatches, 2, "sand\n");
#define SAND "emission=materials output=brightness_temperature air_temperature=300 extinction=0 "
    float *nine = program_values(scene, "thermal", MACHINE_WIDE, NOON, SAND "band=8.5,9.2");
    float *twelve = program_values(scene, "thermal", MACHINE_WIDE, NOON, SAND "band=11.5,12.5");
    ck_assert_double_lt(nine[0], 296);
    ck_assert_double_gt(twelve[0], 298);
    ck_assert_double_eq_tol(nine[1], 300, 0.02);
    free(nine);
    free(twelve);
    scene_release(scene);
}
END_TEST

START_TEST(a_response_weighs_planck_and_brightness_temperature_undoes_it)
{
    struct swatch swatches[COUNT];
    struct scene *scene = ramp(swatches, STEPS_K[_i]);
    char settings[600], inverse[700];
    snprintf(settings, sizeof settings, "emissivity=1 extinction=0 sensor=%s",
             scratch_file("response.csv", "um,response\n3,0\n4,1\n5,0\n"));
    snprintf(inverse, sizeof inverse, "%s output=brightness_temperature", settings);
    float *radiances = program_values(scene, "thermal", MACHINE_WIDE, NOON, settings);
    float *kelvin = program_values(scene, "thermal", MACHINE_WIDE, NOON, inverse);
    for (int i = 0; i < COUNT; i += 10) {
        double truth = 0;
        for (int nm = 3000; nm < 5000; nm++)
            truth += (1 - fabs(nm + 0.5 - 4000) / 1000) * 1e-9 *
                     planck_per_m((nm + 0.5) * 1e-9, swatches[i].temperature_k);
        ck_assert_double_eq_tol(radiances[i] / truth, 1, 0.002);
        ck_assert_double_eq_tol(kelvin[i] / swatches[i].temperature_k, 1, 0.0005);
    }
    free(radiances);
    free(kelvin);
    scene_release(scene);
}
END_TEST

START_TEST(a_program_keeps_its_own_parameter_named_inversion)
{
    const struct swatch swatch = { .depth_m = 1000 };
    struct scene *scene = swatch_scene(&swatch, 1, NULL);
    const char *path =
        scratch_file("own.lut", "param inversion = 1 use heat pass display = a(depth: inversion)");
    float *values = program_values(scene, path, MACHINE_WIDE, NOON, "inversion=70");
    ck_assert_double_eq_tol(values[0], 70, 0.01);
    free(values);
    scene_release(scene);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, blackbodies_have_the_thesis_radiances, 0, 4);
    tcase_add_test(tests, the_whole_spectrum_gives_stefan_and_boltzmann);
    tcase_add_loop_test(tests, wide_is_within_half_a_percent_of_planck, 0, 3 * COUNT_OF(BANDS));
    tcase_add_loop_test(tests, wide_is_within_half_a_percent_of_reference_on_grey_ground, 0, 3);
    tcase_add_test(tests, grey_ground_reflects_its_surroundings);
    tcase_add_test(tests,
                   the_band_integral_is_within_3_per_mille_and_the_polynomial_beats_the_exponent);
    tcase_add_test(tests, split_words_are_those_of_table_4_1);
    tcase_add_loop_test(tests, classic_carries_every_bit_of_a_split_word, 10, 17);
    tcase_add_loop_test(tests, ground_reflects_the_sun_at_3_to_5_um, 0, 2);
    tcase_add_loop_test(tests, emissivity_follows_a_measured_spectrum, 0, 2);
    tcase_add_test(tests, quartz_sand_is_dark_at_9_um_but_not_at_12_or_in_a_cavity);
    tcase_add_loop_test(tests, a_response_weighs_planck_and_brightness_temperature_undoes_it, 0, 3);
    tcase_add_test(tests, slopes_warm_and_cool_with_a_lag);
    tcase_add_test(tests, the_air_has_a_daily_cycle_and_a_morning_inversion);
    tcase_add_test(tests, a_program_keeps_its_own_parameter_named_inversion);
}
