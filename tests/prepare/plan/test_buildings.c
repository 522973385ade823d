/* --buildings: footprints that stand on the terrain, in plan and in perspective. */
#include "scene/file/file.h"
#include "support/dtms.h"
#include "support/suite.h"

static double level(double x, double y)
{
    (void)x, (void)y;
    return 100;
}

static double ramp(double x, double y)
{
    (void)y;
    return 100 + x / 10;
}

/* Cells of 1 m. The block spans x 20 to 50 and y -80 to -50, round a courtyard. */
static void save_town(map_shape *ground)
{
    dtm_save("a.tif", (struct dtm_file){ 100, 100, { 0, 1, 0, 0, 0, -1 }, .crs = PLAIN_CRS },
             ground);
    scratch_file("b.csv", "WKT,height\n\"POLYGON((20 -80,20 -50,50 -50,50 -80,20 -80),"
                          "(40 -70,45 -70,45 -60,40 -60,40 -70))\",30\n");
}

START_TEST(a_30_m_building_under_a_45_degree_sun_shades_30_m)
{
    save_town(level);
    struct scene *scene = opened("a.tif --buildings b.csv");
    int shaded = 0;
    for (int row = 0; row < 50; row++)
        shaded += aimed_horizon_deg(scene, 180, 30, row) >= 44.99;
    ck_assert_int_eq(shaded, 30);
}
END_TEST

START_TEST(a_roof_is_level_at_its_height_over_the_mean_ground)
{
    save_town(ramp);
    struct scene *scene = opened("a.tif --buildings b.csv");
    const double mean_x = (900 * 35 - 50 * 42.5) / 850;
    ck_assert_double_eq_tol(exact_height_m(scene, 20, 50), 130 + mean_x / 10, 1e-3);
    ck_assert_double_eq_tol(exact_height_m(scene, 49, 79), 130 + mean_x / 10, 1e-3);
    ck_assert_double_eq_tol(exact_height_m(scene, 50, 79), 105.05, 1e-3);
    ck_assert_double_eq_tol(exact_height_m(scene, 42, 65), 104.25, 1e-3);
    ck_assert_double_lt(slope_deg(scene, 20, 50), 0.01);
    ck_assert_double_eq_tol(slope_deg(scene, 19, 60), degrees(atan(0.1)), 0.02);
    ck_assert(bank_value(scene, "building", 0, 20, 50) == 1 &&
              bank_value(scene, "building", 0, 19, 50) == 0);
    struct scene *crop = opened("a.tif --buildings b.csv --extent 45,-100,100,0");
    ck_assert_double_eq(exact_height_m(crop, 4, 79), exact_height_m(scene, 49, 79));
}
END_TEST

START_TEST(a_camera_sees_upright_walls_and_level_roofs_also_in_a_scene_file)
{
    save_town(level);
    struct error error;
    assert_ok(scene_file_write(opened("a.tif --buildings b.csv --horizons 4 --resolution 5"),
                               scratch_path("s.tif"), NULL, &error),
              error);
    const char *const sources[] = { "a.tif --buildings b.csv", "s.tif" };
    for (size_t i = 0; i < COUNT_OF(sources); i++) {
        struct scene *front =
            opened("%s --camera 30,-10,115 --heading 180 --pitch 0 --size 33x33 --supersample 1",
                   sources[i]);
        ck_assert_double_eq_tol(bank_value(front, "depth", 0, 16, 16), 40, 0.02);
        ck_assert_double_eq_tol(bank_value(front, "height", 0, 16, 16), 115, 0.02);
        ck_assert_double_eq_tol(slope_deg(front, 16, 16), 90, 0.1);
        ck_assert_double_eq_tol(remainder(downhill_deg(front, 16, 16), 360), 0, 0.1);
        struct scene *above =
            opened("%s --camera 30,-20,170 --heading 180 --pitch -45 --size 33x33 --supersample 1",
                   sources[i]);
        ck_assert_double_eq_tol(bank_value(above, "depth", 0, 16, 16), 40 * M_SQRT2, 0.02);
        ck_assert_double_lt(slope_deg(above, 16, 16), 0.1);
    }
}
END_TEST

#define SQUARE "\"POLYGON((20 -80,20 -50,50 -50,50 -80,20 -80))\""

START_TEST(small_footprints_and_odd_heights_are_named)
{
    save_town(level);
    scratch_file("c.csv",
                 "WKT,tall\n" SQUARE ",\n\"POLYGON((7.1 -7.1,7.3 -7.1,7.3 -7.3,7.1 -7.1))\",12\n");
    assert_contains(refusal("a.tif --buildings c.csv"), "--height-field");
    struct scene *scene = opened("a.tif --buildings c.csv --height-field tall");
    assert_contains(remarks(), "c.csv:2");
    assert_contains(remarks(), "narrower than a cell");
    ck_assert(exact_height_m(scene, 7, 7) == 112 && exact_height_m(scene, 30, 60) == 100);
    scratch_file("d.csv", "WKT,height\n" SQUARE ",9\n" SQUARE ",tall\n");
    assert_contains(refusal("a.tif --buildings d.csv"), "d.csv:3");
    scratch_file("e.csv", "WKT,height\n" SQUARE ",9999\n");
    assert_contains(refusal("a.tif --buildings e.csv"), "9999 m high");
    scratch_file("f.csv", "WKT,height\n\"POLYGON((900 0,910 0,910 9,900 0))\",9\n");
    assert_contains(refusal("a.tif --buildings f.csv"), "no building of");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_30_m_building_under_a_45_degree_sun_shades_30_m);
    tcase_add_test(tests, a_roof_is_level_at_its_height_over_the_mean_ground);
    tcase_add_test(tests, a_camera_sees_upright_walls_and_level_roofs_also_in_a_scene_file);
    tcase_add_test(tests, small_footprints_and_odd_heights_are_named);
}
