#include <stdio.h>
#include <stdlib.h>

#include "formats/brdf_file.h"
#include "optics/surface/pyramids.h"
#include "support/suite.h"
#include "support/swatches.h"

#define ASPECT_60 0.8660254

static struct error error;

static struct pyramid_light measure(double aspect, double truncation, double sun_deg,
                                    double azimuth_deg, double view_deg)
{
    struct pyramid_light light;
    pyramids_measure((struct pyramids){ aspect, truncation, 20 }, azimuth_deg, view_deg, &sun_deg,
                     1, &light);
    return light;
}

static double diffuse_60(double truncation, double view_deg)
{
    return measure(ASPECT_60, truncation, 30, 0, view_deg).diffuse;
}

/* Any cut along the sun's plane is level stretches between V-shaped grooves. In a groove of width
 * 1, a ray at elevation v reaches the share 2 tan v / (tan v + slope) of the far wall. */
static double by_areas(double aspect, double truncation, double sun_deg, double view_deg)
{
    const double face = atan(2 * aspect), sun = radians(sun_deg), view = radians(view_deg);
    const double wall = 0.5 / cos(face), tops = pow(1 - truncation, 2);
    const double lit = fmin(1, 2 * tan(sun) / (tan(sun) + tan(face)));
    const double front = clamp(wall * sin(view + face) / sin(view), 0, 1);
    const double front_lit = clamp(lit * wall * sin(view + face) / sin(view), 0, front);
    const double groove = front_lit * sin(sun + face) + (1 - front) * fmax(sin(sun - face), 0);
    return tops * sin(sun) + (1 - tops) / 2 * (groove + cos(face) * sin(sun));
}

START_TEST(the_simulator_matches_closed_form_areas)
{
    static const double FIELDS[][3] = { { ASPECT_60, 1, 30 }, { 1, 0.5, 45 }, { 0.2, 1, 50 },
                                        { 3, 0.8, 10 },       { 0.5, 0, 30 }, { 0, 1, 70 } };
    const double *f = FIELDS[_i];
    for (int view = 5; view < 180; view += 5)
        ck_assert_double_eq_tol(measure(f[0], f[1], f[2], 0, view).diffuse,
                                by_areas(f[0], f[1], f[2], view), 0.003);
}
END_TEST

/* Under a sun overhead every sloping face is equally bright, whichever are seen. */
START_TEST(no_ray_is_lost_off_the_suns_plane)
{
    for (int azimuth = 0; azimuth <= 90; azimuth += 15)
        for (int view = 0; view <= 180; view += 20)
            ck_assert_double_eq_tol(measure(ASPECT_60, 1, 90, azimuth, view).diffuse, 0.5, 1e-3);
}
END_TEST

START_TEST(diffuse_light_has_the_thesiss_three_ranges)
{
    const double truncation = _i ? 1 : 0.5;
    for (int view = 0; view < 30; view += 5)
        ck_assert_double_eq_tol(diffuse_60(truncation, view), diffuse_60(truncation, 30), 0.002);
    for (int view = 30; view < 120; view += 10)
        ck_assert_double_lt(diffuse_60(truncation, view + 10), diffuse_60(truncation, view) - 0.01);
    for (int view = 125; view <= 180; view += 5)
        ck_assert_double_eq_tol(diffuse_60(truncation, view), diffuse_60(truncation, 120), 0.002);
}
END_TEST

/* The thesis's fits miss its own data by a mean of 2.35 and 1.71 in 127, and its area formulas by
 * 4.10 and 4.96. The simulator gives areas, so it may lie as far from a fit as both together. */
START_TEST(the_lobes_have_the_thesiss_fitted_weights)
{
    double forward = 0, backward = 0;
    for (int step = 0; step <= 10; step++) {
        const double t = step / 10.0, fit = sin(t * M_PI_2);
        forward += fabs(measure(ASPECT_60, t, 30, 0, 150).specular - (1 - fit)) / 11;
        backward += fabs(measure(ASPECT_60, t, 30, 0, 30).specular - fit / 2) / 11;
    }
    ck_assert_double_lt(forward, (2.35 + 4.10) / 127);
    ck_assert_double_lt(backward, (1.71 + 4.96) / 127);
}
END_TEST

START_TEST(the_model_hides_shadows_as_the_simulator_does)
{
    enum { VIEWS = 17 };
    struct swatch swatches[VIEWS];
    for (int i = 0; i < VIEWS; i++)
        swatches[i] = (struct swatch){ .view = direction_towards(180, -10 - 10 * i) };
    struct scene *scene = swatch_scene(swatches, VIEWS, NULL);
    float *values = program_values(scene, "reflectance", MACHINE_WIDE, (struct aspect){ 0, 25, 50 },
                                   "model=slattery specular=0 truncation=0.7 pyramid_aspect=0.6");
    for (int i = 0; i < VIEWS; i++)
        ck_assert_double_eq_tol(values[i], measure(0.6, 0.7, 25, 0, 10 + 10 * i).diffuse, 0.005);
    free(values);
    scene_release(scene);
}
END_TEST

