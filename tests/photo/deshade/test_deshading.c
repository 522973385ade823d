/* A known albedo goes through a simulated camera, and must come back. */
#include <stdio.h>
#include <stdlib.h>

#include "support/photo_rig.h"
#include "support/suite.h"

static struct {
    rig_paint *albedo;
    struct sun sun;
    double sky, haze, noise; /* in red; blue has more of the first two */
    struct grid_point shift;
} camera;

static double photograph(int band, double column, double row)
{
    column += camera.shift.x;
    row += camera.shift.y;
    const struct rig_light light = { camera.sun, camera.sky * (1 + 0.3 * band) };
    return camera.haze * (1 + band) +
           camera.albedo(band, column, row) * rig_irradiance(light, column, row) +
           camera.noise * rig_noise(band, column, row);
}

static void set_up(rig_height *terrain, rig_paint *albedo, double elevation_deg)
{
    rig_terrain(terrain);
    camera.albedo = albedo;
    camera.sun = (struct sun){ .azimuth_deg = 130, .elevation_deg = elevation_deg };
    camera.sky = 0.15;
    camera.haze = 0.02;
    camera.noise = 0.001;
}

static double albedo_in_shadow(int band, double column, double row)
{
    return rig_beam(camera.sun, column, row) == 0 ? camera.albedo(band, column, row) : NAN;
}

START_TEST(a_shifted_noisy_hazy_photograph_comes_back_with_a_median_error_under_3_percent)
{
    static const struct {
        double elevation_deg, sky, haze;
    } days[] = { { 20, 0.15, 0.02 }, { 28, 0.08, 0.005 }, { 12, 0.3, 0.06 } };
    set_up(rig_mountains, rig_fields, days[_i].elevation_deg);
    camera.sky = days[_i].sky;
    camera.haze = days[_i].haze;
    camera.shift = (struct grid_point){ 3.4, -2.7 };
    rig_write("a.tif", 3, RIG_WHOLE, 1, photograph);
    char flags[80];
    snprintf(flags, sizeof flags, "--image a.tif --register --image-sun 130,%g",
             days[_i].elevation_deg);
    const struct rig_result *result = rig_albedo(flags);
    ck_assert_double_lt(rig_error(&result->albedo, rig_fields, 0.5), 0.03);
    ck_assert_double_lt(rig_error(&result->albedo, albedo_in_shadow, 0.5), 0.03);
    const char *haze = strstr(result->notes, "haze: ");
    for (int band = 0; band < 3; band++) {
        haze = strchr(haze, ' ') + 1;
        /* In red under the lowest sun, the limit is the tenth that docs/photographs.md states. */
        const double bound = band == 0 && days[_i].elevation_deg < 20 ? camera.haze / 10 : 0.004;
        ck_assert_double_eq_tol(strtod(haze, NULL), camera.haze * (1 + band), bound);
    }
}
END_TEST

/* The RMS miss of the picture that `method` foretells for a lower sun, eight weeks on. */
static double later_miss(const char *method)
{
    const struct rig_light later = { { .azimuth_deg = 160, .elevation_deg = 18 }, camera.sky };
    char flags[80];
    snprintf(flags, sizeof flags, "--image a.tif --image-sun 130,35 --deshade %s", method);
    const float *albedo = rig_albedo(flags)->albedo.at;
    double squares = 0;
    for (int cell = 0; cell < RIG_CELLS; cell++) {
        const div_t place = div(cell, RIG_SIDE);
        const double column = place.rem + 0.5, row = place.quot + 0.5;
        const double light = rig_irradiance(later, column, row);
        const double foretold = albedo[cell] * (strcmp(method, "none") == 0 ? 1 : light);
        squares += pow(foretold - rig_fields(0, column, row) * light, 2);
    }
    return sqrt(squares / RIG_CELLS);
}

START_TEST(the_default_foretells_a_later_picture_best)
{
    set_up(rig_mountains, rig_fields, 35);
    rig_write("a.tif", 3, RIG_WHOLE, 1, photograph);
    const double physical = later_miss("physical");
    ck_assert_double_lt(physical, later_miss("cosine") / 2);
    ck_assert_double_lt(physical, later_miss("none") / 2);
}
END_TEST

static double cone_m(double column, double row)
{
    return 500 + fmax(0, 50 - hypot(column - 80, row - 80)) * RIG_CELL_M * tan(radians(30));
}

static double grey(int band, double column, double row)
{
    (void)band, (void)column, (void)row;
    return 0.3;
}

