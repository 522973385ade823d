/* `render --path` as users run it, and what is written beside its frames. */
#include <stdlib.h>

#include "support/grounds.h"
#include "support/suite.h"

enum { SIDE = 201, WIDTH = 96, HEIGHT = 54, PIXELS = WIDTH * HEIGHT };

#define FLY "terralut render dem.tif --size 96x54 --path path.csv "
#define HEADER "frame,x,y,z,heading,pitch\n"

static double level_m(double east_m, double north_m)
{
    (void)east_m, (void)north_m;
    return 100;
}

/* From north to south through the middle, one cell wide. */
static double wall_m(double east_m, double north_m)
{
    (void)north_m;
    return fabs(east_m - 1000) < 5 ? 600 : 100;
}

static double slope_m(double east_m, double north_m)
{
    return 100 + 0.2 * (east_m - 1000) + 0.1 * (north_m + 1000);
}

static void begin(ground_shape *shape, const char *path)
{
    ground_save(ground_of(SIDE, SIDE, 10, shape), "dem.tif", 46);
    scratch_file("path.csv", path);
}

static double truth(int frame, const char *column)
{
    const char *cell = run("awk -F, 'NR == 1 { for (i = 1; i <= NF; i++) at[$i] = i } "
                           "NR == %d { print $at[\"%s\"] }' truth.csv",
                           frame + 2, column)
                           ->out;
    char *end = NULL;
    const double value = strtod(cell, &end);
    ck_assert_msg(end > cell && *end == '\n', "no %s for frame %d", column, frame);
    return value;
}

START_TEST(a_flight_meets_its_keys_and_turns_the_short_way)
{
    begin(level_m, "frame,x,y,z,heading,pitch,roll,fov\n0,-500,0,300,350,-10,0,50\n"
                   "2,0,100,400,10,-20,5,40\n6,500,-300,400,90,-5,0,60\n");
    assert_runs(FLY "--program depth --float -o f%%d.tif --truth truth.csv");
    assert_runs("terralut render dem.tif --size 96x54 --camera 0,100,400 --heading 10 --pitch -20 "
                "--roll 5 --fov 40 --program depth --float -o one.tif && cmp one.tif f2.tif");
    ck_assert_str_eq(run("ls f?.tif | wc -l")->out, "7\n");
    ck_assert_double_lt(fabs(remainder(truth(1, "heading"), 360)), 10);
    ck_assert_double_eq(truth(4, "z"), 400);
    ck_assert_double_eq_tol(truth(6, "x"), 500, 1e-3);
    assert_runs("cp truth.csv path.csv; " FLY "--program depth --float -o g%%d.tif");
    assert_runs("cmp g3.tif f3.tif");
}
END_TEST

/* Straight lines would turn this corner in one frame, by a step of 14 m. */
START_TEST(a_corner_is_rounded)
{
    begin(level_m, HEADER "0,-500,0,300,90,0\n1,0,0,300,90,0\n2,0,500,300,90,0\n");
    assert_runs(FLY "--size 2x2 --program depth --frames 101 -o f.y4m --truth truth.csv");
    const char *jerk = run("awk -F, 'NR > 3 { a = ($10 - 2 * x + xx) ^ 2 + ($11 - 2 * y + yy) ^ 2; "
                           "if (a > most) most = a } { xx = x; x = $10; yy = y; y = $11 } "
                           "END { print sqrt(most) }' truth.csv")
                           ->out;
    ck_assert_double_eq_tol(strtod(jerk, NULL), 0.5, 0.5);
}
END_TEST

