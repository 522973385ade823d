/* Files of format 1, which every later version must read. Never remake them.
 *
 * Both show a ramp of 260 x 24 cells of 10 m in UTM 32, which rises eastward from 1000 m by 2.5 m a
 * cell, with a void at column 20, row 2. The west half is forest, and the east half snow. The
 * camera stands at 1100 m, 50 m from the west edge, and looks east and 10 degrees up. */
#include "scene/file/file.h"
#include "support/dtms.h"
#include "support/suite.h"

#define SLOPE_DEG degrees(atan(0.25))

static struct error error;

static struct scene *open_fixture(const char *name)
{
    char path[64];
    snprintf(path, sizeof path, "tests/scene/format-1/%s", name);
    assert_ok(scene_file_verify(path, NULL, &error), error);
    return scene_file_open(path, &error);
}

static void assert_surface(struct scene *scene, int column, int row)
{
    ck_assert_double_eq_tol(slope_deg(scene, column, row), SLOPE_DEG, 0.02);
    ck_assert_double_eq_tol(downhill_deg(scene, column, row), 270, 0.05);
    for (int band = 0; band < 3; band++)
        ck_assert_double_eq_tol(bank_value(scene, "albedo", band, column, row), 0.2 + 0.1 * band,
                                1e-4);
    ck_assert_double_eq_tol(bank_value(scene, "horizon", 1, column, row), SLOPE_DEG, 0.05);
    ck_assert_double_eq_tol(bank_value(scene, "sky_view", 0, column, row),
                            (1 + cos(radians(SLOPE_DEG))) / 2, 0.001);
    ck_assert_double_eq_tol(bank_value(scene, "temperature", 0, column, row), 280, 1e-3);
    ck_assert_double_eq(bank_value(scene, "ground", 0, column, row), 1);
}

START_TEST(the_plan_still_reads)
{
    struct scene *scene = open_fixture("plan.tif");
    assert_surface(scene, 100, 12);
    ck_assert_double_eq(scene->facts.transform[0], 498700);
    assert_contains(scene->facts.crs_wkt, "UTM zone 32N");
    ck_assert_double_eq(exact_height_m(scene, 259, 0), 1647.5);
    ck_assert_double_eq(bank_value(scene, "ground", 0, 20, 2), 0);
    ck_assert_double_eq_tol(bank_value(scene, "depth", 0, 100, 12),
                            scene->facts.observer_altitude_m - 1250, 0.01);
    const char *material = scene->facts.legend;
    for (int code = (int)bank_value(scene, "material", 0, 200, 12); code > 0; code--)
        material = strchr(material, '\n') + 1;
    ck_assert_mem_eq(material, "snow\n", 5);

    const struct bank *height = scene_bank(scene, "height", &error);
    uint16_t code = 0;
    assert_ok(scene_read(scene, height, 0, 1, (struct rect){ 50, 6, 1, 1 }, &code, &error), error);
    ck_assert_double_eq_tol(coding_decode(&height->coding, code), 1251.25, 0.02);
    scene_release(scene);
}
END_TEST

START_TEST(the_perspective_still_reads)
{
    enum { COLUMN = 16, ROW = 20 };
    struct scene *scene = open_fixture("view.tif");
    ck_assert(scene->facts.perspective && scene->facts.supersample == 2);
    ck_assert_double_eq(scene->facts.camera.fov_deg, 60);
    ck_assert_double_eq(bank_value(scene, "ground", 0, COLUMN, 0), 0);
    assert_surface(scene, COLUMN, ROW);
    const struct vector way = { bank_value(scene, "view_east", 0, COLUMN, ROW),
                                bank_value(scene, "view_north", 0, COLUMN, ROW),
                                bank_value(scene, "view_up", 0, COLUMN, ROW) };
    const struct vector normal = direction_towards(270, 90 - SLOPE_DEG);
    const double emergence = -dot(way, normal), clearance_m = (1100 - 1011.25) * normal.up;
    const struct vector mirror = direction_from_pair(bank_value(scene, "mirror", 0, COLUMN, ROW),
                                                     bank_value(scene, "mirror", 1, COLUMN, ROW));
    ck_assert_double_eq_tol(bank_value(scene, "emergence", 0, COLUMN, ROW), emergence, 1e-3);
    ck_assert_double_eq_tol(dot(mirror, normal), emergence, 1e-3);
    /* Away from silhouettes, the samples of one picture pixel may share a ray. */
    ck_assert_double_eq_tol(bank_value(scene, "depth", 0, COLUMN, ROW) * emergence / clearance_m, 1,
                            0.06);
    scene_release(scene);
}
END_TEST

START_TEST(both_still_render)
{
    assert_runs(
        "for name in plan view; do terralut render \"$ROOT/tests/scene/format-1/$name.tif\" "
        "--program shade --sun 270,%.6f --float -o $name.tif || exit; done",
        90 - SLOPE_DEG);
    const struct outcome *outcome = run("gdallocationinfo -valonly plan.tif 100 12");
    ck_assert_double_eq_tol(strtod(outcome->out, NULL), 1, 1e-3);
    outcome = run("gdallocationinfo -valonly view.tif 8 10");
    ck_assert_double_eq_tol(strtod(outcome->out, NULL), 1, 1e-3);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_plan_still_reads);
    tcase_add_test(tests, the_perspective_still_reads);
    tcase_add_test(tests, both_still_render);
}
