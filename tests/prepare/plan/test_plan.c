/* The banks of a plan, the scene file made from them, and what `prepare` refuses. */
#include <string.h>

#include "support/dtms.h"
#include "support/grounds.h"
#include "support/suite.h"

static double ramp(double x, double y)
{
    (void)y;
    return 1000 + x;
}

static void save_ramp(void)
{
    dtm_save("a.tif", (struct dtm_file){ .crs = PLAIN_CRS }, ramp);
}

START_TEST(depth_runs_from_the_observer_down_to_the_ground)
{
    save_ramp();
    struct scene *scene = opened("a.tif --observer-altitude 4000");
    ck_assert_double_eq_tol(bank_value(scene, "depth", 0, 0, 5), 4000 - 1005, 0.01);
    ck_assert_double_eq_tol(bank_value(scene, "depth", 0, 31, 5), 4000 - 1315, 0.01);
    ck_assert_double_eq_tol(bank_value(scene, "height", 0, 7, 5), 1075, 0.01);
    ck_assert_double_eq(opened("a.tif")->facts.observer_altitude_m, 2500);
    ck_assert_double_eq_tol(bank_value(opened("a.tif --observer-altitude 1100"), "depth", 0, 31, 5),
                            0, 0.01);
    assert_contains(remarks(), "above the observer");
}
END_TEST

START_TEST(albedo_is_a_value_a_colour_or_land_cover)
{
    save_ramp();
    ck_assert_double_eq_tol(bank_value(opened("a.tif --albedo 0.25"), "albedo", 0, 3, 3), 0.25,
                            1e-9);
    struct scene *colour = opened("a.tif --albedo 0.1,0.5,0.3");
    ck_assert_double_eq_tol(bank_value(colour, "albedo", 0, 3, 3), 0.1, 1e-5);
    ck_assert_double_eq_tol(bank_value(colour, "albedo", 2, 3, 3), 0.3, 1e-5);
    struct scene *covered = opened("a.tif --albedo LandCover");
    ck_assert_double_gt(bank_value(covered, "albedo", 1, 3, 3),
                        bank_value(covered, "albedo", 2, 3, 3));
    ck_assert(scene_has_bank(covered, "material") && !scene_has_bank(colour, "material"));
    assert_contains(refusal("a.tif --albedo 30"), "0 to 1");
    assert_contains(refusal("a.tif --albedo 0,3"), "decimal point");
    assert_contains(refusal("a.tif --albedo 0.3 --image a.tif"), "Keep one");
}
END_TEST

START_TEST(only_the_banks_that_are_asked_for_are_made)
{
    save_ramp();
    struct scene *scene = opened("a.tif --albedo landcover");
    ck_assert_double_eq_tol(slope_deg(scene, 5, 5), 45, 0.01);
    for (int place = 0; place < scene->bank_count; place++) {
        const struct bank *bank = &scene->banks[place];
        ck_assert_int_eq(bank->planes > 0, strstr("normal horizon", bank->name) != NULL);
    }
}
END_TEST

START_TEST(one_sun_needs_one_horizon_unless_their_number_is_given)
{
    struct error error;
    save_ramp();
    struct scene *aimed = opened("a.tif"), *stored = opened("a.tif --horizons 8");
    ck_assert_int_eq(scene_bank(aimed, "horizon", &error)->planes, 64);
    for (int azimuth_deg = 30; azimuth_deg <= 90; azimuth_deg += 60) {
        ck_assert_double_eq_tol(aimed_horizon_deg(aimed, azimuth_deg, 10, 20),
                                degrees(atan(sin(radians(azimuth_deg)))), 0.1);
    }
    ck_assert_int_eq(scene_bank(aimed, "horizon", &error)->planes, 64);
    ck_assert(!scene_bank(stored, "horizon", &error)->aimable);
    ck_assert_int_eq(scene_bank(stored, "horizon", &error)->planes, 8);
    ck_assert_double_eq_tol(bank_value(stored, "horizon", 2, 10, 20), 45, 0.1);
}
END_TEST

static double ridge_at_5_km(double x, double y)
{
    (void)y;
    return fabs(x - 5525) < 30 ? 1000 : 0;
}

START_TEST(a_ridge_outside_the_extent_casts_its_shadow)
{
    dtm_save("a.tif", (struct dtm_file){ 120, 40, { 0, 50, 0, 0, 0, -50 }, PLAIN_CRS },
             ridge_at_5_km);
    const char *render =
        "terralut render a.tif --extent 500,-1050,600,-950 --program shadow --float";
    assert_runs("%s --sun 90,10 -o dark.tif && %s --sun 90,13 -o lit.tif", render, render);
    ck_assert_float_eq_tol(scratch_band("dark.tif", 1, 2, 2)[0], 0, 1e-3);
    ck_assert_float_eq_tol(scratch_band("lit.tif", 1, 2, 2)[0], 1, 1e-3);
}
END_TEST