static const char *const BAD_PATHS[][2] = {
    { HEADER "0,-500,0,300,0,0\n9,-400,0,99,0,0\n", "path.csv:3: row 2: the camera is under" },
    { HEADER "0,-900,0,300,0,0\n1,-500,0,590,0,0\n2,503,0,590,0,0\n", "row 2: the camera goes" },
    { HEADER "0,-500,0,300,0,0\n0,-400,0,300,0,0\n", "row 2: its frame does not come after" },
    { HEADER "0,-500,0,300,0,100\n", "pitch is 100" },
    { HEADER "0,-500,0,,0,0\n", "path.csv:2" },
    { HEADER "0,5e6,0,300,0,0\n", "outside the terrain" },
    { HEADER, "no poses" },
    { "0,-500,0,300,0,0\n", "no header" },
    { "frame,x,y,z (ft),heading,pitch\n0,0,0,9000,0,0\n", "z (ft)" },
    { "time,x,y,z,heading,pitch\n21/06/2026 12:00,0,0,900,0,0\n", "as a time" },
    { "<gpx version=\"1.1\"><trk><trkseg><trkpt lat=\"46\" lon=\"0.005\"><ele>50</ele></trkpt>"
      "</trkseg></trk></gpx>",
      "point 1: the camera is under" },
    { "<gpx version=\"1.1\"><trk><trkseg><trkpt lat=\"46\" lon=\"0.005\"/><trkpt", "path.csv" },
};

START_TEST(a_bad_path_is_refused_before_any_frame)
{
    begin(wall_m, BAD_PATHS[_i][0]);
    const struct outcome *outcome = run(FLY "-o f%%d.png");
    ck_assert_int_eq(outcome->status, 1);
    assert_contains(outcome->err, BAD_PATHS[_i][1]);
    ck_assert_str_eq(run("ls")->out, "dem.tif\npath.csv\n");
}
END_TEST

/* Solar noon of the equinox, at which the sun stands 90 degrees less the latitude. */
START_TEST(the_sun_follows_the_times)
{
    begin(level_m, "time;x;y;z;heading;pitch\n2026-03-20T11:07:30+01:00;0;0;300,5;0;-90\n"
                   "2026-03-20T15:07:30+01:00;100;0;300,5;0;-90\n");
    assert_runs(FLY "--program shade --float --frames 3 -o f%%d.tif --truth truth.csv");
    ck_assert_double_eq_tol(truth(1, "sun_azimuth"), 180, 0.1);
    ck_assert_double_eq_tol(scratch_band("f1.tif", 1, WIDTH, HEIGHT)[99], sin(radians(44)), 0.003);
    ck_assert_double_eq(truth(1, "z"), 300.5);
}
END_TEST

/* At 46 N, 0.005 degrees of longitude are 387.3 m. */
START_TEST(a_track_is_flown_facing_forward)
{
    begin(wall_m, "<?xml version=\"1.0\"?>\n<gpx version=\"1.1\"><trk><trkseg>"
                  "<trkpt lat=\"46\" lon=\"0.005\"><ele>700</ele><time>2026-03-20T12:00:00Z</time>"
                  "</trkpt><trkpt lat=\"46\" lon=\"-0.005\"><ele>900</ele>"
                  "<time>2026-03-20T14:10:00+02:00</time></trkpt></trkseg></trk></gpx>");
    assert_runs(FLY "--frames 3 --program depth -o f.y4m --truth truth.csv");
    ck_assert_double_eq_tol(truth(0, "x"), 387.3, 0.1);
    ck_assert_double_eq_tol(truth(1, "heading"), 270, 0.01);
    ck_assert_double_eq(truth(1, "z"), 800);
    assert_contains(run("cat truth.csv")->out, "\n1,2026-03-20T12:05:00Z,");
    assert_runs(FLY "--frames 3 --program depth --above 40 -o f.y4m --truth truth.csv");
    ck_assert_double_eq(truth(0, "z"), 140);
    ck_assert_double_eq_tol(truth(1, "z"), 630, 10.1);
}
END_TEST

static double marked_m(double east_m, double north_m)
{
    return hypot(east_m - 1200, north_m + 700) < 1 ? 1 : 0;
}

