/* `render` as users run it: single pictures. */
#include <stdio.h>

#include "support/grounds.h"
#include "support/suite.h"

/* More than one piece in the least memory. */
enum { WIDTH = 900, HEIGHT = 800 };

static double west_facing_m(double east_m, double north_m)
{
    (void)north_m;
    return east_m * tan(radians(20));
}

static void save_hills(void)
{
    ground_save(ground_of(WIDTH, HEIGHT, 10, rugged_m), "dem.tif", 46);
}

START_TEST(float_shade_is_the_cosine_of_incidence)
{
    ground_save(ground_of(40, 30, 10, west_facing_m), "dem.tif", 46);
    assert_runs("terralut render dem.tif --program shade --sun 270,25 --float -o out.tif");
    ck_assert_double_eq_tol(scratch_band("out.tif", 1, 40, 30)[15 * 40 + 20], sin(radians(45)),
                            0.01);
}
END_TEST

START_TEST(a_region_holds_the_same_pixels_and_shadows_as_the_whole)
{
    save_hills();
    assert_runs(
        "for flags in '-o all.tif' '--region 250,100,70,50 -o part.tif'; do "
        "terralut render dem.tif --program shadow --sun 100,35 --float $flags || exit; done");
    const float *all = scratch_band("all.tif", 1, WIDTH, HEIGHT),
                *part = scratch_band("part.tif", 1, 70, 50);
    double light = 0;
    for (int i = 0; i < 70 * 50; i++) {
        ck_assert_float_eq(part[i], all[(100 + i / 70) * WIDTH + 250 + i % 70]);
        light += part[i] / (70 * 50);
    }
    ck_assert(light > 0.02 && light < 0.98);
}
END_TEST

START_TEST(a_region_past_the_edge_has_no_data_there)
{
    save_hills();
    assert_runs("terralut render dem.tif --program shade --region -20,-10,80,40 --output-size "
                "40x20 --float -o out.tif");
    const float *values = scratch_band("out.tif", 1, 40, 20);
    for (int i = 0; i < 40 * 20; i++)
        ck_assert_int_eq(isnan(values[i]) != 0, i % 40 < 10 || i / 40 < 5);
}
END_TEST

static const char *const WINDOWS[] = { "", "--region 600,530,233,270", "--output-size 450x400",
                                       "--region -50,-50,1100,900" };

START_TEST(pieces_leave_no_seams)
{
    save_hills();
    assert_runs("terralut render dem.tif --sun 100,35 %s -o whole.png", WINDOWS[_i]);
    assert_runs("terralut render dem.tif --sun 100,35 %s --memory 200 -o pieces.png", WINDOWS[_i]);
    assert_runs("cmp whole.png pieces.png");
}
END_TEST

static const struct {
    const char *flags;
    int status;
    const char *message;
} REFUSALS[] = {
    { "", 2, "-o picture.png" },
    { "-o ./dem.tif", 1, "would overwrite the input" },
    { "-o link.tif", 1, "would overwrite the input" },
    { "--frames 3 -o link%d.tif", 1, "would overwrite the input" },
    { "--truth dem.tif -o old.png", 1, "would overwrite the input" },
    { "--sensor sensor.ini --truth sensor.ini -o old.png", 1, "would overwrite the input" },
    { "--program spectral --set sensor=bands.csv:red --truth bands.csv -o old.png", 1,
      "would overwrite the input" },
    { "--albedo /vsizip/photo.zip/dem.tif --truth photo.zip -o old.png", 1,
      "would overwrite the input" },
    { "--frames 12 --blur 1 -o c%d.png --clean c%02d.png", 2, "two outputs" },
    { "--truth new.png.aux.xml -o new.png", 2, "two outputs" },
    { "--truth /dev/stdout -o -", 2, "two outputs" },
    { "--truth ./old.png -o old.png", 2, "two outputs" },
    { "--blur 1 --clean new.png -o ./new.png", 2, "two outputs" },
    { "--region 40,0,5,5 -o old.png", 2, "must overlap this scene's 40x30" },
    { "--region 0,0,9e7,9e7 -o old.png", 2, "--output-size" },
    { "--program nothing -o old.png", 1, "nothing" },
    { "--from 2026-06-21T10:00Z -o old.png", 2, "--to or --frames" },
    { "--step 1h -o old.png", 2, "needs --from" },
    { "--from 2026-06-21T10:00Z --frames 2 --sun 1,2 -o old.png", 2, "both place the sun" },
    { "--from 2026-06-21T10:00Z --to 2026-06-20 -o old.png", 2, "comes before" },
    { "--from 2026-01-01T00:00Z --to 2027-01-01T00:00Z --step 1s -o f%d.png", 2,
      "31536001 frames" },
    { "--from 2026-01-01T00:00Z --frames 2 --step 1e300d -o old.png", 2, "1000 years" },
    { "--frames 401 -o old.png", 2, "up to 400 frames" },
    { "--frames 2 --float -o new.tif", 2, "numbered frames" },
    { "--frames 2 -o day.mp4", 2, "| ffmpeg" },
    { "--frames 2 --output-size 60000x60000 -o old.png", 2, "Lower --output-size" },
    { "--blur 1 --output-size 60000x60000 -o old.png", 1, "whole frames in memory" },
    { "--clean new.png -o old.png", 2, "needs a sensor" },
    { "--blur 1 --float -o new.tif", 2, "--full-scale" },
    { "--sensor dem.tif -o old.png", 1, "dem.tif" },
};

START_TEST(a_refusal_says_why_and_touches_no_file)
{
    ground_save(ground_of(40, 30, 10, rugged_m), "dem.tif", 46);
    scratch_file("old.png", "precious");
    scratch_file("sensor.ini", "blur = 1\n");
    scratch_file("bands.csv", "nm,red\n600,1\n700,1\n");
    assert_runs("zip -q photo.zip dem.tif");
    assert_runs("ln -s dem.tif link.tif && ln dem.tif link2.tif && touch .sums && cksum * >.sums");
    const struct outcome *outcome = run("terralut render dem.tif %s", REFUSALS[_i].flags);
    assert_contains(outcome->err, REFUSALS[_i].message);
    ck_assert_int_eq(outcome->status, REFUSALS[_i].status);
    assert_runs("cksum * | cmp - .sums");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, float_shade_is_the_cosine_of_incidence);
    tcase_add_test(tests, a_region_holds_the_same_pixels_and_shadows_as_the_whole);
    tcase_add_test(tests, a_region_past_the_edge_has_no_data_there);
    tcase_add_loop_test(tests, pieces_leave_no_seams, 0, COUNT_OF(WINDOWS));
    tcase_add_loop_test(tests, a_refusal_says_why_and_touches_no_file, 0, COUNT_OF(REFUSALS));
}
