#include <stdio.h>
#include <stdlib.h>

#include "base/rows.h"
#include "optics/sun/position.h"
#include "support/grounds.h"
#include "support/suite.h"

static struct rows table;

static const struct outcome *ask(const char *words)
{
    struct error error;
    const struct outcome *outcome = run("terralut insolation %s -o t.csv", words);
    ck_assert_msg(outcome->status == 0, "%.2000s", outcome->err);
    if (table.at)
        rows_free(&table);
    assert_ok(rows_read(scratch_path("t.csv"), 1 << 24, &table, &error), error);
    return outcome;
}

static double cell(int row, const char *column)
{
    double value = NAN;
    if (!rows_number(&table, row + 1, rows_find_column(&table, 0, column), &value, NULL))
        return NAN;
    return value;
}

static void make_plain(void)
{
    assert_runs("gdal_create -q -outsize 9 9 -ot Float32 -burn 250 -a_srs EPSG:4326 -a_ullr 7.99 "
                "45.01 8.01 44.99 p.tif");
}

#define SITE "p.tif --site 45N,8E "
#define PVGIS "--weather $TERRALUT_DATA/weather/pvgis_45n_8e"

START_TEST(level_ground_gets_a_typical_years_own_light)
{
    make_plain();
    ask(SITE "--per year --from 2023-01-01 --to 2023-12-31 " PVGIS ".epw");
    const double epw = cell(0, "global"), epw_direct = cell(0, "direct");
    ck_assert_double_eq_tol(epw, 1435900, 1500);
    ask(SITE "--per year --from 2031-01-01 --to 2031-12-31 " PVGIS ".csv");
    ck_assert_double_eq_tol(cell(0, "global"), epw, 200);
    ck_assert_double_eq_tol(cell(0, "direct"), epw_direct, 500);
    ck_assert_str_eq(ask(SITE "--per day --from 2024-02-28 --to 2024-03-01 " PVGIS ".epw")->err,
                     "");
    ck_assert_double_eq_tol(cell(1, "global") / cell(0, "global"), 1, 0.01);
    assert_runs("terralut insolation p.tif " PVGIS ".epw -o m.tif");
    ck_assert_double_eq_tol(scratch_band("m.tif", 2, 9, 9)[40], 1435900, 7000);
}
END_TEST

/* Hay, Davies, Klucher and Reindl's model, from the file's own three columns. */
static double transposed_wh_m2(double tilt_deg, double facing_deg)
{
    struct rows rows;
    struct error error;
    assert_ok(rows_read(data_path("weather/pvgis_45n_8e.epw"), 1 << 24, &rows, &error), error);
    const struct vector normal = direction_towards(facing_deg, 90 - tilt_deg);
    double sum = 0;
    for (int hour = 0; hour < 8760; hour++) {
        const int row = rows.count - 8760 + hour;
        const double global = strtod(rows_cell(&rows, row, 13), NULL);
        const double beam = strtod(rows_cell(&rows, row, 14), NULL);
        const double diffuse = strtod(rows_cell(&rows, row, 15), NULL);
        if (global <= 0)
            continue;
        const struct sun sun = sun_at(45, 8, 1672531200 + (hour + 0.1761) * 3600);
        const struct vector towards = direction_towards(sun.azimuth_deg, sun.elevation_deg);
        const double cosine = fmax(0, dot(normal, towards));
        const double index = beam * sun.distance_au * sun.distance_au / 1361;
        const double low =
            1 + sqrt(fmax(0, beam * towards.up) / global) * pow(sin(radians(tilt_deg / 2)), 3);
        sum += beam * cosine + diffuse * index * cosine / fmax(towards.up, 0.0175) +
               diffuse * (1 - index) * (1 + normal.up) / 2 * low +
               0.2 * global * (1 - normal.up) / 2;
    }
    rows_free(&rows);
    return sum;
}

