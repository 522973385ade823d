#include <stdlib.h>

#include "base/maths.h"
#include "optics/sun/position.h"
#include "support/suite.h"
#include "time/instant.h"

enum { NOON_S = 1718971200 }; /* 2024-06-21T12:00Z, by date(1) */

static struct instant parsed(const char *text, const char *zone)
{
    struct instant instant;
    struct error error;
    assert_ok(instant_parse(text, zone, &instant, &error), error);
    return instant;
}

static const char *const NOONS[][2] = {
    { "2024-06-21T12:00Z" },
    { "2024-06-21t12:00:00.000z" },
    { " 2024-06-21 14:00 +02:00\r\n" },
    { "20240621T0500-0700" },
    { "2024-6-21 5:00\u221207" },
    { "2024-06-21T17:45+05:45" },
    { "2024-06-21 12:00:00 UTC" },
    { "2024-06-21 14:00 UTC+2" },
    { "2024-06-21T24:00+12" },
    { "2024-06-21T14:00", "Europe/Zurich" },
    { "2024-06-21T22:00", "Australia/Sydney" },
    { "2024-06-22T02:00", "Pacific/Kiritimati" },
    { "2024-06-21T09:30", "-02:30" },
    { "2024-06-21T12:00", "UTC" },
    { "2024-06-21T12:00Z", "Asia/Tokyo" },
};

START_TEST(every_spelling_is_the_same_moment)
{
    const struct instant instant = parsed(NOONS[_i][0], NOONS[_i][1]);
    ck_assert_double_eq(instant.unix_s, NOON_S);
    ck_assert(!instant.zone_assumed && !instant.date_only);
}
END_TEST

START_TEST(what_was_left_out_is_known)
{
    ck_assert(parsed("2024-06-21T12:00", NULL).zone_assumed);
    ck_assert_double_eq(parsed("2024-06-21T12:00", NULL).unix_s, NOON_S);
    ck_assert(parsed("2024-06-21", "Europe/Zurich").date_only);
    ck_assert_double_eq(parsed("2024-06-21", "Europe/Zurich").unix_s, NOON_S - 14 * 3600);
    ck_assert_double_eq_tol(parsed("2024-06-21T12:00:00,25Z", NULL).unix_s, NOON_S + 0.25, 1e-6);
}
END_TEST

static const char *const WRITTEN[][3] = {
    { "2024-01-21T12:00", "Europe/Zurich", "2024-01-21T12:00:00+01:00" },
    { "2050-07-01T12:00", "Europe/Zurich", "2050-07-01T12:00:00+02:00" },
    { "1975-07-01T12:00", "Europe/Zurich", "1975-07-01T12:00:00+01:00" },
    { "2024-01-21T12:00", "Europe/Dublin", "2024-01-21T12:00:00Z" },
    { "2050-07-01T12:00", "Europe/Dublin", "2050-07-01T12:00:00+01:00" },
    { "2050-12-01T12:00", "Europe/Dublin", "2050-12-01T12:00:00Z" },
    { "2050-03-27T00:59Z", "Europe/Dublin", "2050-03-27T00:59:00Z" },
    { "2050-03-27T01:00Z", "Europe/Dublin", "2050-03-27T02:00:00+01:00" },
    { "2050-10-30T00:59Z", "Europe/Dublin", "2050-10-30T01:59:00+01:00" },
    { "2050-10-30T01:00Z", "Europe/Dublin", "2050-10-30T01:00:00Z" },
    { "3100-07-01T12:00", "Europe/Zurich", "3100-07-01T12:00:00+02:00" },
    { "2024-01-21T12:00", "Australia/Lord_Howe", "2024-01-21T12:00:00+11:00" },
    { "2024-06-21T12:00Z", "America/St_Johns", "2024-06-21T09:30:00-02:30" },
    { "2024-10-27T02:30+01:00", "Europe/Zurich", "2024-10-27T02:30:00+01:00" },
    /* Clocks jumped over this midnight. */
    { "2018-11-04", "America/Sao_Paulo", "2018-11-04T01:00:00-02:00" },
    { "2016-12-31T23:59:60Z", NULL, "2017-01-01T00:00:00Z" },
};

START_TEST(zones_follow_their_rules)
{
    char text[INSTANT_TEXT_BYTES];
    const struct instant instant = parsed(WRITTEN[_i][0], WRITTEN[_i][1]);
    instant_format(&instant, text);
    ck_assert_str_eq(text, WRITTEN[_i][2]);
}
END_TEST