START_TEST(a_cone_under_a_low_sun_is_grey_on_all_sides)
{
    set_up(cone_m, grey, 15);
    camera.haze = camera.noise = 0;
    rig_write("a.tif", 1, RIG_WHOLE, 1, photograph);
    const struct planes *albedo = &rig_albedo("--image a.tif --image-sun 130,15")->albedo;
    for (int side = 0; side < 12; side++) {
        const int x = 80 + (int)(30 * sin(side * M_PI / 6)),
                  y = 80 + (int)(30 * cos(side * M_PI / 6));
        ck_assert_float_eq_tol(albedo->at[cell_index(x, y, RIG_SIDE)], 0.3, 0.01);
    }
    ck_assert_double_lt(rig_error(albedo, albedo_in_shadow, 0.5), 0.02);
    ck_assert_double_lt(rig_error(albedo, grey, 0.999), 0.25);
}
END_TEST

/* Snow on the heights, and lakes in the hollows. */
static double alpine(int band, double column, double row)
{
    const double height_m = rig_mountains(column, row);
    return height_m > 1600 ? 0.85 : height_m < 1310 ? 0.02 : rig_fields(band, column, row);
}

static bool is_cloudy(double column, double row)
{
    return sin(column / 9) * sin(row / 8 + 1) > 0.65;
}

static double cloudy_photograph(int band, double column, double row)
{
    const double below = photograph(band, column, row), haze = camera.haze * (1 + band);
    if (is_cloudy(column, row))
        return 0.8;
    return is_cloudy(column + 8, row + 7) ? mix(haze, below, 0.35) : below;
}

static double alpine_in_the_clear(int band, double column, double row)
{
    return is_cloudy(column, row) || is_cloudy(column + 8, row + 7) ? NAN
                                                                    : alpine(band, column, row);
}

START_TEST(snow_water_and_cloud_do_not_upset_the_fit)
{
    set_up(rig_mountains, alpine, 25);
    rig_write("a.tif", 3, RIG_WHOLE, 1, cloudy_photograph);
    const struct rig_result *result = rig_albedo("--image a.tif --image-sun 130,25");
    ck_assert_double_lt(rig_error(&result->albedo, alpine_in_the_clear, 0.5), 0.03);
    ck_assert_double_lt(rig_error(&result->albedo, alpine_in_the_clear, 0.8), 0.1);
}
END_TEST

/* The sun is given 2 degrees too low, so the model's shadows are too long. Plain division would
 * make the lit ground in them twice too bright, or worse. */
START_TEST(misplaced_shadows_leave_no_bright_rims)
{
    set_up(rig_mountains, rig_fields, 22);
    rig_write("a.tif", 1, RIG_WHOLE, 1, photograph);
    const struct planes *albedo = &rig_albedo("--image a.tif --image-sun 130,20")->albedo;
    int rims = 0, misplaced = 0;
    for (int y = 0; y < RIG_SIDE; y++)
        for (int x = 0; x < RIG_SIDE; x++)
            if (rig_beam((struct sun){ 130, 20 }, x + 0.5, y + 0.5) == 0 &&
                rig_beam(camera.sun, x + 0.5, y + 0.5) > camera.sky) {
                misplaced++;
                rims +=
                    albedo->at[cell_index(x, y, RIG_SIDE)] > 1.6 * rig_fields(0, x + 0.5, y + 0.5);
            }
    ck_assert_int_gt(misplaced, 100);
    ck_assert_int_lt(rims, misplaced / 10);
}
END_TEST

/* The photograph lies 0.8 cells off. Lit ground that the
 * model puts in shadow would come out four times too bright. */
START_TEST(a_misplaced_photograph_leaves_no_bright_rims)
{
    set_up(rig_mountains, rig_fields, 20);
    camera.shift = (struct grid_point){ -0.6, -0.5 };
    rig_write("a.tif", 1, RIG_WHOLE, 1, photograph);
    const struct planes *albedo = &rig_albedo("--image a.tif --image-sun 130,20")->albedo;
    int rims = 0, misplaced = 0;
    for (int y = 1; y < RIG_SIDE; y++)
        for (int x = 1; x < RIG_SIDE; x++) {
            if (rig_beam(camera.sun, x + 0.5, y + 0.5) > 0 ||
                rig_beam(camera.sun, x - 0.1, y) <= 0.15)
                continue;
            misplaced++;
            rims += albedo->at[cell_index(x, y, RIG_SIDE)] > 1.6 * rig_fields(0, x - 0.1, y);
        }
    ck_assert_int_gt(misplaced, 100);
    ck_assert_int_lt(rims, misplaced / 10);
}
END_TEST