START_TEST(tilted_planes_agree_with_another_published_model)
{
    static const double PLANES[][2] = {
        { 35, 180 }, { 90, 180 }, { 30, 90 }, { 60, 225 }, { 90, 270 }
    };
    make_plain();
    for (size_t i = 0; i < COUNT_OF(PLANES); i++) {
        char words[200];
        snprintf(words, sizeof words,
                 SITE "--per year --from 2023-01-01 --to 2023-12-31 --tilt %g --facing %g " PVGIS
                      ".epw",
                 PLANES[i][0], PLANES[i][1]);
        ask(words);
        const double ratio = cell(0, "global") / transposed_wh_m2(PLANES[i][0], PLANES[i][1]);
        ck_assert_double_eq_tol(ratio, 1, 0.03);
    }
}
END_TEST

/* The station's light triples in the hours that end at 15:00 and 16:00, and in no other. */
START_TEST(the_gothenburg_courtyard_has_sun_in_the_measured_hours)
{
    ask("$TERRALUT_DATA/city/gothenburg_dsm.tif --site 147837.67,6398728.30 --tilt 0 "
        "--above-ground 1.1 --date 2005-10-07 --zone +01:00 --per hour");
    for (int hour = 0; hour < 24; hour++)
        ck_assert_msg(hour == 14 || hour == 15 ? cell(hour, "hours") > 0.25
                                               : cell(hour, "hours") == 0,
                      "%g at %d: %s", cell(hour, "hours"), hour, rows_cell(&table, hour + 1, 0));
}
END_TEST

/* Smooth at the scale of its cells, so that both methods see the same slope. */
static double hills_m(double east_m, double north_m)
{
    return 2000 + 200 * sin(east_m / 230) + 250 * cos(north_m / 250);
}

START_TEST(a_site_and_the_map_agree_month_by_month)
{
    ground_save(ground_of(61, 61, 30, hills_m), "r.tif", 46);
    ask("r.tif --site 46N,0E --from 2024-02-20 --to 2024-03-10");
    assert_runs("terralut insolation r.tif --from 2024-02-20 --to 2024-03-10 --per month -o m.tif");
    static const double DISC_HOURS = 10 * 2.0 / 60; /* it takes 2 minutes to rise, on ten days */
    static const char *const BANDS[] = { "hours", "global", "direct", "diffuse", "reflected" };
    for (int band = 0; band < 10; band++)
        ck_assert_double_eq_tol(scratch_band("m.tif", band + 1, 61, 61)[61 * 61 / 2],
                                cell(band / 5, BANDS[band % 5]),
                                band % 5 ? 0.02 * cell(band / 5, "global") : DISC_HOURS);
}
END_TEST

/* Each says that 600 W/m2 fell from 11:00 to 12:00 UTC. */
static const char *const CLOCKS[][2] = {
    { "time;ghi\n;W/m2\n21.06.2024 10:30;300\n21.06.2024 11:30;600\n", "" },
    { "time,ghi\n2024-06-21 10:30,300\n2024-06-21 11:30,600\n2024-06-21 12:30,300\n", "" },
    { "time,ghi\n2024-06-21T10:30Z,300\n2024-06-21T11:30Z,600\n2024-06-21T12:30Z,300\n", "" },
    { "period_end,GHI "
      "(W/m2)\n2024-06-21T11:00Z,300\n2024-06-21T12:00Z,600\n2024-06-21T13:00Z,300\n",
      "" },
    { "date;time;global\n2024-06-21;12:00;300,0\n2024-06-21;13:00;600,0\n2024-06-21;14:00;300,0\n",
      "--zone Europe/Rome --weather-stamp start" },
    { "LOCATION,a,b,c,d,e,45,8,1,250\nDATA PERIODS,1,1,Data,Sunday,1/1,12/31\n"
      "1999,6,21,12,60,?,0,0,0,0,0,0,0,300,0,300\n1999,6,21,13,60,?,0,0,0,0,0,0,0,600,9999,9999\n"
      "1999,6,21,14,60,?,0,0,0,0,0,0,0,300,0,300\n",
      "" },
};

