/* What all commands share, and bench. */
#include <glib.h>
#include <json.h>

#include "base/maths.h"
#include "cli/command.h"
#include "support/hill.h"
#include "support/suite.h"

START_TEST(every_command_has_help_with_examples)
{
    for (int place = 0; command_at(place); place++) {
        const struct outcome *help = run("terralut %s --help", command_at(place)->name);
        ck_assert_int_eq(help->status, 0);
        assert_contains(help->out, "Examples:\n  ");
        ck_assert_int_eq(run("terralut %s --no-such-flag", command_at(place)->name)->status, 2);
    }
}
END_TEST

/* --zone is the exception: it serves both --time and --image-time. */
START_TEST(no_flag_hides_another)
{
    for (int place = 0; command_at(place); place++) {
        GHashTable *names = g_hash_table_new(g_str_hash, g_str_equal);
        for (int i = 0; i < COMMAND_GROUPS_MOST && command_at(place)->groups[i].table; i++)
            for (const struct option *option = command_at(place)->groups[i].table; option->name;
                 option++)
                ck_assert_msg(g_hash_table_add(names, (gpointer)option->name) ||
                                  strcmp(option->name, "zone") == 0,
                              "%s has --%s twice", command_at(place)->name, option->name);
        g_hash_table_destroy(names);
    }
}
END_TEST

static const struct {
    const char *line;
    int status;
    const char *message;
} MISTAKES[] = {
    { "terralut bnech", 2, "Did you mean bench?" },
    { "terralut bench hill.asc --visibilty 3", 2, "Did you mean --visibility?" },
    { "terralut bench hill.asc --visibility 0", 2, "--visibility" },
    { "terralut bench hill.asc --sun 30,200", 2, "from -90 to 90" },
    { "terralut bench hill.asc --sun 30,20 --time 2026-01-01T12:00Z", 2, "Give one of them" },
    { "terralut bench hill.asc --machine narrow", 2, "classic" },
    { "terralut bench hill.asc --program aspect --set horizn=1", 2, "Did you mean horizon?" },
    { "terralut bench hill.asc --program absent.lut", 1, "absent.lut" },
    { "terralut bench absent.tif", 1, "absent.tif" },
    { "TERRALUT_ISA=mmx terralut bench hill.asc", 2, "scalar, neon, avx2 or avx512" },
};

START_TEST(a_mistake_gets_a_message_and_its_exit_code)
{
    scratch_hill();
    const struct outcome *outcome = run("%s", MISTAKES[_i].line);
    ck_assert_int_eq(outcome->status, MISTAKES[_i].status);
    assert_contains(outcome->err, MISTAKES[_i].message);
    ck_assert_str_eq(outcome->out, "");
}
END_TEST

START_TEST(bench_says_what_it_timed)
{
    scratch_hill();
    json_object *root = json_tokener_parse(
        run("TERRALUT_ISA=scalar terralut bench hill.asc --program shade --machine classic "
            "--frames 3 --threads 1 --output-size 64x32 --json")
            ->out);
    ck_assert_ptr_nonnull(root);
    ck_assert_double_gt(json_object_get_double(json_object_object_get(root, "ms_per_frame")), 0);
    ck_assert_str_eq(json_object_get_string(json_object_object_get(root, "isa")), "scalar");
    ck_assert_int_eq(json_object_get_int(json_object_object_get(root, "pass_count")), 1);
    ck_assert_int_eq(json_object_get_int(json_object_object_get(root, "width")), 64);
    json_object_put(root);
    const struct outcome *all = run("terralut bench hill.asc --all --frames 1");
    assert_contains(all->out, "\ndaylight ");
    assert_contains(all->out, "\nsky-view ");
}
END_TEST

START_TEST(a_date_alone_is_its_solar_noon)
{
    scratch_hill();
    assert_runs("terralut render hill.asc --crs EPSG:32632 --time 2026-06-21 --truth truth.csv -o "
                "noon.png");
    assert_runs("terralut compare hill.asc --crs EPSG:32632 --program shade --time 2026-06-21 "
                "--json > noon.json");
    assert_contains(run("cat truth.csv")->out, ",180.0");
    json_object *root = json_object_from_file(scratch_path("noon.json"));
    ck_assert_double_eq_tol(json_object_get_double(json_object_object_get(root, "azimuth")), 180,
                            0.01);
    json_object_put(root);
}
END_TEST

START_TEST(a_parameter_without_a_range_is_listed_without_one)
{
    scratch_file("free.lut", "param gain = 2\npass display = a(height: gain * x)\n");
    assert_contains(run("terralut luts free.lut")->out, "= 2\n");
    assert_contains(run("terralut luts free.lut --json")->out, "\"high\": null");
}
END_TEST

START_TEST(size_scales_a_scene_that_has_no_camera_to_set)
{
    scratch_hill();
    assert_runs("terralut prepare hill.asc --view auto --size 32x16 --horizons 4 -o view.tif");
    assert_contains(run("terralut render view.tif --size 16x8 -o - | head -1")->out, " W16 H8 ");
    assert_contains(run("terralut bench hill.asc --size 16x8 --frames 1")->out, "16x8 on wide");
}
END_TEST

START_TEST(a_size_that_nothing_takes_is_not_dropped_in_silence)
{
    scratch_hill();
    assert_contains(run("terralut prepare hill.asc --size 16x8 --horizons 4 -o plan.tif")->err,
                    "--size is ignored");
    assert_contains(run("terralut compare plan.tif --size 16x8 --program shade")->err,
                    "--size is ignored");
}
END_TEST

START_TEST(prepare_writes_one_file_on_any_number_of_threads)
{
    scratch_hill();
    assert_runs("for n in 1 3; do terralut prepare hill.asc --horizons 4 --threads $n -o $n.tif || "
                "exit; done; cmp 1.tif 3.tif");
}
END_TEST

START_TEST(a_flag_for_a_photograph_is_not_dropped_in_silence)
{
    scratch_hill();
    assert_contains(run("terralut render hill.asc --check-sheet sheet.png -o out.png")->err,
                    "--check-sheet is ignored");
}
END_TEST

START_TEST(sun_and_insolation_leave_a_recipes_camera_aside)
{
    scratch_hill();
    scratch_file("view.ini", "dtm = hill.asc\ncrs = EPSG:32632\nview = auto\n");
    assert_runs("terralut sun view.ini --time 2026-06-21T12:00Z");
    assert_runs("terralut insolation view.ini --date 2026-06-21 --horizons 8 -o day.tif");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, every_command_has_help_with_examples);
    tcase_add_test(tests, no_flag_hides_another);
    tcase_add_loop_test(tests, a_mistake_gets_a_message_and_its_exit_code, 0, COUNT_OF(MISTAKES));
    tcase_add_test(tests, bench_says_what_it_timed);
    tcase_add_test(tests, a_date_alone_is_its_solar_noon);
    tcase_add_test(tests, a_parameter_without_a_range_is_listed_without_one);
    tcase_add_test(tests, size_scales_a_scene_that_has_no_camera_to_set);
    tcase_add_test(tests, a_size_that_nothing_takes_is_not_dropped_in_silence);
    tcase_add_test(tests, prepare_writes_one_file_on_any_number_of_threads);
    tcase_add_test(tests, a_flag_for_a_photograph_is_not_dropped_in_silence);
    tcase_add_test(tests, sun_and_insolation_leave_a_recipes_camera_aside);
}