/* Pixels a third of a cell wide, alternately 15% lighter and darker. */
static double tweed(int band, double column, double row)
{
    return rig_fields(band, column, row) * (((int)(3 * column) + (int)(3 * row)) % 2 ? 1.15 : 0.85);
}

START_TEST(detail_finer_than_the_terrain_is_kept_and_pieces_meet)
{
    set_up(rig_mountains, tweed, 20);
    rig_write("a.tif", 1, RIG_WHOLE, 3, photograph);
    const struct rig_result *result = rig_try("--image a.tif --image-sun 130,20", 3, 0);
    ck_assert_double_lt(rig_error(&result->albedo, tweed, 0.5), 0.03);
    ck_assert_double_lt(rig_error(&result->albedo, albedo_in_shadow, 0.5), 0.05);
    struct planes whole;
    struct error error;
    assert_ok(planes_clone(&whole, &result->albedo, &error), error);
    result = rig_try("--image a.tif --image-sun 130,20", 3, 170);
    double worst = 0;
    for (size_t i = 0; i < plane_cells(&whole); i++)
        worst = worse(worst, fabsf(whole.at[i] - result->albedo.at[i]));
    planes_free(&whole);
    ck_assert_double_lt(worst, 1e-4);
}
END_TEST

/* The noise is a tenth of the ground's brightness, and the sun is too high for shadows. */
START_TEST(noise_is_measured_and_filtered_but_shared_grain_is_kept)
{
    set_up(rig_mountains, rig_fields, 60);
    camera.noise = 0.02;
    rig_write("a.tif", 3, RIG_WHOLE, 1, photograph);
    const struct rig_result *result = rig_albedo("--image a.tif --image-sun 130,60");
    ck_assert_double_eq_tol(rig_number_after(result->notes, "noise: "), 0.02, 0.002);
    /* Unfiltered, the median error would be 0.6745 x 0.02 / 0.22, or 6%. */
    ck_assert_double_lt(rig_error(&result->albedo, rig_fields, 0.5), 0.045);

    set_up(rig_mountains, tweed, 60);
    rig_write("b.tif", 3, RIG_WHOLE, 3, photograph);
    result = rig_try("--image b.tif --image-sun 130,60", 3, 0);
    ck_assert_double_lt(rig_error(&result->albedo, tweed, 0.5), 0.03);
}
END_TEST

static double hills_m(double column, double row)
{
    return rig_mountains(column, row) / 2;
}

static const struct {
    const char *flags, *label;
    double c, k, fitted;
} LAWS[] = { { "cosine", NULL, 0, 1, 0 },
             { "minnaert", "minnaert k: ", 0, 0.6, 0.6 },
             { "c", "\nc: ", 0.4, 1, 0.4 },
             { "none", NULL, 0, 0, 0 } };
static int law;

static double lit_by_law(int band, double column, double row)
{
    (void)band;
    return 0.3 *
           pow((rig_beam(camera.sun, column, row) + LAWS[law].c) / (sin(radians(50)) + LAWS[law].c),
               LAWS[law].k);
}

START_TEST(each_classical_method_undoes_its_own_law)
{
    set_up(hills_m, grey, 50);
    law = _i;
    rig_write("a.tif", 1, RIG_WHOLE, 1, lit_by_law);
    char flags[80];
    snprintf(flags, sizeof flags, "--image a.tif --image-sun 130,50 --deshade %s", LAWS[law].flags);
    const struct rig_result *result = rig_albedo(flags);
    ck_assert_double_lt(rig_error(&result->albedo, grey, 0.9), 0.015);
    if (LAWS[law].label)
        ck_assert_double_eq_tol(rig_number_after(result->notes, LAWS[law].label), LAWS[law].fitted,
                                0.04);
}
END_TEST

static double underexposed(int band, double column, double row)
{
    return photograph(band, column, row) * 250;
}

START_TEST(dark_counts_get_a_plausible_albedo_unless_white_is_given)
{
    set_up(rig_mountains, rig_fields, 30);
    rig_write("a.tif", 1, RIG_WHOLE, 1, underexposed);
    assert_runs("gdal_translate -q -ot UInt16 a.tif b.tif");
    const struct rig_result *result = rig_albedo("--image b.tif --image-sun 130,30");
    ck_assert_double_eq_tol(percentile(result->albedo.at, RIG_CELLS, 0.5), 0.1, 0.02);
    assert_contains(result->notes, "exposure");
    result = rig_albedo("--image b.tif --image-sun 130,30 --image-white 250");
    ck_assert_double_lt(rig_error(&result->albedo, rig_fields, 0.5), 0.03);
}
END_TEST

