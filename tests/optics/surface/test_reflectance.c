#include <stdlib.h>

#include "optics/surface/reflectance.h"
#include "raster/gdal/gdal.h"
#include "support/suite.h"
#include "support/swatches.h"

enum { COUNT = 2000 };

static const struct regolith SOIL = { 0.4, 1, 0.06, -0.15 };
static const struct aspect SUN = { 140, 35, 50 };
static const struct vector UP = { 0, 0, 1 };

static struct vector random_direction(int swatch, int draw, double lowest_deg)
{
    return direction_towards(360 * swatch_random(swatch, draw),
                             mix(lowest_deg, 90, swatch_random(swatch, draw + 1)));
}

static struct vector opposite(struct vector way)
{
    return (struct vector){ -way.east, -way.north, -way.up };
}

static struct surface_angles angles_of(struct vector normal, struct vector sun, struct vector eye)
{
    return (struct surface_angles){ dot(normal, sun), dot(normal, eye), dot(sun, eye) };
}

static double value_of(struct swatch swatch, struct aspect aspect, const char *settings)
{
    struct scene *scene = swatch_scene(&swatch, 1, "grass\nwater\n");
    float *values = program_values(scene, "reflectance", MACHINE_REFERENCE, aspect, settings);
    const double value = values[0];
    free(values);
    scene_release(scene);
    return value;
}

/* Slopes up to 30 degrees, seen from above or from 35 degrees up and more. */
static struct scene *hills(struct swatch swatches[COUNT], bool perspective)
{
    for (int i = 0; i < COUNT; i++) {
        swatches[i] = (struct swatch){ .normal = random_direction(i, 0, 60) };
        if (perspective)
            swatches[i].view = opposite(random_direction(i, 2, 35));
    }
    return swatch_scene(swatches, COUNT, NULL);
}

START_TEST(models_reduce_to_lambert)
{
    static const char *const SETTINGS[] = {
        "model=lambert",
        "model=minnaert exponent=1",
        "model=oren_nayar roughness=0",
        "model=phong specular=0",
        "model=slattery specular=0 truncation=0",
    };
    struct swatch swatches[COUNT];
    struct scene *scene = hills(swatches, _i);
    const struct vector sun = direction_towards(SUN.sun_azimuth_deg, SUN.sun_elevation_deg);
    for (size_t model = 0; model < COUNT_OF(SETTINGS); model++) {
        float *values =
            program_values(scene, "reflectance", MACHINE_REFERENCE, SUN, SETTINGS[model]);
        for (int i = 0; i < COUNT; i++)
            ck_assert_double_eq_tol(values[i], fmax(0, dot(sun, swatches[i].normal)), 1e-4);
        free(values);
    }
    scene_release(scene);
}
END_TEST

static const char *const MODELS[] = { "model=minnaert", "model=oren_nayar", "model=hapke",
                                      "model=phong specular=0.3", "model=slattery specular=0.3" };

START_TEST(sun_and_eye_can_change_places)
{
    for (int trial = 0; trial < 8; trial++) {
        const struct aspect one = { 360 * swatch_random(trial, 0),
                                    25 + 60 * swatch_random(trial, 1), 50 };
        const struct aspect other = { one.sun_azimuth_deg + 25 * trial,
                                      25 + 60 * swatch_random(trial, 2), 50 };
        const struct vector a = direction_towards(one.sun_azimuth_deg, one.sun_elevation_deg);
        const struct vector b = direction_towards(other.sun_azimuth_deg, other.sun_elevation_deg);
        const struct vector normal = random_direction(trial, 4, 75);
        const double forth = value_of((struct swatch){ normal, opposite(b) }, one, MODELS[_i]);
        const double back = value_of((struct swatch){ normal, opposite(a) }, other, MODELS[_i]);
        ck_assert_double_eq_tol(forth / dot(a, normal) / (back / dot(b, normal)), 1, 0.003);
    }
}
END_TEST

/* Oren and Nayar's own form, in angles. */
static double oren_nayar_by_angles(struct vector sun, struct vector eye, double sigma)
{
    const double in = acos(sun.up), out = acos(eye.up), variance = sigma * sigma;
    const double azimuth = atan2(sun.east, sun.north) - atan2(eye.east, eye.north);
    return sun.up * (1 - 0.5 * variance / (variance + 0.33) +
                     0.45 * variance / (variance + 0.09) * fmax(0, cos(azimuth)) *
                         sin(fmax(in, out)) * tan(fmin(in, out)));
}