START_TEST(whole_pyramids_are_five_times_as_bright_from_the_suns_side)
{
    assert_runs("terralut roughness --aspect 0.866 --truncation 1 --sun-elevation 30 -o t.csv "
                "--plot t.png && test -s t.png");
    assert_contains(run("head -1 t.csv")->out, "view_azimuth,view_elevation,rough,");
    char *rest = NULL;
    const double near = strtod(run("grep -E '^0,(30|150),' t.csv | cut -d, -f3")->out, &rest);
    ck_assert_double_eq_tol(near / strtod(rest, NULL), 5, 0.01);
    ck_assert_int_eq(run("terralut roughness --truncation 2 -o t.csv")->status, 2);
}
END_TEST

/* On level and sloping ground, in plan and in perspective. */
START_TEST(a_written_table_is_a_programs_model)
{
    enum { COUNT = 120 };
    assert_runs("terralut roughness --aspect 0.6 --truncation 0.8 -o t.csv");
    char settings[4200];
    snprintf(settings, sizeof settings, "brdf=%s", scratch_path("t.csv"));
    const struct vector sun = direction_towards(140, 35);
    struct swatch swatches[COUNT];
    for (int i = 0; i < COUNT; i++) {
        swatches[i] = (struct swatch){ .normal = direction_towards(360 * swatch_random(i, 0),
                                                                   90 - 30 * swatch_random(i, 1)) };
        if (_i)
            swatches[i].view =
                direction_towards(360 * swatch_random(i, 2), -35 - 55 * swatch_random(i, 3));
    }
    struct scene *scene = swatch_scene(swatches, COUNT, NULL);
    float *values = program_values(scene, "reflectance", MACHINE_WIDE,
                                   (struct aspect){ 140, 35, 50 }, settings);
    double squares = 0;
    for (int n = 0; n < COUNT; n++) {
        const struct vector way = _i ? swatches[n].view : (struct vector){ 0, 0, -1 };
        const double in = asin(dot(sun, swatches[n].normal)),
                     out = asin(-dot(way, swatches[n].normal));
        const double azimuth =
            acos(clamp((-dot(way, sun) - sin(in) * sin(out)) / (cos(in) * cos(out)), -1, 1));
        squares += pow(
            values[n] - measure(0.6, 0.8, degrees(in), degrees(azimuth), degrees(out)).diffuse, 2);
    }
    ck_assert_double_lt(sqrt(squares / COUNT), 0.01);
    free(values);
    scene_release(scene);
}
END_TEST

START_TEST(a_measured_table_may_be_ragged_and_in_zenith_angles)
{
    struct brdf *brdf =
        brdf_parse("m.csv",
                   "Goniometer\nSun zenith (deg);View zenith;Relative azimuth;BRDF\n"
                   "60;60;0;0,4\n60;0;0;0,2\n60;-40;0;0,1\n60;60;360;0,2\n",
                   &error);
    assert_ok(brdf, error);
    /* The sun's elevation, the view's, and the BRDF there. */
    static const double CASES[][3] = {
        { 30, 30, 0.3 }, { 30, 60, 0.25 }, { 30, 110, 0.15 }, { 30, 170, 0.1 }, { 70, 30, 0.3 }
    };
    for (size_t n = 0; n < COUNT_OF(CASES); n++) {
        const double sun = radians(CASES[n][0]), view = radians(CASES[n][1]);
        ck_assert_double_eq_tol(
            brdf_reflect(brdf, (struct surface_angles){ sin(sun), sin(view), cos(sun - view) }),
            M_PI * CASES[n][2] * sin(sun), 1e-6);
    }
    free(brdf);
}
END_TEST

#define HEADER "sun_elevation,view_azimuth,view_elevation,rough\n"

static const char *const BAD_TABLES[][2] = {
    { "30,0,30,1\n", "m.csv:1: there is no header" },
    { "view_azimuth,view_elevation,rough\n0,30,1\n", "m.csv:1: there is no column sun_elevation" },
    { "sun_zenith (rad),view_azimuth,view_elevation,rough\n1,0,1,1\n",
      "m.csv:1: \"sun_zenith (rad)\" is in radians" },
    { HEADER, "m.csv:1: there are no measurements" },
    { HEADER "30,0,30,1\n30,0,200,1\n",
      "m.csv:3: view_elevation is 200, but must be from 0 to 180" },
    { HEADER "30,0,30,-1\n", "m.csv:2: rough is -1" },
    { HEADER "30,0,30,1\n30,0,35,dark\n", "m.csv:3" },
};

START_TEST(a_bad_table_gets_its_line_and_cause)
{
    ck_assert_ptr_null(brdf_parse("m.csv", BAD_TABLES[_i][0], &error));
    assert_contains(error.message, BAD_TABLES[_i][1]);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_simulator_matches_closed_form_areas, 0, 6);
    tcase_add_test(tests, no_ray_is_lost_off_the_suns_plane);
    tcase_add_loop_test(tests, diffuse_light_has_the_thesiss_three_ranges, 0, 2);
    tcase_add_test(tests, the_lobes_have_the_thesiss_fitted_weights);
    tcase_add_test(tests, the_model_hides_shadows_as_the_simulator_does);
    tcase_add_test(tests, whole_pyramids_are_five_times_as_bright_from_the_suns_side);
    tcase_add_loop_test(tests, a_written_table_is_a_programs_model, 0, 2);
    tcase_add_test(tests, a_measured_table_may_be_ragged_and_in_zenith_angles);
    tcase_add_loop_test(tests, a_bad_table_gets_its_line_and_cause, 0, COUNT_OF(BAD_TABLES));
}
