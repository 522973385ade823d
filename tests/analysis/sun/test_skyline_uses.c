#include <stdlib.h>

#include "support/grounds.h"
#include "support/suite.h"

/* The first number that a shell line prints. */
static double figure(const char *line)
{
    const struct outcome *outcome = run("%s", line);
    char *end = NULL;
    const double value = strtod(outcome->out, &end);
    ck_assert_msg(end != outcome->out, "%.1000s%.1000s", outcome->out, outcome->err);
    return value;
}

/* From the middle, a ridge 20 degrees high lies due east. */
static double ridge_m(double east_m, double north_m)
{
    (void)north_m;
    return fmax(0, 800 * tan(radians(20)) - fabs(east_m - 1800));
}

START_TEST(each_tool_gets_the_east_where_it_expects_it)
{
    ground_save(ground_of(201, 201, 10, ridge_m), "r.tif", _i ? -30 : 30);
    assert_runs("terralut sun r.tif --skyline a.csv && terralut sun r.tif --skyline a.hor && "
                "terralut sun r.tif --skyline a.txt --skyline-for pvgis");
    ck_assert_str_eq(run("head -1 a.csv")->out, "horizon_azimuth,horizon_elevation\n");
    ck_assert_double_eq_tol(figure("sed -n 's/^90,//p' a.csv"), 20, 0.1);
    ck_assert_double_eq_tol(figure("sed -n 91p a.txt"), 20, 0.1);
    ck_assert_double_eq(figure("wc -l < a.txt"), 360);
    ck_assert_double_eq_tol(figure("sed -n 's/^-90 //p' a.hor"), 20, 0.1);
    ck_assert_double_eq(figure("sed -n 's/^90 //p' a.hor"), 0);
}
END_TEST

/* On the equator the sun climbs due east at the equinoxes, 15 degrees an hour. */
START_TEST(the_sun_rises_behind_an_eastern_ridge_at_the_equinoxes)
{
    ground_save(ground_of(201, 201, 10, ridge_m), "r.tif", 0);
    assert_runs("terralut sun r.tif --from 2024-03-01 --to 2024-03-31 -o days.csv");
    ck_assert_double_eq(figure("wc -l < days.csv"), 32);
    ck_assert_double_eq_tol(figure("grep 03-20 days.csv | cut -d, -f7"),
                            12 + (0.83 - (20 - 0.31)) / 15, 0.01);
    ck_assert_str_eq(run("terralut sun r.tif --behind 800,0 --from 2024-01-01 --to 2024-12-31 | "
                         "cut -d, -f1,4")
                         ->out,
                     "date,event\n2024-03-20,sunrise\n2024-09-22,sunrise\n");
}
END_TEST

START_TEST(a_spot_near_the_edge_is_told_how_far_the_terrain_reaches)
{
    ground_save(ground_of(201, 201, 100, rugged_m), "r.tif", 46);
    assert_contains(run("terralut sun r.tif --at 45.9123,0")->err, "reaches only 30");
    assert_contains(run("terralut insolation r.tif --site 0,-9750 --date 2024-12-21")->err,
                    "reaches only 300 m to the south");
    ck_assert_str_eq(run("terralut sun r.tif")->err, "");
}
END_TEST

#define DAVOS "$TERRALUT_DATA/terrain/davos_srtm1.tif"
#define HOURS                                                                                      \
    " --at 46.8027,9.8360 --time 2026-12-21 --zone Z --json | grep '\"hours' | tail -1 | cut -d: " \
    "-f2"

START_TEST(a_small_part_of_davos_gets_the_sun_of_the_whole)
{
    ck_assert_double_eq_tol(
        figure("terralut sun " DAVOS " --above-ground 500 --extent 9.83,46.8,9.84,46.81" HOURS),
        7.64, 0.01);
    assert_runs("gdal_translate -q -projwin 9.8334 46.8045 9.8386 46.8009 " DAVOS " cut.tif");
    ck_assert_double_eq_tol(figure("terralut sun cut.tif --surround " DAVOS HOURS),
                            figure("terralut sun " DAVOS HOURS), 5.0 / 60);
#define SITE " --site 46.8027N,9.836E --date 2026-12-21 | tail -1 | cut -d, -f5"
    ck_assert_double_eq_tol(figure("terralut insolation cut.tif --surround " DAVOS SITE),
                            figure("terralut insolation " DAVOS SITE), 5.0 / 60);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, each_tool_gets_the_east_where_it_expects_it, 0, 2);
    tcase_add_test(tests, the_sun_rises_behind_an_eastern_ridge_at_the_equinoxes);
    tcase_add_test(tests, a_spot_near_the_edge_is_told_how_far_the_terrain_reaches);
    add_data_test(tests, a_small_part_of_davos_gets_the_sun_of_the_whole);
}
