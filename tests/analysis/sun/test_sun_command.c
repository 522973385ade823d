#include <json.h>
#include <stdio.h>

#include "support/grounds.h"
#include "support/suite.h"
#include "time/instant.h"

/* A value of the last reply, by its JSON pointer. Null reads as "null". */
static const char *field(const char *path)
{
    static char text[64];
    json_object *root = json_object_from_file(scratch_path("reply.json")), *value = NULL;
    ck_assert_msg(root && json_pointer_get(root, path, &value) == 0, "no %s", path);
    snprintf(text, sizeof text, "%s", value ? json_object_get_string(value) : "null");
    json_object_put(root);
    return text;
}

static double number(const char *path)
{
    return strtod(field(path), NULL);
}

static double moment_s(const char *path)
{
    struct instant instant;
    struct error error;
    assert_ok(instant_parse(field(path), NULL, &instant, &error), error);
    return instant.unix_s;
}

#define ask(...) assert_runs("terralut sun --json >reply.json " __VA_ARGS__)

static const struct {
    const char *words;
    double azimuth_deg, true_elevation_deg;
} SUNS[] = {
    { "--at 39.742476,-105.1786 --time 2003-10-17T12:30:30-07:00", 194.3402, 39.8720 },
    { "--at 59.91,10.75 --time 2020-05-24T12:00+02:00", 153.28, 48.83 },
    { "--at 59.91,10.75 --time 2020-05-24T12:00 --zone Europe/Oslo", 153.28, 48.83 },
    { "--at -33.87,151.21 --time 2023-06-21T02:00Z", 359.14, 32.69 },
    { "--at 78.22,15.65 --time 2023-06-21T23:00Z", 0.17, 11.66 },
    { "--at 19.82,204.53 --time 2030-09-01T02:00Z", 265.8123, 36.1252 },
};

START_TEST(the_json_has_the_suns_place)
{
    ask("%s", SUNS[_i].words);
    ck_assert_double_eq_tol(number("/azimuth"), SUNS[_i].azimuth_deg, 0.005);
    ck_assert_double_eq_tol(number("/true_elevation"), SUNS[_i].true_elevation_deg, 0.005);
    /* The textbook's 58 seconds of arc, times the tangent of the zenith angle. */
    ck_assert_double_eq_tol(number("/elevation") - number("/true_elevation"),
                            58.0 / 3600 / tan(radians(SUNS[_i].true_elevation_deg)), 0.002);
}
END_TEST

START_TEST(sunrise_and_sunset_are_on_the_callers_clock)
{
    ask("--at 46.8,9.83 --time 2024-12-21 --zone Europe/Zurich");
    assert_contains(field("/sunrise"), "2024-12-21T08:02:5");
    assert_contains(field("/time"), "2024-12-21T12:18:5");
    assert_contains(field("/sunset"), "+01:00");
    ck_assert_double_eq_tol(number("/hours"), 8.535, 0.002);
    /* The clocks went forward between this time and the sunrise. */
    ask("--at 46.8,9.83 --time 2024-03-31T01:00 --zone Europe/Zurich");
    assert_contains(field("/time"), "+01:00");
    assert_contains(field("/sunrise"), "+02:00");
    assert_contains(run("terralut sun --at 64.15,-21.94 --time 2024-06-21T12:00Z")->out,
                    "on 2024-06-22");
}
END_TEST

START_TEST(polar_days_are_put_in_words)
{
    assert_contains(run("terralut sun --at 78.22,15.65 --time 2023-06-21T23:00Z")->out,
                    "the sun does not set");
    assert_contains(run("terralut sun --at 90,0 --time 2023-12-21T12:00Z")->out,
                    "the sun does not rise");
    ask("--at 78.22,15.65 --time 2023-06-21T23:00Z");
    ck_assert_str_eq(field("/sunset"), "null");
    ck_assert_double_eq(number("/hours"), 24);
}
END_TEST

START_TEST(a_time_with_no_zone_says_which_was_used)
{
    const struct outcome *outcome =
        run("TZ=Asia/Tokyo terralut sun --at 0,0 --time 2024-06-21T12:00");
    ck_assert_int_eq(outcome->status, 0);
    assert_contains(outcome->err, "read as UTC");
    assert_contains(outcome->out, "12:00:00 UTC\n");
}
END_TEST

/* A wall 1,000 m high stands 3 km east of the middle, and one of 500 m as far west. */
static double valley_m(double east_m, double north_m)
{
    (void)north_m;
    return east_m >= 7000 ? 1000 : east_m <= 1000 ? 500 : 0;
}

/* At the equator on an equinox, the sun climbs straight up at 15 degrees an hour. Its upper limb,
 * with refraction, meets a crest while the centre is still below. */
static double hidden_s(double height_m, double distance_m)
{
    const double crest_deg = degrees(atan(height_m / distance_m - distance_m / 2 / EARTH_RADIUS_M));
    return (crest_deg - 0.2665 - 58.0 / 3600 / tan(radians(crest_deg))) * 240;
}

