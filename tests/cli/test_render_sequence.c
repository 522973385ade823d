/* `render` as users run it: sequences, and frames through a sensor. */
#include <stdio.h>
#include <stdlib.h>

#include "support/grounds.h"
#include "support/suite.h"

enum { WIDTH = 121, HEIGHT = 81, PIXELS = WIDTH * HEIGHT };

#define MORNING "--from 2026-03-20T07:00Z --to 2026-03-20T10:10Z --step 90m"

static double level_m(double east_m, double north_m)
{
    (void)east_m, (void)north_m;
    return 100;
}

static void save(ground_shape *shape)
{
    ground_save(ground_of(WIDTH, HEIGHT, 10, shape), "dem.tif", 46);
}

static double truth_at(int frame, int column)
{
    return strtod(run("awk -F, 'NR == %d { print $%d }' truth.csv", frame + 2, column)->out, NULL);
}

static const char *const VIEWS[] = { "", "--region 10,10,60,50", "--view auto --size 96x54",
                                     "--program thermal" };

START_TEST(each_numbered_frame_equals_a_single_picture)
{
    save(rugged_m);
    assert_runs("terralut render dem.tif %s " MORNING " -o 5%%_%%03d.png", VIEWS[_i]);
    assert_runs("terralut render dem.tif %s --time 2026-03-20T10:00Z -o one.png", VIEWS[_i]);
    ck_assert_str_eq(run("echo 5*.png")->out, "5%_000.png 5%_001.png 5%_002.png\n");
    assert_runs("cmp one.png 5%%_002.png && ! cmp one.png 5%%_001.png");
}
END_TEST

static const char *const TIMETABLES[][2] = {
    { "--from 2026-06-21T06:00+02:00 --to 2026-06-21T07:00 --frames 3",
      "2026-06-21T06:00:00+02:00 2026-06-21T06:30:00+02:00 2026-06-21T07:00:00+02:00\n" },
    { "--from 2028-02-22T12:00Z --to 2028-03-07 --step 7d",
      "2028-02-22T12:00:00Z 2028-02-29T12:00:00Z 2028-03-07T12:00:00Z\n" },
    /* That day has 23 hours. */
    { "--zone Europe/Zurich --from 2026-03-29 --to 2026-03-29 --step 690m",
      "2026-03-29T00:00:00+01:00 2026-03-29T12:30:00+02:00\n" },
};

START_TEST(frames_fall_on_the_right_instants)
{
    save(level_m);
    assert_runs("terralut render dem.tif --program shade %s -o f.y4m --truth truth.csv",
                TIMETABLES[_i][0]);
    ck_assert_str_eq(run("sed 1d truth.csv | cut -d, -f2 | xargs")->out, TIMETABLES[_i][1]);
}
END_TEST

/* At the equinox's solar noon on the prime meridian, the sun stands 90 degrees less the latitude.
 */
START_TEST(the_truth_holds_the_sun_that_lit_the_frame)
{
    save(level_m);
    assert_runs("terralut render dem.tif --program shade --from 2026-03-20T09:07:30Z --step 3h "
                "--frames 2 --float -o f%%d.tif --truth truth.csv");
    ck_assert_double_eq_tol(truth_at(1, 3), 180, 0.1);
    ck_assert_double_eq_tol(truth_at(1, 4), 44, 0.1);
    ck_assert_double_eq_tol(scratch_band("f0.tif", 1, WIDTH, HEIGHT)[500],
                            sin(radians(truth_at(0, 4))), 0.002);
}
END_TEST

START_TEST(the_truth_turns_a_shift_into_heading_and_pitch)
{
    save(rugged_m);
    assert_runs(
        "terralut render dem.tif --program depth --camera 0,0 --above 900 --heading 70 --pitch 0 "
        "--fov 10 --size 100x60 --frames 2 --jitter 2 -o f.y4m --truth truth.csv");
    const double focal_px = 50 / tan(radians(5));
    ck_assert_double_eq_tol(truth_at(0, 8), 70, 1e-5);
    ck_assert_double_eq_tol(truth_at(1, 8), 70 - degrees(truth_at(1, 5) / focal_px), 1e-3);
    ck_assert_double_eq_tol(truth_at(1, 9), degrees(truth_at(1, 6) / focal_px), 1e-3);
}
END_TEST

/* BT.601 codes full red as 81, 90, 240. */
START_TEST(video_has_the_standards_layout_and_colours)
{
    save(level_m);
    scratch_file("red.lut", "pass display[k] = a(normal: if(k == 0, up(x), 0))\n");
    assert_runs("terralut render dem.tif --program red.lut " MORNING " -o - >video");
    const char *header = "YUV4MPEG2 W122 H82 F30:1 Ip A1:1 C420jpeg XCOLORRANGE=LIMITED\n";
    ck_assert_str_eq(run("head -1 video")->out, header);
    ck_assert_int_eq(strtol(run("wc -c <video")->out, NULL, 10),
                     strlen(header) + 3 * (6 + 122 * 82 + 2 * 61 * 41));
    ck_assert_str_eq(
        run("tail -c %d video | od -An -v -tu1 -w1 | uniq -c | xargs", 122 * 82 + 2 * 61 * 41)->out,
        "10004 81 2501 90 2501 240\n");
    assert_contains(run("terralut render dem.tif " MORNING " -o - >/dev/full")->err,
                    "standard output");
}
END_TEST

