#include "optics/sun/clear_sky.h"
#include "support/grounds.h"
#include "support/suite.h"

enum { SIDE = 61, CELLS = SIDE * SIDE, MIDDLE = CELLS / 2 };

struct maps {
    const float *hours, *energy_wh_m2;
};

static struct maps maps_of(const char *words, int width, int height)
{
    assert_runs("terralut insolation %s -o sun.tif", words);
    return (struct maps){ scratch_band("sun.tif", 1, width, height),
                          scratch_band("sun.tif", 2, width, height) };
}

/* The sunrise equation, at the June solstice. */
static double hours_above(double elevation_deg, double latitude_deg)
{
    const double latitude = radians(latitude_deg), declination = radians(23.437);
    const double cosine = (sin(radians(elevation_deg)) - sin(latitude) * sin(declination)) /
                          (cos(latitude) * cos(declination));
    return degrees(acos(clamp(cosine, -1, 1))) * 2 / 15;
}

/* Refraction shows the sun's centre from 34.5' below level. */
START_TEST(a_plain_gets_the_length_of_its_day_at_every_latitude)
{
    assert_runs(
        "gdal_create -q -outsize 3 160 -ot Float32 -a_srs EPSG:4326 -a_ullr 0 80 3 -80 a.tif");
    const struct maps maps = maps_of("a.tif --date 2024-06-20", 3, 160);
    for (int row = 0; row < 160; row++) {
        const double latitude_deg = 79.5 - row;
        if (fabs(fabs(latitude_deg) - 66.5) > 2) /* where the midnight sun begins */
            ck_assert_double_eq_tol(maps.hours[3 * row + 1], hours_above(-0.575, latitude_deg),
                                    0.06);
    }
    ck_assert_float_eq(maps.energy_wh_m2[3 * 159 + 1], 0);
}
END_TEST

/* At the equinox the sun rises at 6:07 less 2.3 minutes of refraction, by each place's own time. */
START_TEST(each_longitude_has_its_own_morning)
{
    assert_runs(
        "gdal_create -q -outsize 80 2 -ot Float32 -a_srs EPSG:4326 -a_ullr 0 1 80 -1 a.tif");
    const struct maps maps =
        maps_of("a.tif --from 2024-03-20T00:00Z --to 2024-03-20T04:00Z", 80, 2);
    for (int column = 0; column < 80; column++)
        ck_assert_double_eq_tol(maps.hours[column], fmax(0, (column + 0.5) / 15 - 2.085), 0.04);
}
END_TEST

static double south_slope_m(double east_m, double north_m)
{
    (void)east_m;
    return 500 + north_m * tan(radians(30));
}

/* It lies parallel to level ground 30 degrees farther south. The sun meets it 12 degrees up, where
 * refraction is 0.07 degrees. */
START_TEST(a_south_slope_has_the_summer_day_of_a_lower_latitude)
{
    ground_save(ground_of(SIDE, SIDE, 10, south_slope_m), "slope.tif", 46.1);
    ck_assert_double_eq_tol(maps_of("slope.tif --date 2024-06-20", SIDE, SIDE).hours[MIDDLE],
                            hours_above(-0.07, 16.1), 0.02);
}
END_TEST

/* From r.sun of GRASS 8.2 at 3-minute steps, scaled from its solar constant of 1367 W/m2. */
static const struct {
    double altitude_m;
    const char *words;
    double energy_wh_m2;
} PLAINS[] = {
    { 0, "plain.tif --date 2023-06-21 --turbidity 3", 8814 },
    { 2500, "plain.tif --date 2023-06-21 --turbidity 3", 9501 },
    { 0, "plain.tif --date 2023-12-21 --turbidity 5", 1418 },
};

START_TEST(energy_on_a_plain_matches_another_implementation)
{
    struct ground *ground = ground_of(SIDE, SIDE, 10, NULL);
    for (int cell = 0; cell < CELLS; cell++)
        ground->height_m[cell] = (float)PLAINS[_i].altitude_m;
    ground_save(ground, "plain.tif", 46);
    ck_assert_double_eq_tol(maps_of(PLAINS[_i].words, SIDE, SIDE).energy_wh_m2[MIDDLE] /
                                (PLAINS[_i].energy_wh_m2 * 1361 / 1367),
                            1, 0.01);
}
END_TEST

static double mesa_m(double east_m, double north_m)
{
    return clamp(280 - fmax(fabs(east_m - 300), fabs(north_m + 300)), 0, 160) * 0.7;
}

START_TEST(a_mesas_south_face_gets_most_and_its_north_face_least)
{
    ground_save(ground_of(SIDE, SIDE, 10, mesa_m), "mesa.tif", 34);
    const float *middle = maps_of("mesa.tif --date 2024-04-15", SIDE, SIDE).energy_wh_m2 + MIDDLE;
    ck_assert_float_gt(middle[20 * SIDE], 1.1F * middle[20]);
    ck_assert_float_gt(middle[20], 1.1F * middle[-20 * SIDE]);
    ck_assert_float_eq_tol(middle[20] / middle[-20], 1, 0.005F);
}
END_TEST

