/* compare, luts and info, as a user runs them. */
#include "base/rows.h"
#include "machine/coding.h"
#include "support/grounds.h"
#include "support/json_query.h"
#include "support/suite.h"

enum { WIDTH = 90, HEIGHT = 70, PIXELS = WIDTH * HEIGHT };

static double gentle_m(double east_m, double north_m)
{
    return 0.3 * rugged_m(east_m, north_m);
}

static void save_terrain(void)
{
    ground_save(ground_of(WIDTH, HEIGHT, 20, gentle_m), "dem.tif", 46);
}

#define ASPECT "dem.tif --albedo 0.4 --sun 200,12 --visibility 30"

START_TEST(the_figures_are_those_of_two_rendered_pictures)
{
    save_terrain();
    assert_runs("terralut render " ASPECT " --machine classic -o a.png && "
                "terralut render " ASPECT " --machine reference -o b.png");
    double squares = 0, most = 0;
    for (int band = 1; band <= 3; band++) {
        float a[PIXELS];
        memcpy(a, scratch_band("a.png", band, WIDTH, HEIGHT), sizeof a);
        const float *b = scratch_band("b.png", band, WIDTH, HEIGHT);
        for (int i = 0; i < PIXELS; i++) {
            squares += (a[i] - b[i]) * (a[i] - b[i]);
            most = fmax(most, fabsf(a[i] - b[i]));
        }
    }
    json_object *root = run_json("terralut compare " ASPECT " --machine classic --json");
    ck_assert_double_eq(number_at(root, "/max_error"), most);
    ck_assert_double_eq_tol(number_at(root, "/psnr"),
                            10 * log10(255 * 255 * 3.0 * PIXELS / squares), 1e-6);
    ck_assert_double_eq_tol(number_at(root, "/frames_per_second/write_back"),
                            30 / number_at(root, "/pass_count"), 1e-6);
}
END_TEST

START_TEST(the_reference_is_exact_but_for_its_normals)
{
    save_terrain();
    json_object *root = run_json("terralut compare " ASPECT " --machine reference --json");
    ck_assert_double_eq(number_at(root, "/max_error"), 0);
    ck_assert_double_eq(number_at(root, "/psnr"), 200);
    ck_assert_double_gt(number_at(root, "/coding/max_error"), 0);
}
END_TEST

START_TEST(fitting_the_slopes_pays_on_gentle_ground)
{
    save_terrain();
    json_object *root = run_json("terralut compare " ASPECT " --program shade --sweep bits --json");
    for (int place = 0; place < 7; place++)
        ck_assert_double_gt(number_at(root, "/bits_sweep/fitted_normals/cases/%d/psnr", place),
                            number_at(root, "/bits_sweep/unfitted_normals/cases/%d/psnr", place));
}
END_TEST

START_TEST(thresholds_decide_the_exit_code)
{
    const char *const command = "terralut compare dem.tif --program shade --sun 0,90";
    save_terrain();
    assert_runs("%s --sweep sun --max-error 2 --min-psnr 50", command);
    assert_runs("%s --machine classic --max-error 10", command);
    const struct outcome *outcome = run("%s --machine classic --max-error 10 --sweep sun", command);
    ck_assert_int_eq(outcome->status, 1);
    assert_contains(outcome->err, "over --max-error 10");
    assert_contains(outcome->out, "Worst: sun at");
    ck_assert_int_eq(run("%s --machine classic --min-psnr 90", command)->status, 1);
    ck_assert_int_eq(run("%s --word-bits 10", command)->status, 2);
}
END_TEST

START_TEST(the_report_stands_alone_and_names_stay_text)
{
    save_terrain();
    assert_runs("cp dem.tif '<s>&\"\377.tif' && terralut luts aspect --source >'<u>.lut' && "
                "terralut compare '<s>'* --program '<u>.lut' --report a.html");
    ck_assert_int_eq(run("grep -E '<s>|<u>|<script|[ :]href|url\\(|src=\"[^d]' a.html")->status, 1);
    assert_runs("grep -q '&lt;s&gt;&amp;&quot;' a.html && grep -q '&lt;u&gt;' a.html");
    assert_runs("iconv -f utf-8 -t utf-8 a.html >/dev/null && tail -1 a.html | grep -q '</html>'");
    ck_assert_str_eq(run("grep -o 'class=\"large\"' a.html | wc -l")->out, "3\n");
}
END_TEST

START_TEST(no_input_is_overwritten)
{
    save_terrain();
    assert_runs("cp dem.tif dem.html && terralut luts shade --source >a.lut && cp a.lut b.lut");
    assert_contains(run("terralut compare dem.html --report dem.html")->err, "would overwrite");
    assert_contains(run("terralut luts a.lut dem.tif -o a.lut")->err, "would overwrite");
    assert_runs("cmp dem.tif dem.html && cmp a.lut b.lut");
}
END_TEST

