#include "base/maths.h"
#include "optics/sun/sunny_intervals.h"
#include "support/suite.h"
#include "time/instant.h"

static double moment(const char *text)
{
    struct instant instant;
    struct error error;
    assert_ok(instant_parse(text, NULL, &instant, &error), error);
    return instant.unix_s;
}

static const struct {
    double latitude_deg, longitude_deg;
    const char *time;
    double azimuth_deg, true_elevation_deg;
} PLACES[] = {
    /* The worked example of NREL's Solar Position Algorithm (Reda and Andreas). */
    { 39.742476, -105.1786, "2003-10-17T12:30:30-07:00", 194.34024, 39.872046 },
    /* From PyEphem 4.1.4, whose VSOP87 shares nothing with ERFA. */
    { 46.8, 9.83, "1981-03-20T07:15:00Z", 110.2333, 17.7796 },
    { -0.18, -78.47, "1999-12-31T21:00:00Z", 242.8335, 31.2326 },
    { -77.85, 166.67, "2016-12-31T12:00:00Z", 193.2414, 11.2288 },
    { 35.36, 138.73, "2024-02-29T23:30:00Z", 120.5840, 25.0902 },
    { 27.99, 86.93, "1953-05-29T02:00:00Z", 81.5833, 33.5949 },
    { 51.48, 0, "1900-06-01T16:00:00Z", 261.4073, 35.2448 },
    { -33.7, 24.4, "2015-09-23T22:00:00Z", 186.5763, -55.9043 },
    /* Past the end of ERFA's table of leap seconds. */
    { -16.8, 179.99, "2027-01-01T03:00:00Z", 254.0178, 48.1544 },
    { 19.82, -155.47, "2030-09-01T02:00:00Z", 265.8123, 36.1252 },
};

START_TEST(the_sun_is_within_a_thousandth_of_a_degree)
{
    const struct sun sun =
        sun_at(PLACES[_i].latitude_deg, PLACES[_i].longitude_deg, moment(PLACES[_i].time));
    ck_assert_double_eq_tol(sun.azimuth_deg, PLACES[_i].azimuth_deg, 0.001);
    ck_assert_double_eq_tol(sun.true_elevation_deg, PLACES[_i].true_elevation_deg, 0.001);
}
END_TEST

START_TEST(distance_and_refraction_match_nrels_example)
{
    const struct sun sun = sun_at(39.742476, -105.1786, moment(PLACES[0].time));
    ck_assert_double_eq_tol(sun.distance_au, 0.9965423, 2e-6);
    /* Its 0.016332 degrees are for 820 hPa and 11 C. */
    ck_assert_double_eq_tol(sun.elevation_deg - sun.true_elevation_deg,
                            0.016332 * 1010 / 820 * 284 / 283, 1e-4);
}
END_TEST

/* Bennett's formula (1982) is a separate fit, which starts from the apparent elevation. */
START_TEST(refraction_holds_down_to_the_horizon_and_never_jumps)
{
    const double noon_s = moment("2024-03-20T12:00Z");
    double last_deg = 90;
    for (int second = 600; second < 8 * 3600; second += 10) {
        const struct sun sun = sun_at(20, 0, noon_s + second);
        const double seen_deg = sun.elevation_deg;
        if (seen_deg >= 0)
            ck_assert_double_eq_tol(seen_deg - sun.true_elevation_deg,
                                    1 / tan(radians(seen_deg + 7.31 / (seen_deg + 4.4))) / 60,
                                    0.002);
        ck_assert(seen_deg < last_deg && (second == 600 || last_deg - seen_deg < 0.05));
        last_deg = seen_deg;
    }
}
END_TEST

START_TEST(a_solar_day_follows_the_ephemeris)
{
    const struct solar_day day = solar_day_near(PLACES[_i].longitude_deg, moment(PLACES[_i].time));
    for (int hour = -12; hour <= 12; hour++) {
        const double unix_s = day.noon_s + hour * 3600;
        const struct sun quick = solar_day_sun(&day, PLACES[_i].latitude_deg, unix_s);
        const struct sun exact = sun_at(PLACES[_i].latitude_deg, day.longitude_deg, unix_s);
        ck_assert_double_eq_tol(quick.elevation_deg, exact.elevation_deg, 5e-4);
        ck_assert_double_eq_tol(remainder(quick.azimuth_deg - exact.azimuth_deg, 360), 0, 1e-3);
    }
}
END_TEST