static const struct grid_point SHIFTS[] = {
    { 0, 0 }, { 0.3, -0.6 }, { -7.5, 12.25 }, { 19.8, -20 }
};

static double shift_missed_on(rig_height *terrain, rig_paint *albedo, int elevation_deg,
                              struct grid_point shift, const char *flags)
{
    set_up(terrain, albedo, elevation_deg);
    camera.shift = shift;
    rig_write("a.tif", 1, RIG_WHOLE, 1, photograph);
    const struct rig_result *result = rig_albedo(flags);
    ck_assert_str_eq(result->warnings, "");
    ck_assert_double_gt(rig_number_after(result->notes, "confidence "), 0.3);
    return hypot(rig_number_after(result->notes, "shift: ") - shift.x,
                 rig_number_after(result->notes, "columns, ") - shift.y);
}

static double shift_missed_cells(rig_paint *albedo, int elevation_deg, struct grid_point shift,
                                 const char *flags)
{
    return shift_missed_on(rig_mountains, albedo, elevation_deg, shift, flags);
}

#define REGISTER "--image a.tif --register --deshade none"

START_TEST(offsets_of_up_to_20_cells_are_found_to_a_quarter_cell)
{
    ck_assert_double_lt(
        shift_missed_cells(rig_fields, 25, SHIFTS[_i], REGISTER " --image-sun 130,25"), 0.25);
}
END_TEST

START_TEST(an_offset_is_found_under_an_unknown_sun)
{
    ck_assert_double_lt(shift_missed_cells(rig_fields, 25, SHIFTS[_i], REGISTER), 0.25);
}
END_TEST

/* Ridges are brighter than gullies, by how far they stand above the ground two cells away. */
static double bare_ridges(int band, double column, double row)
{
    const double around_m = (rig_mountains(column - 2, row) + rig_mountains(column + 2, row) +
                             rig_mountains(column, row - 2) + rig_mountains(column, row + 2)) /
                            4;
    return rig_fields(band, column, row) * exp(0.03 * (rig_mountains(column, row) - around_m));
}

/* Small offsets only: far off, such cover on these repeating hills gives a rival match. */
START_TEST(cover_that_follows_the_landforms_is_not_taken_for_an_offset)
{
    ck_assert_double_lt(
        shift_missed_cells(bare_ridges, 50, SHIFTS[_i], REGISTER " --image-sun 130,50"), 0.25);
}
END_TEST

/* Straight ridges 120 m high and 17 cells apart, with knolls of a few metres. */
static double ridges_m(double column, double row)
{
    double height_m = 1000 + 60 * sin(2 * M_PI * (0.8 * column + 0.6 * row) / 17);
    for (int wave = 0; wave < 40; wave++)
        height_m += 0.6 * sin(2 * M_PI * (column * cos(2.4 * wave) + row * sin(2.4 * wave)) /
                                  (6 + 0.4 * wave) +
                              wave * wave);
    return height_m;
}

static double bare_crests(int band, double column, double row)
{
    return rig_fields(band, column, row) * exp(0.004 * (ridges_m(column, row) - 1000));
}

START_TEST(parallel_ridges_are_registered_to_a_quarter_cell_with_or_without_the_sun)
{
    static const char *const FLAGS[] = { REGISTER " --image-sun 130,30", REGISTER,
                                         REGISTER " --image-sun 130,45", REGISTER };
    const double missed = _i < 2 ? shift_missed_on(ridges_m, rig_fields, 30, SHIFTS[2], FLAGS[_i])
                                 : shift_missed_on(ridges_m, bare_crests, 45, SHIFTS[1], FLAGS[_i]);
    ck_assert_double_lt(missed, 0.25);
}
END_TEST

static double overcast(int band, double column, double row)
{
    return 0.7 + 0.1 * sin(column / 4 + 3 * sin(row / 7)) + 0.02 * rig_noise(band, column, row);
}

START_TEST(flat_ground_and_cloud_are_left_where_they_are)
{
    rig_paint *paint = _i ? overcast : rig_fields;
    rig_terrain(_i ? rig_mountains : rig_plain);
    rig_write("a.tif", 1, RIG_WHOLE, 1, paint);
    const struct rig_result *result =
        rig_albedo("--image a.tif --image-sun 130,25 --register --deshade none");
    assert_contains(result->warnings, "a.tif was not moved");
    ck_assert_double_lt(rig_error(&result->albedo, paint, 1), 1e-6);

    result = rig_albedo("--image a.tif");
    assert_contains(result->warnings, "Pass --image-sun");
    ck_assert_double_lt(rig_error(&result->albedo, paint, 1), 1e-6);
}
END_TEST