/* A pinhole model from the table's columns alone, as docs/flights.md gives it. */
static void project(int frame, double x, double y, double z_m, double *across, double *down)
{
    const double dx = x - truth(frame, "x"), dy = y - truth(frame, "y");
    const double radius_m = truth(frame, "radius"), scale = 1 + z_m / radius_m;
    const double east = scale * (dx * truth(frame, "east_per_x") + dy * truth(frame, "east_per_y"));
    const double north =
        scale * (dx * truth(frame, "north_per_x") + dy * truth(frame, "north_per_y"));
    const double up = z_m - truth(frame, "z") - (east * east + north * north) / (2 * radius_m);
    const double h = radians(truth(frame, "camera_heading")),
                 p = radians(truth(frame, "camera_pitch"));
    const double r = radians(truth(frame, "camera_roll"));
    const double side = east * cos(h) - north * sin(h), level = east * sin(h) + north * cos(h);
    const double ahead = level * cos(p) + up * sin(p), over = up * cos(p) - level * sin(p);
    *across = truth(frame, "cx") + truth(frame, "fx") * (side * cos(r) - over * sin(r)) / ahead;
    *down = truth(frame, "cy") - truth(frame, "fy") * (side * sin(r) + over * cos(r)) / ahead;
}

static const char *const MARKED_FLIGHTS[] = {
    "--path path.csv",
    "--path path.csv --jitter 3 --jitter-roll 4",
    "--path path.csv --jitter 3 --region 10,3,72,48 --output-size 96x54",
    "--camera -700,-600,1400 --heading 48 --pitch -44 --roll 9 --fov 8 --jitter 3 --jitter-roll 4",
};

/* One cell is marked, and its centroid in the frame is measured. */
START_TEST(the_truth_projects_a_point_within_a_tenth_of_a_pixel)
{
    begin(slope_m, "frame,x,y,z,heading,pitch,roll,fov\n0,-900,-500,1500,53,-44,-20,8\n"
                   "1,-700,-600,1400,46,-44.5,9,7\n");
    ground_save(ground_of(SIDE, SIDE, 10, marked_m), "mark.tif", 46);
    scratch_file("mark.lut", "paints sky\npass display = a(temperature: max(x - 300, 0))\n");
    assert_runs("gdal_translate -q -scale 0 1 300 301 mark.tif kelvin.tif");
    assert_runs("terralut render dem.tif --temperature kelvin.tif --program mark.lut --size 96x54 "
                "--frames 2 --full-scale 1 --float %s -o f%%d.tif --truth truth.csv",
                MARKED_FLIGHTS[_i]);
    const float *light = scratch_band("f1.tif", 1, WIDTH, HEIGHT);
    double sum = 0, x = 0, y = 0, across = 0, down = 0;
    for (int row = 0; row < HEIGHT; row++)
        for (int column = 0; column < WIDTH; column++, light++) {
            const double weight = fmax(*light - 0.01, 0);
            sum += weight;
            x += weight * (column + 0.5);
            y += weight * (row + 0.5);
        }
    project(1, 200, 300, slope_m(1200, -700), &across, &down);
    ck_assert_double_lt(hypot(x / sum - across, y / sum - down), 0.1);
}
END_TEST

/* Jitter means the same in a flight as in a still: the scene moves by shift_x and shift_y. */
START_TEST(jitter_turns_the_camera_and_the_depth_goes_with_it)
{
    begin(level_m, HEADER "0,0,0,300,30,-50\n1,0,0,300,30,-50\n");
    assert_runs(FLY "--fov 10 --jitter 2 -o f%%d.png --clean c%%d.png --depth d%%d.tif "
                    "--truth truth.csv && cmp c0.png c1.png && ! cmp d0.tif d1.tif");
    double across = 0, down = 0;
    const double out_m = 200 / tan(radians(50));
    project(1, out_m * sin(radians(30)), out_m * cos(radians(30)), 100, &across, &down);
    ck_assert_double_eq_tol(across, WIDTH / 2.0 + truth(1, "shift_x"), 0.03);
    ck_assert_double_eq_tol(down, HEIGHT / 2.0 + truth(1, "shift_y"), 0.03);
    const float *middle = scratch_band("d1.tif", 1, WIDTH, HEIGHT) + PIXELS / 2 + WIDTH / 2;
    ck_assert_double_eq_tol((middle[0] + middle[-1 - WIDTH]) / 2,
                            200 / sin(radians(-truth(1, "pitch"))), 0.05);
}
END_TEST