START_TEST(laws_match_their_papers)
{
    const struct regolith dark = { 1e-4, 0, 0.1, 0 };
    for (int i = 0; i < 200; i++) {
        const struct vector sun = random_direction(i, 0, 5), eye = random_direction(i, 2, 5);
        const struct surface_angles angles = angles_of(UP, sun, eye);
        ck_assert_double_eq_tol(reflect_oren_nayar(angles, 0.4),
                                oren_nayar_by_angles(sun, eye, 0.4), 1e-9);
        /* Dark grains scatter once, which is the law of Lommel and Seeliger. */
        ck_assert_double_eq_tol(reflect_hapke(angles, dark) * 4e4, sun.up / (sun.up + eye.up),
                                1e-3);
    }
    /* Minnaert's full Moon is evenly bright. */
    ck_assert_double_eq_tol(reflect_minnaert((struct surface_angles){ 0.3, 0.3, 1 }, 0.5), 1,
                            1e-12);
    ck_assert_double_eq_tol(slattery_forward(1. / 3), 0.5, 1e-12);
    ck_assert_double_eq_tol(slattery_backward(1. / 3), 0.25, 1e-12);
    ck_assert_double_eq_tol(fresnel_reflectance(1, 1.333), 0.0204, 1e-4);
    ck_assert_double_eq_tol(fresnel_reflectance(0.5, 1.333), 0.0597, 1e-4);
}
END_TEST

/* The closed form, by a quadrature that shares nothing with the integral equation. */
static double h_by_angles(double cosine, double scattering)
{
    enum { STEPS = 100000 };
    double sum = 0;
    for (int i = 0; i < STEPS; i++) {
        const double angle = (i + 0.5) / STEPS * M_PI_2;
        sum += log(1 - scattering * angle / tan(angle)) /
               (pow(cos(angle), 2) + pow(cosine * sin(angle), 2));
    }
    return exp(-cosine * sum / (2 * STEPS));
}

START_TEST(the_h_function_is_chandrasekhars)
{
    static const double SCATTERINGS[] = { 0, 0.1, 0.4, 0.9, 0.999, 1 };
    static const double COSINES[] = { 0.002, 0.02, 0.1, 0.5, 1 };
    for (size_t i = 0; i < COUNT_OF(COSINES); i++)
        for (size_t j = 0; j < COUNT_OF(SCATTERINGS); j++)
            ck_assert_double_eq_tol(hapke_h(COSINES[i], SCATTERINGS[j]) /
                                        h_by_angles(COSINES[i], SCATTERINGS[j]),
                                    1, 1e-3);
}
END_TEST

START_TEST(lossless_ground_reflects_all_of_a_beam)
{
    double phong = 0, hapke = 0;
    for (int i = 0; i < 10000; i++) {
        const double cosine = (i + 0.5) / 10000, share = 2 * cosine / 10000;
        phong += phong_lobe(cosine, 20) * share;
        hapke += reflect_hapke((struct surface_angles){ 1, cosine, cosine },
                               (struct regolith){ 1, 0, 1, 0 }) *
                 share;
    }
    ck_assert_double_eq_tol(phong, 1, 1e-4);
    ck_assert_double_eq_tol(hapke, 1, 1e-4);
}
END_TEST

/* Hapke (1981, 1986) in angles, for SOIL. Its H function has a test of its own. */
static double hapke_by_angles(struct surface_angles at)
{
    const double phase = acos(fmin(at.phase, 1)), g = SOIL.asymmetry, w = SOIL.scattering;
    const double surge = SOIL.surge / (1 + tan(phase / 2) / SOIL.surge_width);
    const double lobe = (1 - g * g) / pow(1 + 2 * g * cos(phase) + g * g, 1.5);
    return w / 4 * at.incidence / (at.incidence + at.emergence) *
           ((1 + surge) * lobe + hapke_h(at.incidence, w) * hapke_h(at.emergence, w) - 1);
}

/* A cosine to the 20th power, times (20 + 2) / 2 so that it keeps the beam's energy. */
static double lobe_20(double cosine)
{
    return 11 * pow(fmax(cosine, 0), 20);
}

/* Half-high pyramids with faces at 60 degrees, in zenith angles. test_roughness holds this law to
 * the simulator. */
static double slattery_by_angles(struct surface_angles at)
{
    const double in = acos(clamp(at.incidence, 0, 1)), out = acos(at.emergence);
    const double face = atan(2 * 0.866), mirror = 2 * at.incidence * at.emergence - at.phase;
    const double towards = (at.phase - cos(in) * cos(out)) / (cos(in) * cos(out));
    const double groove =
        fmax(0, 1 + tan(face) * towards * tan(fmin(face, M_PI_2 - fmax(in, out))));
    return 0.7 * (0.25 + 0.375 * cos(face) * (1 + groove)) +
           0.3 * (1 - sqrt(0.5)) * lobe_20(mirror) +
           0.3 * sqrt(0.5) / 2 * lobe_20(at.phase + cos(in + out - 2 * face) - cos(in - out));
}