START_TEST(an_old_name_needs_no_file_of_its_own)
{
    assert_runs("mkdir America && cp /usr/share/zoneinfo/America/Los_Angeles America");
    scratch_file("tzdata.zi", "L America/Denver US/Mountain\nL America/Los_Angeles US/Pacific\n");
    setenv("TZDIR", scratch_path("."), 1);
    ck_assert_double_eq(parsed("2024-06-21T05:00", "US/Pacific").unix_s, NOON_S);
}
END_TEST

START_TEST(the_process_keeps_its_own_zone)
{
    setenv("TZ", "Asia/Tokyo", 1);
    ck_assert_double_eq(parsed("2024-06-21T14:00", "Europe/Zurich").unix_s, NOON_S);
    ck_assert_double_eq(parsed("2024-06-21T12:00", NULL).unix_s, NOON_S);
    ck_assert_pstr_eq(getenv("TZ"), "Asia/Tokyo");
}
END_TEST

static const char *const REFUSED[][3] = {
    { "", NULL, "cannot read" },
    { "01/02/2024 12:00", NULL, "Write it as" },
    { "2024-06-21 2:30 pm", NULL, "cannot read" },
    { "2024-06-21T12:00+25:00", NULL, "cannot read" },
    { "2023-02-29T12:00Z", NULL, "not on the calendar" },
    { "2024-21-06", NULL, "year, month, day" },
    { "2024-06-21T24:01Z", NULL, "not on the calendar" },
    { "2024-03-31T02:30", "Europe/Zurich", "never happened" },
    { "2024-10-27T02:30", "Europe/Zurich", "+02:00 for the first, or +01:00" },
    { "2024-06-21T12:00", "Europe/Zurch", "Did you mean Europe/Zurich?" },
    { "2024-06-21T12:00", "new york", "Did you mean America/New_York?" },
    { "2024-06-21T12:00Z", "CEST2", "unknown time zone" },
    { "2024-06-21T12:00", "Europe", "unknown time zone" },
    { "2024-06-21T12:00", "leapseconds", "unknown time zone" },
    { "2024-06-21T12:00", "../zoneinfo/UTC", "unknown time zone" },
    { "2024-06-21T12:00", "", "unknown time zone" },
};

START_TEST(bad_times_say_why)
{
    struct instant instant;
    struct error error;
    ck_assert(!instant_parse(REFUSED[_i][0], REFUSED[_i][1], &instant, &error));
    assert_contains(error.message, REFUSED[_i][2]);
}
END_TEST

static const struct {
    const char *text, *zone;
    double longitude_deg, noon_h; /* from NOON_S */
} MEANT[] = {
    { "2024-06-21T00:30", "Europe/Madrid", -3.7, 0.25 }, /* still the 20th by the sun */
    { "2024-06-20T22:00Z", NULL, 151.2, -10.1 },
    { "2024-06-21", NULL, 179, -11.9 },
    { "2024-06-21", NULL, -179, 11.9 },
    { "2024-06-21", "Pacific/Kiritimati", -157.4, -13.5 },
};

START_TEST(an_instant_means_its_local_day)
{
    const struct instant instant = parsed(MEANT[_i].text, MEANT[_i].zone);
    ck_assert_double_eq_tol((instant_solar_noon(&instant, MEANT[_i].longitude_deg) - NOON_S) / 3600,
                            MEANT[_i].noon_h, 0.1);
}
END_TEST

START_TEST(spans_need_a_unit)
{
    struct error error;
    double span_s = 0;
    ck_assert(duration_parse("10m", &span_s, &error) && span_s == 600);
    ck_assert(duration_parse("0.5 H", &span_s, &error) && span_s == 1800);
    ck_assert(duration_parse("7d", &span_s, &error) && span_s == 604800);
    const char *const bad[] = { "10", "0m", "-1h", "1e308d", "m", "1 month" };
    for (size_t i = 0; i < COUNT_OF(bad); i++)
        ck_assert_msg(!duration_parse(bad[i], &span_s, &error), "%s", bad[i]);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_spelling_is_the_same_moment, 0, COUNT_OF(NOONS));
    tcase_add_test(tests, what_was_left_out_is_known);
    tcase_add_loop_test(tests, zones_follow_their_rules, 0, COUNT_OF(WRITTEN));
    tcase_add_test(tests, an_old_name_needs_no_file_of_its_own);
    tcase_add_test(tests, the_process_keeps_its_own_zone);
    tcase_add_loop_test(tests, bad_times_say_why, 0, COUNT_OF(REFUSED));
    tcase_add_loop_test(tests, an_instant_means_its_local_day, 0, COUNT_OF(MEANT));
    tcase_add_test(tests, spans_need_a_unit);
}