START_TEST(a_contact_sheet_shows_each_frame_in_order)
{
    save(level_m);
    assert_runs("terralut render dem.tif --program shade " MORNING " -o f%%d.png");
    assert_runs("terralut render dem.tif --program shade " MORNING " -o sheet.png");
    assert_runs("gdal_translate -q -b 2 -of XYZ sheet.png sheet.xyz");
    /* The codes of long even runs, as they first appear, less the paper's. */
    char *tiles = strdup(run("cut -d' ' -f3 sheet.xyz | uniq -c | awk '$1 == %d && !seen[$2]++ && "
                             "$2 > 30 { print $2 }'",
                             WIDTH)
                             ->out);
    ck_assert_str_eq(tiles,
                     run("for f in f?.png; do gdallocationinfo -valonly -b 1 $f 5 5; done")->out);
    free(tiles);
}
END_TEST

START_TEST(raw_frames_scatter_about_their_clean_twins_by_poissons_law)
{
    save(rugged_m);
    scratch_file("sensor.ini", "full-scale = 2\nfull-well = 4095\nbits = 12\nshot-noise = yes\n");
    assert_runs("terralut render dem.tif --program shade --sun 0,80 --float -o light.tif");
    assert_runs("terralut render dem.tif --program shade --sun 0,80 --sensor sensor.ini --frames 2 "
                "-o raw%%d.tif --clean clean%%d.tif");
    const float *light = scratch_band("light.tif", 1, WIDTH, HEIGHT);
    const float *clean = scratch_band("clean1.tif", 1, WIDTH, HEIGHT),
                *raw = scratch_band("raw1.tif", 1, WIDTH, HEIGHT);
    double variance = 0, mean = 0;
    for (int i = 0; i < PIXELS; i++) {
        ck_assert_double_eq_tol(clean[i], light[i] * 4095 / 2, 0.501);
        variance += pow(raw[i] - clean[i], 2);
        mean += clean[i];
    }
    ck_assert_double_eq_tol(variance / mean, 1, 4 * sqrt(2.0 / PIXELS));
    assert_runs("cmp clean0.tif clean1.tif && ! cmp raw0.tif raw1.tif");
}
END_TEST

START_TEST(each_depth_holds_the_same_light)
{
    const char *const flags[] = { "--bits 8 -o out.png", "--bits 16 -o out.png",
                                  "--float -o out.tif", "-o out.png" };
    const double light = sin(radians(30)), share = light / 2;
    const double expected[] = { 255 * share, 65535 * share, light,
                                255 * (1.055 * pow(share, 1 / 2.4) - 0.055) };
    save(level_m);
    assert_runs("terralut render dem.tif --program shade --sun 0,30 --full-scale 2 %s", flags[_i]);
    ck_assert_double_eq_tol(scratch_band(strrchr(flags[_i], ' ') + 1, 1, WIDTH, HEIGHT)[9],
                            expected[_i], 0.005 * expected[_i]);
}
END_TEST

START_TEST(a_seed_gives_the_same_video_on_any_thread_count)
{
    save(rugged_m);
    assert_runs("for run in '1 7' '3 7' '3 8'; do set -- $run; terralut render dem.tif " MORNING
                " --sensor $ROOT/tests/fuzz/seeds/sensor/camera.ini --threads $1 --noise-seed $2 "
                "-o $1$2.y4m || exit; done");
    assert_runs("cmp 17.y4m 37.y4m && ! cmp 37.y4m 38.y4m");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, each_numbered_frame_equals_a_single_picture, 0, COUNT_OF(VIEWS));
    tcase_add_loop_test(tests, frames_fall_on_the_right_instants, 0, COUNT_OF(TIMETABLES));
    tcase_add_test(tests, the_truth_holds_the_sun_that_lit_the_frame);
    tcase_add_test(tests, the_truth_turns_a_shift_into_heading_and_pitch);
    tcase_add_test(tests, video_has_the_standards_layout_and_colours);
    tcase_add_test(tests, a_contact_sheet_shows_each_frame_in_order);
    tcase_add_test(tests, raw_frames_scatter_about_their_clean_twins_by_poissons_law);
    tcase_add_loop_test(tests, each_depth_holds_the_same_light, 0, 4);
    tcase_add_test(tests, a_seed_gives_the_same_video_on_any_thread_count);
}