static const struct {
    const char *words;
    double east_m, eye_m;
} SPOTS[] = {
    { "valley.tif", 0, 0 },
    { "valley.tif --at 0,0.009", 1001.9, 0 },
    { "valley.tif --at 0,0 --above-ground 200", 0, 200 },
    { "valley.tif --at 0,0 --extent -505,-255,505,255", 0, 0 },
    { "crop.tif --at 0,0", 0, 0 },
    { "bare.tif --at 0,0 --cell-size 10", 0, 0 },
};

START_TEST(the_sun_rises_late_and_sets_early_in_a_valley)
{
    ground_save(ground_of(801, 101, 10, valley_m), "valley.tif", 0);
    if (strstr(SPOTS[_i].words, "crop"))
        assert_runs("terralut prepare valley.tif --extent -505,-255,505,255 -o crop.tif");
    if (strstr(SPOTS[_i].words, "bare"))
        assert_runs(
            "gdal_translate -q -co PROFILE=BASELINE valley.tif bare.tif && rm -f bare.tif.*");
    ask("%s --time 2024-03-20T06:30Z", SPOTS[_i].words);
    const double noon_s = moment_s("/noon"), east_m = SPOTS[_i].east_m, eye_m = SPOTS[_i].eye_m;
    ck_assert_double_eq_tol(moment_s("/terrain/sunrise"),
                            noon_s - 21600 + hidden_s(1000 - eye_m, 3000 - east_m), 15);
    ck_assert_double_eq_tol(moment_s("/terrain/sunset"),
                            noon_s + 21600 - hidden_s(500 - eye_m, 3000 + east_m), 15);
    ck_assert_str_eq(field("/terrain/sunlit"), "false");
    ck_assert_double_eq(number("/terrain/altitude"), eye_m);
}
END_TEST

static double spire_m(double east_m, double north_m)
{
    return fmax(0, 600 - 6 * hypot(east_m - 600, north_m + 1100));
}

START_TEST(a_spire_hides_the_noon_sun_and_shows_in_the_chart)
{
    ground_save(ground_of(121, 121, 10, spire_m), "spire.tif", 46);
    ask("spire.tif --time 2024-12-21 -o chart.png");
    const double noon_s = moment_s("/noon"), before_s = noon_s - moment_s("/terrain/spells/0/to");
    ck_assert(before_s > 900 && before_s < 2400);
    ck_assert_double_eq_tol(moment_s("/terrain/spells/1/from") - noon_s, before_s, 5);
    ck_assert_double_eq_tol(number("/terrain/skyline"), degrees(atan(600.0 / 500)), 0.1);
    assert_contains(run("terralut sun spire.tif --time 2024-12-21")->out, "hidden          11:");

    /* South is in the middle. At 30 degrees it has grey rock, and the east has blue sky. */
    const float *blue = scratch_band("chart.png", 3, 1600, 800);
    const float *red = scratch_band("chart.png", 1, 1600, 800);
    const size_t south = cell_index(817, 445, 1600), east = cell_index(400, 445, 1600);
    ck_assert_float_lt(blue[south] - red[south], 60);
    ck_assert_float_gt(blue[east] - red[east], 80);
}
END_TEST

static const struct {
    const char *words, *message;
    int status;
} REFUSED[] = {
    { "--time 2024-06-21", "needs a place", 2 },
    { "--at 105,39", "latitude from -90 to 90", 2 },
    { "--at 46,9 --time yesterday", "cannot read", 2 },
    { "--at 46,9 --zone Zurich", "Europe/Zurich?", 2 },
    { "--at 46,9 --above-ground 3", "needs a terrain", 2 },
    { "hill.tif --at 0,46", "latitude first", 1 },
    { "hill.tif", "no height at", 1 },
    { "hill.tif --at 46.0005,0 -o hill.tif", "hill.tif", 1 },
    { "hill.tif --crs IAU_2015:30110", "not on the Earth", 1 },
};

START_TEST(bad_requests_say_why)
{
    struct ground *ground = ground_of(21, 21, 10, spire_m);
    ground->height_m[cell_index(10, 10, 21)] = NAN;
    ground_save(ground, "hill.tif", 46);
    const struct outcome *outcome = run("terralut sun %s", REFUSED[_i].words);
    assert_contains(outcome->err, REFUSED[_i].message);
    ck_assert_int_eq(outcome->status, REFUSED[_i].status);
    ck_assert_str_eq(outcome->out, "");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_json_has_the_suns_place, 0, COUNT_OF(SUNS));
    tcase_add_test(tests, sunrise_and_sunset_are_on_the_callers_clock);
    tcase_add_test(tests, polar_days_are_put_in_words);
    tcase_add_test(tests, a_time_with_no_zone_says_which_was_used);
    tcase_add_loop_test(tests, the_sun_rises_late_and_sets_early_in_a_valley, 0, COUNT_OF(SPOTS));
    tcase_add_test(tests, a_spire_hides_the_noon_sun_and_shows_in_the_chart);
    tcase_add_loop_test(tests, bad_requests_say_why, 0, COUNT_OF(REFUSED));
}