START_TEST(each_format_keeps_its_own_clock)
{
    char words[200];
    make_plain();
    scratch_file("w.csv", CLOCKS[_i][0]);
    snprintf(words, sizeof words,
             SITE "--weather w.csv --from 2024-06-21T11:00Z --to 2024-06-21T12:00Z %s",
             CLOCKS[_i][1]);
    ask(words);
    ck_assert_double_eq_tol(cell(0, "global"), 600, 1);
    /* A clearness of 600 / (1317 sin 68.2) = 0.49, of which Erbs's curve makes 0.68 diffuse. */
    ck_assert_double_eq_tol(cell(0, "diffuse"), 408, 6);
}
END_TEST

START_TEST(a_gap_is_reported_and_is_no_night)
{
    make_plain();
    scratch_file(
        "w.csv",
        "time,ghi\n2024-06-21T10:30Z,600\n2024-06-21T11:30Z,-999\n2024-06-21T12:30Z,600\n");
    assert_contains(ask(SITE "--weather w.csv")->err, "2024-06-21T11:00Z to 2024-06-21T12:00Z");
    ck_assert_double_eq_tol(cell(0, "global"), 1810, 20);
    ck_assert_double_eq_tol(cell(0, "coverage"), 2.0 / 3, 0.001);
    ask(SITE "--weather w.csv --per hour");
    ck_assert(isnan(cell(1, "global")));
}
END_TEST

START_TEST(names_stay_text_and_sites_have_their_own_planes)
{
    make_plain();
    scratch_file(
        "s.csv",
        "name,latitude,longitude,tilt,facing\n=1+1,45,8,90,90\n\"Hut, \"\"old\"\"\",45,8,90,270\n");
    ask("p.tif --sites s.csv --date 2024-03-20 --chart c.png");
    ck_assert_str_eq(rows_cell(&table, 1, 0), "'=1+1");
    ck_assert_str_eq(rows_cell(&table, 2, 0), "Hut, \"old\"");
    ck_assert_double_eq_tol(cell(0, "hours"), 6.07, 0.05);
    ck_assert_double_eq_tol(cell(0, "global") / cell(1, "global"), 1, 0.01);
}
END_TEST

static const char *const REFUSED[][3] = {
    { "time,ghi\n2024-06-21T10:00Z,1\n2024-06-21T11:00Z,cloudy\n", SITE "--weather", "f.csv:3" },
    { "time,ghi\n2024-06-21T10:00Z,1\n2024-06-31T11:00Z,2\n", SITE "--weather", "f.csv:3" },
    { "time,ghi\n2024-06-21T10:00Z,1\n2024-06-21T10:00Z,2\n", SITE "--weather",
      "f.csv:3: its time" },
    { "time,ghi\n2024-06-21T10:00Z,1\n2024-06-21T11:00Z,3600\n", SITE "--weather",
      "f.csv:3: 3600" },
    { "time,wind\n2024-06-21T10:00Z,1\n", SITE "--weather", "no column of sunlight" },
    { "time,ghi\n2024-06-21T10:00Z,1\n2024-06-21T11:00Z,2\n", SITE "--date 2020-01-01 --weather",
      "no weather in that period" },
    { "name,latitude,longitude\nNear,45,8\nFar hut,46,8\n", "p.tif --sites", "Far hut" },
};

START_TEST(bad_files_are_named_with_their_line)
{
    make_plain();
    scratch_file("f.csv", REFUSED[_i][0]);
    const struct outcome *outcome = run("terralut insolation %s f.csv -o t.csv", REFUSED[_i][1]);
    ck_assert_int_eq(outcome->status, 1);
    assert_contains(outcome->err, REFUSED[_i][2]);
}
END_TEST

void add_tests(TCase *tests)
{
    add_data_test(tests, level_ground_gets_a_typical_years_own_light);
    add_data_test(tests, tilted_planes_agree_with_another_published_model);
    add_data_test(tests, the_gothenburg_courtyard_has_sun_in_the_measured_hours);
    tcase_add_test(tests, a_site_and_the_map_agree_month_by_month);
    tcase_add_loop_test(tests, each_format_keeps_its_own_clock, 0, COUNT_OF(CLOCKS));
    tcase_add_test(tests, a_gap_is_reported_and_is_no_night);
    tcase_add_test(tests, names_stay_text_and_sites_have_their_own_planes);
    tcase_add_loop_test(tests, bad_files_are_named_with_their_line, 0, COUNT_OF(REFUSED));
}
