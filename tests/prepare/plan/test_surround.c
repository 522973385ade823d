/* --surround: shadows from a wide DTM on a small one. */
#include "scene/file/file.h"
#include "support/dtms.h"
#include "support/suite.h"
#include "terrain/horizon/far.h"

/* A plain at 500 m, with a plateau at 1500 m from 5 km east of the origin. */
static double plateau(double x, double y)
{
    (void)y;
    return x > 5000 ? 1500 : 500;
}

/* A round ridge whose crest is the plateau's edge, in degrees: one of longitude is 77,463 m here.
 */
static double ridge_in_degrees(double x, double y)
{
    (void)y;
    return 500 + 1000 * exp(-pow((x * 77463 - 5050) / 300, 2));
}

static double slope(double x, double y)
{
    (void)x;
    return 500 - y / 10;
}

static double plain_too_high(double x, double y)
{
    return plateau(x, y) + 100;
}

static void save_both(void)
{
    dtm_save("fine.tif", (struct dtm_file){ .crs = PLAIN_CRS }, slope);
    dtm_save("wide.tif",
             (struct dtm_file){ 200, 200, { -10000, 100, 0, 10000, 0, -100 }, .crs = PLAIN_CRS },
             plateau);
}

/* The plateau's first cell has its centre 5050 m east. */
static double plateau_deg(double x, double eye_m)
{
    const double distance_m = 5050 - x;
    return degrees(atan((1500 - eye_m) / distance_m - distance_m / (2 * EARTH_RADIUS_M)));
}

START_TEST(each_cell_sees_the_far_ridge_from_its_own_place_and_height)
{
    save_both();
    struct scene *scene = opened("fine.tif --surround wide.tif");
    ck_assert_int_eq(scene->facts.width, 32);
    ck_assert_double_eq_tol(aimed_horizon_deg(scene, 90, 0, 0), plateau_deg(5, 500.5), 0.05);
    ck_assert_double_eq_tol(aimed_horizon_deg(scene, 90, 31, 0), plateau_deg(315, 500.5), 0.05);
    ck_assert_double_eq_tol(aimed_horizon_deg(scene, 90, 0, 31), plateau_deg(5, 531.5), 0.05);
    ck_assert_double_lt(aimed_horizon_deg(scene, 270, 5, 5), 0.1);
    ck_assert_double_lt(aimed_horizon_deg(opened("fine.tif"), 90, 0, 0), 0.1);
}
END_TEST

START_TEST(the_surround_may_have_another_crs)
{
    save_both();
    dtm_save(
        "degrees.tif",
        (struct dtm_file){ 400, 200, { -0.1, 0.0005, 0, 46.05, 0, -0.0005 }, .crs = "EPSG:4326" },
        ridge_in_degrees);
    struct scene *scene = opened("fine.tif --surround degrees.tif");
    ck_assert_double_eq_tol(aimed_horizon_deg(scene, 90, 0, 0), plateau_deg(5, 500.5), 0.05);
}
END_TEST

START_TEST(a_scene_file_keeps_the_far_skyline_for_any_eye)
{
    save_both();
    struct error error;
    struct scene *plan = opened("fine.tif --surround wide.tif --horizons 4");
    ck_assert(scene_file_write(plan, scratch_path("scene.tif"), NULL, &error));
    const struct far_site far = far_site_of(&opened("scene.tif --extent 100,-200,300,0")->facts);
    ck_assert_double_eq_tol(degrees(atan(far_tangent(&far, 0, 5, 900, 90))), plateau_deg(100, 900),
                            0.05);
}
END_TEST

START_TEST(a_camera_sees_the_far_ground)
{
    save_both();
    struct scene *view = opened("fine.tif --surround wide.tif --camera 100,-100,1000 --heading 90 "
                                "--pitch 0 --size 33x33 --supersample 1");
    ck_assert_double_eq(bank_value(view, "ground", 0, 16, 16), 1);
    ck_assert_double_eq_tol(bank_value(view, "depth", 0, 16, 16), 4900,
                            2); /* halfway up the cliff */
    ck_assert_double_eq_tol(bank_value(view, "height", 0, 16, 30), 500, 0.1);
    ck_assert_double_eq(bank_value(view, "ground", 0, 16, 0), 0);
}
END_TEST

START_TEST(a_cut_of_davos_gets_the_sun_hours_of_the_whole)
{
    const char *davos = data_path("terrain/davos_srtm1.tif");
    assert_runs("gdal_translate -q -projwin 9.8274 46.8018 9.8327 46.7981 %s cut.tif", davos);
    const char *flags = "--date 2026-12-21 --quantity hours";
    assert_runs("terralut insolation %s --extent 9.8274,46.7982,9.8326,46.8018 %s -o a.tif", davos,
                flags);
    assert_runs("terralut insolation cut.tif --surround %s %s -o b.tif", davos, flags);
    ck_assert_double_lt(60 * height_gap_m(opened("a.tif --z-unit m"), opened("b.tif --z-unit m")),
                        5); /* hours, read as heights */
}
END_TEST

START_TEST(a_surround_that_does_not_fit_is_named)
{
    save_both();
    dtm_save("away.tif",
             (struct dtm_file){ .transform = { 9e4, 100, 0, 0, 0, -100 }, .crs = PLAIN_CRS },
             plateau);
    assert_contains(refusal("fine.tif --surround away.tif"), "away.tif does not reach");
    assert_contains(refusal("fine.tif --surround none.tif"), "none.tif");
    dtm_save("high.tif",
             (struct dtm_file){ 80, 80, { -4000, 100, 0, 4000, 0, -100 }, .crs = PLAIN_CRS },
             plain_too_high);
    struct scene *scene = opened("fine.tif --surround high.tif");
    assert_contains(remarks(), "m above");
    ck_assert_double_lt(aimed_horizon_deg(scene, 270, 0, 16), 7); /* no wall at the join */
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, each_cell_sees_the_far_ridge_from_its_own_place_and_height);
    tcase_add_test(tests, the_surround_may_have_another_crs);
    tcase_add_test(tests, a_scene_file_keeps_the_far_skyline_for_any_eye);
    tcase_add_test(tests, a_camera_sees_the_far_ground);
    add_data_test(tests, a_cut_of_davos_gets_the_sun_hours_of_the_whole);
    tcase_add_test(tests, a_surround_that_does_not_fit_is_named);
}