static const float *rendered(const char *words, int hour)
{
    assert_runs("terralut render scene.tif %s --time 2024-02-10T%02d:00Z --float -o f.tif", words,
                hour);
    return scratch_band("f.tif", 1, SIDE, SIDE);
}

/* The tables must give what frames give, summed one sun at a time. */
START_TEST(the_maps_are_sums_of_frames)
{
    const struct ground *ground = ground_of(SIDE, SIDE, 30, rugged_m);
    ground_save(ground, "rugged.tif", 46);
    assert_runs("terralut prepare rugged.tif -o scene.tif");
    const struct maps maps =
        maps_of("scene.tif --from 2024-02-10T08:00Z --to 2024-02-10T16:00Z --step 2h --turbidity 3",
                SIDE, SIDE);
    const float *sky = rendered("--program sky-view", 0);
    static double hours[CELLS], energy_wh_m2[CELLS];
    for (int hour = 9; hour < 16; hour += 2) {
        const struct sun sun = sun_at(46, 0, 1707523200 + hour * 3600);
        const float *lit = rendered("--program shadow", hour);
        const float *cosine = rendered("--program shade --machine reference", hour);
        for (int i = 0; i < CELLS; i++) {
            const double beam = clear_sky_beam_w_m2(sun, 3, ground->height_m[i]);
            const double diffuse = clear_sky_diffuse_w_m2(sun, 3);
            const double reflected = 0.2 * (diffuse + beam * sin(radians(sun.elevation_deg)));
            hours[i] += 2 * lit[i];
            energy_wh_m2[i] += 2 * (beam * lit[i] * cosine[i] + mix(reflected, diffuse, sky[i]));
        }
    }
    double hours_off = 0, energy_off = 0;
    for (int i = 0; i < CELLS; i++) {
        hours_off += fabs(maps.hours[i] - hours[i]) / CELLS;
        energy_off += fabs(maps.energy_wh_m2[i] / energy_wh_m2[i] - 1) / CELLS;
    }
    ck_assert_double_lt(hours_off, 0.005);
    ck_assert_double_lt(energy_off, 0.005);
}
END_TEST

START_TEST(a_range_is_the_sum_of_its_days)
{
    ground_save(ground_of(SIDE, SIDE, 30, rugged_m), "rugged.tif", -40);
    const struct maps both = maps_of("rugged.tif --from 2024-12-31 --to 2025-01-01", SIDE, SIDE);
    const struct maps first = maps_of("rugged.tif --date 2024-12-31", SIDE, SIDE);
    const struct maps second = maps_of("rugged.tif --date 2025-01-01", SIDE, SIDE);
    for (int i = 0; i < CELLS; i++) {
        ck_assert_float_eq_tol(both.hours[i], first.hours[i] + second.hours[i], 0.05F);
        ck_assert_float_eq_tol(both.energy_wh_m2[i], first.energy_wh_m2[i] + second.energy_wh_m2[i],
                               30);
    }
}
END_TEST

/* Refraction adds 2 x 34.5' to each day's 180 degrees, and more when the sun rises aslant. */
START_TEST(a_year_at_the_equator_is_half_sunlit)
{
    ground_save(ground_of(SIDE, SIDE, 10, NULL), "plain.tif", 0);
    ck_assert_double_eq_tol(
        maps_of("plain.tif --from 2023-01-01 --to 2023-12-31", SIDE, SIDE).hours[MIDDLE],
        365 * (12 + 1.15 / 15 / cos(radians(16.5))), 1.5);
}
END_TEST

START_TEST(an_extent_has_no_seam_and_voids_stay_voids)
{
    struct ground *ground = ground_of(SIDE, SIDE, 1000, rugged_m);
    ground->height_m[cell_index(40, 10, SIDE)] = NAN;
    ground_save(ground, "wide.tif", 60);
    const struct maps whole = maps_of("wide.tif --date 2024-12-21", SIDE, SIDE);
    const struct maps part =
        maps_of("wide.tif --date 2024-12-21 --extent 500,10500,30500,30500", 30, 20);
    for (int i = 0; i < 30 * 20; i++) {
        const size_t cell = cell_index(31 + i % 30, i / 30, SIDE);
        if (isnan(ground->height_m[cell])) {
            ck_assert(isnan(part.hours[i]) && isnan(part.energy_wh_m2[i]));
            continue;
        }
        ck_assert_float_eq_tol(part.hours[i], whole.hours[cell], 0.01F);
        ck_assert_float_eq_tol(part.energy_wh_m2[i], whole.energy_wh_m2[cell], 1);
    }
}
END_TEST