START_TEST(patterns_stay_and_noise_is_new)
{
    begin(level_m, HEADER "0,0,0,300,0,-90\n1,100,50,400,70,-90\n");
    assert_runs(FLY "--program shade --fixed-gain 0.1 --dead-pixels 0.01 --jitter 2 -o p%%d.png");
    assert_runs(FLY "--program shade --shot-noise --full-well 100 -o n%%d.png");
    assert_runs("cmp p0.png p1.png && ! cmp n0.png n1.png");
}
END_TEST

/* Clear air and matt ground look the same from every side. */
START_TEST(the_exposure_is_that_of_the_first_frame)
{
    begin(level_m, HEADER "0,0,0,110,45,-30\n1,0,0,110,225,-30\n");
    assert_runs(FLY "--visibility 300 -o f%%d.png");
    assert_runs("for h in 45 225; do terralut render dem.tif --size 96x54 --visibility 300 "
                "--camera 0,0,110 --heading $h --pitch -30 -o s$h.png; done; cmp s45.png f0.png");
    const int middle = PIXELS / 2 + WIDTH / 2;
    const double first = scratch_band("f0.png", 2, WIDTH, HEIGHT)[middle];
    ck_assert_double_eq_tol(scratch_band("f1.png", 2, WIDTH, HEIGHT)[middle], first, 1.5);
    ck_assert_double_gt(fabs(scratch_band("s225.png", 2, WIDTH, HEIGHT)[middle] - first), 5);
}
END_TEST

START_TEST(a_whole_panorama_says_so)
{
    begin(level_m, "");
    assert_runs("view='terralut render dem.tif --camera 0,0 --heading 70 --panorama --size 96x24'; "
                "$view -o p.jpg && $view -o p.png && $view --region 0,0,48,12 -o part.jpg");
    const char *const names[] = { "p.jpg", "p.png" };
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        const char *xmp = run("gdalinfo -mdd xml:XMP %s", names[i])->out;
        assert_contains(xmp, "<GPano:ProjectionType>equirectangular<");
        assert_contains(xmp, "<GPano:PoseHeadingDegrees>70.0");
        assert_contains(xmp, "<GPano:FullPanoHeightPixels>48<");
        assert_contains(xmp, "<GPano:CroppedAreaTopPixels>12<");
    }
    assert_runs("! grep -q GPano part.jpg");
}
END_TEST

START_TEST(the_path_is_never_overwritten)
{
    begin(level_m, HEADER "0,0,0,300,0,0\n");
    ck_assert_int_ne(run(FLY "-o f.y4m --truth ./path.csv")->status, 0);
    ck_assert_int_ne(run(FLY "--frames 2 -o f%%d.tif --depth f%%01d.tif")->status, 0);
    ck_assert_str_eq(run("ls; cat path.csv")->out, "dem.tif\npath.csv\n" HEADER "0,0,0,300,0,0\n");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_flight_meets_its_keys_and_turns_the_short_way);
    tcase_add_test(tests, a_corner_is_rounded);
    tcase_add_loop_test(tests, a_bad_path_is_refused_before_any_frame, 0, COUNT_OF(BAD_PATHS));
    tcase_add_test(tests, the_sun_follows_the_times);
    tcase_add_test(tests, a_track_is_flown_facing_forward);
    tcase_add_loop_test(tests, the_truth_projects_a_point_within_a_tenth_of_a_pixel, 0,
                        COUNT_OF(MARKED_FLIGHTS));
    tcase_add_test(tests, jitter_turns_the_camera_and_the_depth_goes_with_it);
    tcase_add_test(tests, patterns_stay_and_noise_is_new);
    tcase_add_test(tests, the_exposure_is_that_of_the_first_frame);
    tcase_add_test(tests, a_whole_panorama_says_so);
    tcase_add_test(tests, the_path_is_never_overwritten);
}