START_TEST(shadows_give_the_sun_away)
{
    set_up(rig_mountains, rig_fields, 14 + 8 * _i);
    camera.sun.azimuth_deg = 355 - 100 * _i;
    rig_write("a.tif", 1, RIG_WHOLE, 1, photograph);
    const struct rig_result *result = rig_albedo("--image a.tif");
    const char *line = strstr(result->notes, "image sun: ");
    ck_assert_str_eq(result->warnings, "");
    assert_contains(result->notes, "an estimate");
    ck_assert_double_eq_tol(rig_number_after(line, ": "), camera.sun.azimuth_deg, 2.1);
    ck_assert_double_eq_tol(rig_number_after(line, ", "), camera.sun.elevation_deg, 1.1);
}
END_TEST

START_TEST(without_shadows_the_estimate_asks_for_the_flag)
{
    set_up(hills_m, rig_fields, _i ? 60 : 45);
    rig_write("a.tif", 1, RIG_WHOLE, 1, photograph);
    const struct rig_result *result = rig_albedo("--image a.tif");
    assert_contains(result->warnings, "cannot be trusted");
    assert_contains(result->warnings, "--image-sun");
    ck_assert_double_eq_tol(rig_number_after(result->notes, "image sun: "), 130, 12);
}
END_TEST

START_TEST(frames_under_two_suns_are_each_deshaded_by_their_own)
{
    set_up(rig_mountains, rig_fields, 30);
    rig_write("a.tif", 1, (struct rect){ 0, 0, 100, RIG_SIDE }, 1, photograph);
    camera.sun.azimuth_deg = 250;
    rig_write("b.tif", 1, (struct rect){ 60, 0, 100, RIG_SIDE }, 1, photograph);
    assert_runs("gdal_translate -q -mo SUN_AZIMUTH=130 -mo SUN_ELEVATION=30 a.tif am.tif && "
                "gdal_translate -q -mo SUN_AZIMUTH=250 -mo SUN_ELEVATION=30 b.tif pm.tif");
    ck_assert_double_lt(
        rig_error(&rig_albedo("--image am.tif --image pm.tif")->albedo, rig_fields, 0.75), 0.03);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(
        tests, a_shifted_noisy_hazy_photograph_comes_back_with_a_median_error_under_3_percent, 0,
        3);
    tcase_add_test(tests, the_default_foretells_a_later_picture_best);
    tcase_add_test(tests, a_cone_under_a_low_sun_is_grey_on_all_sides);
    tcase_add_test(tests, snow_water_and_cloud_do_not_upset_the_fit);
    tcase_add_test(tests, misplaced_shadows_leave_no_bright_rims);
    tcase_add_test(tests, a_misplaced_photograph_leaves_no_bright_rims);
    tcase_add_test(tests, detail_finer_than_the_terrain_is_kept_and_pieces_meet);
    tcase_add_test(tests, noise_is_measured_and_filtered_but_shared_grain_is_kept);
    tcase_add_loop_test(tests, each_classical_method_undoes_its_own_law, 0, COUNT_OF(LAWS));
    tcase_add_test(tests, dark_counts_get_a_plausible_albedo_unless_white_is_given);
    tcase_add_loop_test(tests, offsets_of_up_to_20_cells_are_found_to_a_quarter_cell, 0,
                        COUNT_OF(SHIFTS));
    tcase_add_loop_test(tests, an_offset_is_found_under_an_unknown_sun, 0, COUNT_OF(SHIFTS));
    tcase_add_loop_test(tests, cover_that_follows_the_landforms_is_not_taken_for_an_offset, 0, 2);
    tcase_add_loop_test(
        tests, parallel_ridges_are_registered_to_a_quarter_cell_with_or_without_the_sun, 0, 4);
    tcase_add_loop_test(tests, flat_ground_and_cloud_are_left_where_they_are, 0, 2);
    tcase_add_loop_test(tests, shadows_give_the_sun_away, 0, 3);
    tcase_add_loop_test(tests, without_shadows_the_estimate_asks_for_the_flag, 0, 2);
    tcase_add_test(tests, frames_under_two_suns_are_each_deshaded_by_their_own);
}