/* 200 MB leaves room for 700,000 cells, so this takes four pieces. */
START_TEST(pieces_and_single_quantities_give_the_same_maps)
{
    enum { WIDE = 850 };
    const char *words = "rugged.tif --from 2024-12-21T11:00Z --to 2024-12-21T11:10Z";
    ground_save(ground_of(WIDE, WIDE, 30, rugged_m), "rugged.tif", 46);
    const struct maps whole = maps_of(words, WIDE, WIDE);
    assert_runs("terralut insolation %s --memory 200 --quantity %s -o one.tif", words,
                _i ? "energy" : "hours");
    const float *one = scratch_band("one.tif", 1, WIDE, WIDE),
                *both = _i ? whole.energy_wh_m2 : whole.hours;
    double off = 0, sum = 0;
    for (int i = 0; i < WIDE * WIDE; i++) {
        off += fabsf(one[i] - both[i]);
        sum += both[i];
    }
    ck_assert_double_lt(off, 0.005 * sum);
}
END_TEST

START_TEST(a_night_gives_nothing)
{
    ground_save(ground_of(SIDE, SIDE, 30, rugged_m), "rugged.tif", 46);
    const struct maps maps =
        maps_of("rugged.tif --from 2024-12-21T00:00Z --to 2024-12-21T02:00Z", SIDE, SIDE);
    for (int i = 0; i < CELLS; i++)
        ck_assert(maps.hours[i] == 0 && maps.energy_wh_m2[i] == 0);
}
END_TEST

START_TEST(a_map_is_north_up_beside_its_legend)
{
    enum { WIDTH = 1088, HEIGHT = 1080 };
    ground_save(ground_of(SIDE, SIDE, 10, mesa_m), "mesa.tif", 46);
    if (_i)
        assert_runs(
            "gdalwarp -q -te -305 305 305 -305 -ts 61 61 mesa.tif up.tif && mv up.tif mesa.tif");
    const struct outcome *outcome =
        run("terralut insolation mesa.tif --date 2024-12-21 --quantity energy -o map.png");
    assert_contains(outcome->out, "Wh/m²");
    const float *red = scratch_band("map.png", 1, WIDTH, HEIGHT);
    const float legend_top = red[cell_index(975, 141, WIDTH)];
    ck_assert_float_eq_tol(red[cell_index(486, 850, WIDTH)], legend_top, 3);
    ck_assert_float_lt(red[cell_index(486, 260, WIDTH)], legend_top / 4);
}
END_TEST

static const char *const REFUSED[][2] = {
    { "-o old.tif", "needs a period" },
    { "--from 2024-01-01 -o old.tif", "needs a period" },
    { "--date 2024-01-01", "needs a file" },
    { "--date 2024-01-01T12:00Z -o old.tif", "a day with no time" },
    { "--from 2024-01-02 --to 2024-01-01 -o old.tif", "is not after" },
    { "--from 1024-01-01 --to 2024-01-01 -o old.tif", "ten years" },
    { "--date 2024-01-01 --step 1d -o old.tif", "at most 2h" },
    { "--date 2024-01-01 --step 0.001s -o old.tif", "Lengthen it" },
    { "--date 2024-01-01 -o plain.tif", "plain.tif" },
    { "--date 2024-01-01 -o sun.doc", "sun.doc" },
    { "--date 2024-01-01 --crs IAU_2015:30110 -o old.tif", "not on the Earth" },
};

START_TEST(bad_requests_say_why_and_harm_nothing)
{
    ground_save(ground_of(9, 9, 10, NULL), "plain.tif", 46);
    scratch_file("old.tif", "kept");
    const struct outcome *outcome = run("terralut insolation plain.tif %s", REFUSED[_i][0]);
    ck_assert(outcome->status == 1 || outcome->status == 2);
    assert_contains(outcome->err, REFUSED[_i][1]);
    ck_assert_str_eq(run("cat old.tif")->out, "kept");
    ck_assert_float_eq(scratch_band("plain.tif", 1, 9, 9)[40], 0);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_plain_gets_the_length_of_its_day_at_every_latitude);
    tcase_add_test(tests, each_longitude_has_its_own_morning);
    tcase_add_test(tests, a_south_slope_has_the_summer_day_of_a_lower_latitude);
    tcase_add_loop_test(tests, energy_on_a_plain_matches_another_implementation, 0,
                        COUNT_OF(PLAINS));
    tcase_add_test(tests, a_mesas_south_face_gets_most_and_its_north_face_least);
    tcase_add_test(tests, the_maps_are_sums_of_frames);
    tcase_add_test(tests, a_range_is_the_sum_of_its_days);
    tcase_add_test(tests, a_year_at_the_equator_is_half_sunlit);
    tcase_add_test(tests, an_extent_has_no_seam_and_voids_stay_voids);
    tcase_add_loop_test(tests, pieces_and_single_quantities_give_the_same_maps, 0, 2);
    tcase_add_test(tests, a_night_gives_nothing);
    tcase_add_loop_test(tests, a_map_is_north_up_beside_its_legend, 0, 2);
    tcase_add_loop_test(tests, bad_requests_say_why_and_harm_nothing, 0, COUNT_OF(REFUSED));
}