START_TEST(luts_lists_programs_with_their_parameters)
{
    const struct outcome *outcome = run("terralut luts");
    assert_contains(outcome->out, "shade: ");
    assert_contains(outcome->out, "extinction[3]");
    scratch_file("a.lut", "# Mine.\nparam gain = 2 in 0..9 \"stops\" # brighter\n"
                          "pass display = a(depth: gain * x)\n");
    json_object *root = run_json("terralut luts a.lut --json");
    ck_assert_str_eq(text_at(root, "/programs/0/parameters/0/unit"), "stops");
    ck_assert_double_eq(number_at(root, "/programs/0/parameters/0/high"), 9);
    assert_runs("terralut luts aspect --source | cmp - \"$ROOT/luts/aspect.lut\"");
}
END_TEST

static double cell_number(const struct rows *rows, int row, const char *column)
{
    double value = NAN;
    ck_assert(rows_number(rows, row, rows_find_column(rows, 0, column), &value, NULL));
    return value;
}

START_TEST(the_table_of_shade_is_lamberts_law)
{
    struct rows rows;
    struct error error;
    save_terrain();
    assert_runs("terralut luts shade dem.tif --machine classic --sun 90,30 -o a.csv");
    assert_ok(rows_read(scratch_path("a.csv"), 1 << 20, &rows, &error), error);
    ck_assert_int_gt(rows.count, 256);
    for (int row = 1; row <= 256; row++) {
        const double cosine =
            sqrt(0.75) * cell_number(&rows, row, "east") + 0.5 * cell_number(&rows, row, "up");
        ck_assert_double_eq_tol(cell_number(&rows, row, "output_code"),
                                255 * srgb_from_linear(fmax(0, cosine)), 0.501);
    }
    rows_free(&rows);
}
END_TEST

START_TEST(no_cell_starts_a_formula)
{
    save_terrain();
    scratch_file("=a.lut", "pass sum[i, j] = a(depth: x / 9999) - b(normal: up(x))\n"
                           "pass display = a(sum[1, 2]: x * x) + b(sum[1, 2])\n");
    assert_runs(
        "terralut luts =a.lut dem.tif --entries 16 -o a.csv && grep -q '\"sum.1, *2.\"' a.csv");
    ck_assert_int_eq(run("grep -E '(^|,)\"?([=+@]|-[^0-9])' a.csv")->status, 1);
}
END_TEST

START_TEST(info_describes_a_scene_and_finds_damage)
{
    save_terrain();
    assert_runs("terralut prepare dem.tif --horizons 8 -o a.tif");
    json_object *root = run_json("terralut info a.tif --json");
    ck_assert_double_eq(number_at(root, "/width"), WIDTH);
    ck_assert_double_eq(number_at(root, "/format"), 1);
    ck_assert_double_eq_tol(number_at(root, "/latitude"), 46, 1e-3);
    ck_assert_double_eq_tol(number_at(root, "/cell_size/0"), 20, 0.01);
    assert_contains(run("terralut info a.tif")->out, "every tile checked");
    assert_runs("printf damaged | dd of=a.tif bs=1 seek=1000 conv=notrunc");
    for (int i = 0; i < 2; i++) {
        const struct outcome *outcome =
            run(i ? "terralut info a.tif" : "terralut render a.tif -o a.png");
        ck_assert_int_eq(outcome->status, 1);
        assert_contains(outcome->err, "a.tif is damaged");
    }
}
END_TEST

START_TEST(the_tutorials_programs_run_without_visible_error)
{
    save_terrain();
    assert_runs("awk '/^```/ { file = /lut/ ? ++n \".lut\" : \"\"; next } file { print > file }' "
                "\"$ROOT/docs/tutorial.md\"");
    assert_runs("terralut compare dem.tif --program 1.lut --max-error 2");
    for (int step = 2; step <= 3; step++)
        assert_runs("terralut compare dem.tif --program %d.lut --set snow_line=50 --max-error 2",
                    step);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_figures_are_those_of_two_rendered_pictures);
    tcase_add_test(tests, the_reference_is_exact_but_for_its_normals);
    tcase_add_test(tests, fitting_the_slopes_pays_on_gentle_ground);
    tcase_add_test(tests, thresholds_decide_the_exit_code);
    tcase_add_test(tests, the_report_stands_alone_and_names_stay_text);
    tcase_add_test(tests, no_input_is_overwritten);
    tcase_add_test(tests, luts_lists_programs_with_their_parameters);
    tcase_add_test(tests, the_table_of_shade_is_lamberts_law);
    tcase_add_test(tests, no_cell_starts_a_formula);
    tcase_add_test(tests, the_tutorials_programs_run_without_visible_error);
    tcase_add_test(tests, info_describes_a_scene_and_finds_damage);
}