/* Oren and Nayar's law is checked against its paper above. Minnaert's cosines stop at 0.05. */
static double whole_law(int model, struct surface_angles at)
{
    const struct surface_angles standard = { cos(M_PI / 6), 1, cos(M_PI / 6) };
    const double mirror = 2 * at.incidence * at.emergence - at.phase, lit = fmax(at.incidence, 0);
    const double laws[] = {
        lit * pow(fmax(at.incidence, 0.05) * fmax(at.emergence, 0.05), 0.7 - 1),
        reflect_oren_nayar(at, radians(25)),
        hapke_by_angles(at) * standard.incidence / hapke_by_angles(standard),
        lit * (0.7 + 0.3 * lobe_20(mirror)),
        lit * slattery_by_angles(at),
    };
    return laws[model];
}

START_TEST(passes_add_up_to_the_whole_law)
{
    const int model = _i / 2;
    struct swatch swatches[COUNT];
    struct scene *scene = hills(swatches, _i % 2);
    const struct vector sun = direction_towards(SUN.sun_azimuth_deg, SUN.sun_elevation_deg);
    float *exact = program_values(scene, "reflectance", MACHINE_REFERENCE, SUN, MODELS[model]);
    float *wide = program_values(scene, "reflectance", MACHINE_WIDE, SUN, MODELS[model]);
    double squares = 0, peak = 0;
    for (int i = 0; i < COUNT; i++) {
        const struct vector eye = _i % 2 ? opposite(swatches[i].view) : UP;
        const double expected = whole_law(model, angles_of(swatches[i].normal, sun, eye));
        ck_assert_double_eq_tol(exact[i], expected, 0.003);
        squares += pow(wide[i] - expected, 2);
        peak = fmax(peak, expected);
    }
    ck_assert_double_lt(sqrt(squares / COUNT), peak / 255);
    ck_assert_double_lt(sqrt(squares / COUNT), 0.005);
    free(exact);
    free(wide);
    scene_release(scene);
}
END_TEST

/* Level ground all round a camera, in steps of 5 degrees. */
static struct vector brightest_way(int material, const char *settings)
{
    enum { ROUND = 72, WAYS = ROUND * 16 };
    struct swatch swatches[WAYS];
    for (int i = 0; i < WAYS; i++) {
        const int ring = i / ROUND;
        swatches[i] = (struct swatch){ .view = direction_towards(5 * (i % ROUND), -10 - 5 * ring),
                                       .material = material };
    }
    struct scene *scene = swatch_scene(swatches, WAYS, "grass\nwater\n");
    float *values = program_values(scene, "reflectance", MACHINE_WIDE, SUN, settings);
    int brightest = 0;
    for (int i = 0; i < WAYS; i++)
        brightest = values[i] > values[brightest] ? i : brightest;
    free(values);
    scene_release(scene);
    return swatches[brightest].view;
}

/* Which of those steps has the most of Cox and Munk's glitter, under the sun. It is lower than the
 * sun's image, as water mirrors more at a low angle. */
static double glint_peak_deg(double slope_variance)
{
    double most = 0, peak_deg = 0;
    for (int eye_deg = 10; eye_deg < 90; eye_deg += 5) {
        const double tilt = radians(eye_deg - SUN.sun_elevation_deg) / 2;
        const double on_facet = sin(radians(eye_deg + SUN.sun_elevation_deg) / 2);
        const double glitter = fresnel_reflectance(on_facet, 1.333) *
                               exp(-pow(tan(tilt), 2) / slope_variance) /
                               (pow(cos(tilt), 4) * sin(radians(eye_deg)));
        peak_deg = glitter > most ? eye_deg : peak_deg;
        most = fmax(most, glitter);
    }
    return peak_deg;
}

START_TEST(the_hot_spot_is_opposite_the_sun_and_glints_are_under_it)
{
    const struct vector shadow = direction_towards(320, -35), image = direction_towards(140, -35);
    ck_assert_double_gt(dot(brightest_way(0, "model=hapke"), shadow), 0.9999);
    /* Faces at 60 and 45 degrees mirror a sun that is 35 degrees up to 25 and to 55. */
    ck_assert_double_gt(
        dot(brightest_way(0, "model=slattery truncation=1"), direction_towards(320, -25)), 0.9999);
    ck_assert_double_gt(
        dot(brightest_way(0, "model=slattery truncation=1 pyramid_aspect=0.5 specular=1"),
            direction_towards(320, -55)),
        0.9999);
    ck_assert_double_gt(dot(brightest_way(0, "model=slattery truncation=0"), image), 0.9999);
    /* A breeze keeps the glint below its cap, where it has a peak. */
    const struct vector glint = direction_towards(140, -glint_peak_deg(0.003 + 0.00512 * 4));
    ck_assert_double_gt(dot(brightest_way(1, "model=lambert wind=4"), glint), 0.9999);
}
END_TEST