START_TEST(a_seed_gives_its_own_landscape)
{
    struct scene *usual = opened("--resolution 200"), *other = opened("--resolution 200 --seed 7");
    ck_assert(usual->facts.placed && usual->facts.on_earth && scene_has_bank(usual, "material"));
    ck_assert_double_gt(height_gap_m(usual, other), 100);
    assert_contains(refusal("--seed 1.5"), "whole number");
    assert_contains(refusal("a.tif --seed 2"), "built-in");
}
END_TEST

START_TEST(a_scene_file_draws_what_its_dtm_draws)
{
    dtm_save("a.tif", (struct dtm_file){ 90, 70, .crs = PLAIN_CRS }, rugged_m);
    assert_runs(
        "terralut prepare a.tif --albedo landcover --horizons 8 -o scene.tif && "
        "terralut render scene.tif -o file.png && "
        "terralut render a.tif --albedo landcover --horizons 8 -o dtm.png && cmp file.png dtm.png");
    ck_assert_double_eq(height_gap_m(opened("scene.tif"), opened("a.tif")), 0);
    struct scene *part = opened("scene.tif --extent 100,-300,400,-100");
    ck_assert_int_eq(part->facts.width, 30);
    ck_assert_double_eq(slope_deg(part, 0, 0), slope_deg(opened("a.tif"), 10, 10));
    ck_assert(opened("scene.tif --view auto --size 32x18")->facts.perspective);
    assert_contains(refusal("scene.tif --exaggeration 2"), "already prepared");
    assert_contains(refusal("a.tif scene.tif"), "stands alone");
}
END_TEST

static const char *const OVERWRITES[] = {
    "prepare a.tif -o a.tif",
    "prepare a.tif -o ./link.tif",
    "prepare outer.vrt -o a.tif",
    "prepare b.tif --albedo a.tif -o a.tif",
    "prepare b.tif --temperature a.tif -o a.tif",
    "prepare a.tif --image b.tif --check-sheet a.tif -o c.tif",
    "prepare recipe.ini -o a.tif",
    "prepare recipe.ini -o recipe.ini",
    "render outer.vrt -o a.tif",
};

START_TEST(an_output_that_is_an_input_is_refused)
{
    save_ramp();
    scratch_file("recipe.ini", "dtm = a.tif\n");
    assert_runs("cp a.tif b.tif && ln -s a.tif link.tif && gdalbuildvrt -q inner.vrt a.tif && "
                "gdalbuildvrt -q outer.vrt inner.vrt");
    for (size_t i = 0; i < COUNT_OF(OVERWRITES); i++) {
        const struct outcome *ran = run("terralut %s", OVERWRITES[i]);
        ck_assert_msg(ran->status != 0 && strstr(ran->err, "input"), "%s: %s", OVERWRITES[i],
                      ran->err);
    }
    assert_runs("cmp a.tif b.tif && grep -q dtm recipe.ini");
}
END_TEST

START_TEST(a_failure_leaves_the_old_scene_whole)
{
    dtm_save("a.tif", (struct dtm_file){ 90, 70, .crs = PLAIN_CRS }, rugged_m);
    scratch_file("scene.tif", "old");
    ck_assert_int_eq(run("terralut prepare a.tif")->status, 2);
    ck_assert_int_eq(run("terralut prepare a.tif -o a.png")->status, 2);
    ck_assert_int_eq(run("terralut prepare absent.tif -o scene.tif")->status, 1);
    ck_assert_int_eq(run("ulimit -f 20; terralut prepare a.tif -o scene.tif")->status, 1);
    ck_assert_str_eq(run("cat scene.tif; ls -A")->out, "olda.tif\nscene.tif\n");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, depth_runs_from_the_observer_down_to_the_ground);
    tcase_add_test(tests, albedo_is_a_value_a_colour_or_land_cover);
    tcase_add_test(tests, only_the_banks_that_are_asked_for_are_made);
    tcase_add_test(tests, one_sun_needs_one_horizon_unless_their_number_is_given);
    tcase_add_test(tests, a_ridge_outside_the_extent_casts_its_shadow);
    tcase_add_test(tests, a_seed_gives_its_own_landscape);
    tcase_add_test(tests, a_scene_file_draws_what_its_dtm_draws);
    tcase_add_test(tests, an_output_that_is_an_input_is_refused);
    tcase_add_test(tests, a_failure_leaves_the_old_scene_whole);
}