/* From PyEphem, with the sun's centre 50' below level. */
static const struct {
    double latitude_deg, longitude_deg;
    const char *rise, *noon, *set;
} DAYS[] = {
    { 39.742476, -105.1786, "2003-10-17T13:12:44Z", "2003-10-17T18:46:05Z",
      "2003-10-18T00:18:51Z" },
    { 46.8, 9.83, "2024-12-21T07:02:55Z", "2024-12-21T11:18:57Z", "2024-12-21T15:35:00Z" },
    { -33.87, 151.21, "2023-06-20T20:59:55Z", "2023-06-21T01:56:51Z", "2023-06-21T06:53:46Z" },
    { 64.15, -21.94, "2024-06-21T02:55:12Z", "2024-06-21T13:29:42Z", "2024-06-22T00:04:04Z" },
};

START_TEST(sunrise_noon_and_sunset_are_within_two_seconds)
{
    const struct solar_day day = solar_day_near(DAYS[_i].longitude_deg, moment(DAYS[_i].rise));
    struct sunny_intervals intervals;
    sunny_intervals_find(&day, DAYS[_i].latitude_deg, NULL, &intervals);
    ck_assert_int_eq(intervals.count, 1);
    ck_assert_double_eq_tol(day.noon_s, moment(DAYS[_i].noon), 2);
    ck_assert_double_eq_tol(sunny_intervals_first_rise_s(&intervals), moment(DAYS[_i].rise), 2);
    ck_assert_double_eq_tol(sunny_intervals_last_set_s(&intervals), moment(DAYS[_i].set), 2);
}
END_TEST

START_TEST(polar_days_and_nights_have_no_sunrise)
{
    const struct solar_day day = solar_day_near(15.65, moment("2023-06-21T12:00Z"));
    struct sunny_intervals intervals;
    sunny_intervals_find(&day, _i ? 78.22 : -78.22, NULL, &intervals);
    ck_assert_double_eq_tol(sunny_intervals_hours(&intervals), _i ? 24 : 0, 1e-6);
    ck_assert(isnan(sunny_intervals_first_rise_s(&intervals)) &&
              isnan(sunny_intervals_last_set_s(&intervals)));
}
END_TEST

/* At the pole the sun circles at 15 degrees an hour. */
START_TEST(a_tower_splits_the_day)
{
    static struct skyline skyline;
    for (int i = 0; i < SKYLINE_AZIMUTHS; i++)
        skyline.elevation_deg[i] = i >= SKYLINE_AZIMUTHS / 4 && i < SKYLINE_AZIMUTHS / 2 ? 47 : 0;
    const struct solar_day day = solar_day_near(0, moment("2023-06-21T12:00Z"));
    struct sunny_intervals intervals;
    sunny_intervals_find(&day, 89.999, &skyline, &intervals);
    ck_assert_int_eq(intervals.count, 2);
    ck_assert_double_eq_tol(sunny_intervals_hours(&intervals), 18, 0.01);
    ck_assert_double_eq_tol(sunny_intervals_last_set_s(&intervals), day.noon_s - 6 * 3600, 30);
    ck_assert_double_eq_tol(sunny_intervals_first_rise_s(&intervals), day.noon_s, 30);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_sun_is_within_a_thousandth_of_a_degree, 0, COUNT_OF(PLACES));
    tcase_add_test(tests, distance_and_refraction_match_nrels_example);
    tcase_add_test(tests, refraction_holds_down_to_the_horizon_and_never_jumps);
    tcase_add_loop_test(tests, a_solar_day_follows_the_ephemeris, 0, COUNT_OF(PLACES));
    tcase_add_loop_test(tests, sunrise_noon_and_sunset_are_within_two_seconds, 0, COUNT_OF(DAYS));
    tcase_add_loop_test(tests, polar_days_and_nights_have_no_sunrise, 0, 2);
    tcase_add_test(tests, a_tower_splits_the_day);
}