/* The camera looks 10 degrees under the point opposite the sun, with a focal length of 50 pixels.
 */
START_TEST(a_camera_sees_the_hot_spot_where_its_shadow_would_be)
{
    enum { SIDE = 100 };
    static float values[SIDE * SIDE];
    struct error error;
    scratch_file("flat.asc",
                 "ncols 3\nnrows 3\nxllcorner 498500\nyllcorner 5000000\ncellsize 1000\n"
                 "0 0 0\n0 0 0\n0 0 0\n");
    assert_runs(
        "terralut render flat.asc --crs EPSG:32632 --albedo 0.2 --camera 500000,5001500,100 "
        "--heading 320 --pitch -60 --fov 90 --size 100x100 --sun 140,50 "
        "--program reflectance --float -o out.tif");
    GDALDatasetH dataset = raster_open(scratch_path("out.tif"), &error);
    assert_ok(dataset && raster_read(dataset, 1, (struct rect){ 0, 0, SIDE, SIDE }, 1, values, SIDE,
                                     &error),
              error);
    raster_close(dataset);
    int brightest = SIDE * SIDE - 1;
    for (int i = 0; i < SIDE * SIDE; i++)
        brightest = values[i] > values[brightest] ? i : brightest;
    const int row = brightest / SIDE;
    ck_assert_double_eq_tol(brightest % SIDE + 0.5, 50, 1);
    ck_assert_double_eq_tol(row + 0.5, 50 - 50 * tan(radians(10)), 1);
}
END_TEST

/* Ripples tilt the sun's image but keep its light, so water returns Fresnel's share in all. */
START_TEST(a_glint_holds_the_light_that_flat_water_mirrors)
{
    enum { SIDE = 64 };
    static struct swatch swatches[SIDE * SIDE];
    const double step = 1.4 / SIDE;
    for (int i = 0; i < SIDE * SIDE; i++) {
        const int row = i / SIDE;
        const double east = (i % SIDE + 0.5) * step - 0.7, north = (row + 0.5) * step - 0.7;
        swatches[i] =
            (struct swatch){ .view = { east, north, -sqrt(1 - east * east - north * north) },
                             .material = 1 };
    }
    struct scene *scene = swatch_scene(swatches, SIDE * SIDE, "grass\nwater\n");
    float *values = program_values(scene, "reflectance", MACHINE_WIDE, (struct aspect){ 0, 90, 50 },
                                   "model=lambert");
    double share = 0;
    for (int i = 0; i < SIDE * SIDE; i++)
        share += (values[i] - 1) * step * step / M_PI;
    ck_assert_double_eq_tol(share, 0.0204, 0.0004);
    free(values);
    scene_release(scene);
}
END_TEST

START_TEST(matte_lambert_ground_is_daylight)
{
    struct swatch swatches[200];
    for (int i = 0; i < 200; i++)
        swatches[i] = (struct swatch){ random_direction(i, 0, 40),
                                       .albedo = swatch_random(i, 3),
                                       .depth_m = 4000,
                                       .height_m = 1000,
                                       .sky_view = 0.9,
                                       .material = i % 2 };
    struct scene *scene = swatch_scene(swatches, 200, "grass\nwater\n");
    float *day = program_values(scene, "daylight", MACHINE_REFERENCE, SUN, "");
    float *surface =
        program_values(scene, "surface", MACHINE_REFERENCE, SUN, "model=lambert water=matte");
    for (int i = 0; i < 600; i++)
        ck_assert_double_eq_tol(surface[i], day[i], 1e-5);
    free(day);
    free(surface);
    scene_release(scene);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, models_reduce_to_lambert, 0, 2);
    tcase_add_loop_test(tests, sun_and_eye_can_change_places, 0, COUNT_OF(MODELS));
    tcase_add_test(tests, laws_match_their_papers);
    tcase_add_test(tests, the_h_function_is_chandrasekhars);
    tcase_add_test(tests, lossless_ground_reflects_all_of_a_beam);
    tcase_add_loop_test(tests, passes_add_up_to_the_whole_law, 0, 2 * COUNT_OF(MODELS));
    tcase_add_test(tests, the_hot_spot_is_opposite_the_sun_and_glints_are_under_it);
    tcase_add_test(tests, a_camera_sees_the_hot_spot_where_its_shadow_would_be);
    tcase_add_test(tests, a_glint_holds_the_light_that_flat_water_mirrors);
    tcase_add_test(tests, matte_lambert_ground_is_daylight);
}
