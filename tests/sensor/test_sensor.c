#include <omp.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/maths.h"
#include "sensor/sensor.h"
#include "support/suite.h"

/* Wider than a run, so that the seams between runs are tested too. */
enum { WIDTH = 1101, HEIGHT = 201, PIXELS = WIDTH * HEIGHT };

/* With these, light is in electrons and a count is one electron. */
#define ONE_TO_ONE "full-scale = 65535\nfull-well = 65535\n"

static float light[PIXELS];
static uint16_t first[PIXELS], second[PIXELS];
static struct error error;

static struct sensor *sensor_of(const char *text)
{
    const struct sensor_options options = { .file = (char *)scratch_file("sensor.ini", text) };
    struct sensor *sensor = sensor_new(&options, &error);
    assert_ok(sensor, error);
    return sensor;
}

static void fill_light(float value)
{
    for (int i = 0; i < PIXELS; i++)
        light[i] = value;
}

static struct pointing expose(const char *text, int index, uint16_t *counts)
{
    struct sensor *sensor = sensor_of(text);
    assert_ok(sensor_expose(sensor, (struct sensor_frame){ index, WIDTH, HEIGHT, 1 }, light, counts,
                            &error),
              error);
    const struct pointing pointing = sensor_pointing(sensor, index);
    sensor_free(sensor);
    return pointing;
}

static double covariance(const uint16_t *a, const uint16_t *b, int count, double mean)
{
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += (a[i] - mean) * (b[i] - mean);
    return sum / count;
}

static int how_many(const uint16_t *counts, int value)
{
    int found = 0;
    for (int i = 0; i < PIXELS; i++)
        found += counts[i] == value;
    return found;
}

START_TEST(shot_and_read_variances_add_and_are_white)
{
    fill_light(900);
    expose(ONE_TO_ONE "shot-noise = yes\nread-noise = 40\n", 0, first);
    expose(ONE_TO_ONE "shot-noise = yes\nread-noise = 40\n", 1, second);
    const double variance = 900 + 40 * 40, spread = 4 * variance / sqrt(PIXELS);
    ck_assert_double_eq_tol(covariance(first, first, PIXELS, 900), variance, M_SQRT2 * spread);
    ck_assert_double_eq_tol(covariance(first, second, PIXELS, 900), 0, spread);
    const int lags[] = { 1, 2, 512, 1024, WIDTH, WIDTH + 1 };
    for (size_t i = 0; i < COUNT_OF(lags); i++)
        ck_assert_double_eq_tol(covariance(first, first + lags[i], PIXELS - lags[i], 900), 0,
                                spread);
}
END_TEST

START_TEST(popcorn_comes_at_its_rate_and_moves)
{
    fill_light(0.5F);
    expose("popcorn = 0.02\nbits = 10", 0, first);
    expose("popcorn = 0.02\nbits = 10", 1, second);
    const double each = 0.01 * PIXELS;
    ck_assert_double_eq_tol(how_many(first, 0), each, 4 * sqrt(each));
    ck_assert_double_eq_tol(how_many(first, 1023), each, 4 * sqrt(each));
    ck_assert_int_eq(how_many(first, 0) + how_many(first, 1023) + how_many(first, 512), PIXELS);
    int twice = 0;
    for (int i = 0; i < PIXELS; i++)
        twice += first[i] == 0 && second[i] == 0;
    ck_assert_double_eq_tol(twice, 0.01 * each, 4 * sqrt(0.01 * each));
}
END_TEST

START_TEST(the_fixed_pattern_stays_in_every_frame_and_changes_with_the_seed)
{
#define PATTERN "fixed-gain = 0.02\nfixed-offset = 30\nbars = 0.1\ndead-pixels = 0.01\n"
    fill_light(0.4F);
    expose(PATTERN, 0, first);
    expose(PATTERN, 77, second);
    ck_assert_mem_eq(first, second, sizeof first);
    ck_assert_double_eq_tol(how_many(first, 0), 0.01 * PIXELS, 4 * sqrt(0.01 * PIXELS));
    expose(PATTERN "noise-seed = 2", 0, second);
    ck_assert_mem_ne(first, second, sizeof first);
}
END_TEST

START_TEST(gain_grows_with_the_light_and_offset_does_not)
{
    const float electrons = _i ? 4000 : 0;
    fill_light(electrons);
    expose(ONE_TO_ONE "fixed-gain = 0.01\nfixed-offset = 30\nblack-level = 500", 0, first);
    const double variance = pow(0.01 * electrons, 2) + 30 * 30;
    ck_assert_double_eq_tol(covariance(first, first, PIXELS, 500 + electrons), variance,
                            4 * variance * sqrt(2.0 / PIXELS));
}
END_TEST

START_TEST(bars_dim_every_other_band_of_rows)
{
    fill_light(1000);
    expose(ONE_TO_ONE "bars = 0.25\nbar-rows = 3", 0, first);
    for (int row = 0; row < HEIGHT; row++)
        ck_assert_int_eq(first[row * WIDTH + 5 * row], row % 6 < 3 ? 1000 : 750);
}
END_TEST

START_TEST(the_converter_rounds_and_saturates)
{
    const float values[] = { NAN, -1, 0, 0.3F, 1, 7, INFINITY };
    const int top = (1 << _i) - 1,
              expected[] = { 0, 0, 0, (int)lroundf(0.3F * top), top, top, top };
    char text[32];
    snprintf(text, sizeof text, "bits = %d", _i);
    memcpy(light, values, sizeof values);
    expose(text, 0, first);
    for (size_t i = 0; i < COUNT_OF(values); i++)
        ck_assert_int_eq(first[i], expected[i]);
}
END_TEST

struct spot {
    double sum, x, y, variance_x, variance_y;
};

static struct spot measure_spot(const uint16_t *counts)
{
    struct spot sums = { 0 };
    for (int y = 0; y < HEIGHT; y++)
        for (int x = 0; x < WIDTH; x++) {
            const double count = counts[y * WIDTH + x];
            sums =
                (struct spot){ sums.sum + count, sums.x + count * x, sums.y + count * y,
                               sums.variance_x + count * x * x, sums.variance_y + count * y * y };
        }
    const double x = sums.x / sums.sum, y = sums.y / sums.sum;
    return (struct spot){ sums.sum, x, y, sums.variance_x / sums.sum - x * x,
                          sums.variance_y / sums.sum - y * y };
}

START_TEST(blur_keeps_a_points_light_and_has_its_deviation)
{
    const double blur_px = (double[]){ 0.3, 1, 2.5 }[_i],
                 energy = 60000 * fmax(1, 6 * blur_px * blur_px - 1);
    char text[96];
    snprintf(text, sizeof text, ONE_TO_ONE "blur = %g", blur_px);
    fill_light(0);
    light[100 * WIDTH + 1023] = (float)energy;
    expose(text, 0, first);
    const struct spot spot = measure_spot(first);
    ck_assert_double_eq_tol(spot.sum / energy, 1, 1e-3);
    ck_assert_double_eq_tol(spot.x, 1023, 1e-3);
    ck_assert_double_eq_tol(sqrt(spot.variance_x), blur_px, 0.005 * blur_px);
    ck_assert_double_eq_tol(sqrt(spot.variance_y), blur_px, 0.005 * blur_px);
}
END_TEST

START_TEST(a_spot_lands_where_the_pointing_says)
{
    for (int y = 0; y < HEIGHT; y++)
        for (int x = 0; x < WIDTH; x++)
            light[y * WIDTH + x] = (float)exp(-(pow(x - 750, 2) + pow(y - 80, 2)) / 32);
    const struct pointing pointing = expose("jitter = 3\njitter-roll = 1", 1 + 4 * _i, first);
    const double roll = radians(pointing.roll_deg);
    const struct spot spot = measure_spot(first);
    ck_assert_double_gt(hypot(spot.x - 750, spot.y - 80), 0.5);
    ck_assert_double_eq_tol(spot.x, 550 + 200 * cos(roll) + 20 * sin(roll) + pointing.x_px, 0.01);
    ck_assert_double_eq_tol(spot.y, 100 + 200 * sin(roll) - 20 * cos(roll) + pointing.y_px, 0.01);
}
END_TEST

START_TEST(a_ramp_turns_whole_under_any_roll)
{
    const double roll_deg = (double[]){ 0.03, -2, 45, 90, 179, -200 }[_i], roll = radians(roll_deg);
    static float turned[PIXELS];
    for (int y = 0; y < HEIGHT; y++)
        for (int x = 0; x < WIDTH; x++)
            light[y * WIDTH + x] = (float)(x + 3 * y);
    roll_plane(&(struct blur){ .width = WIDTH, .height = HEIGHT }, light, roll_deg, turned);
    double worst = 0;
    for (int y = -100; y <= 100; y++)
        for (int x = -550; x <= 550; x++) {
            const double from_x = clamp(550 + x * cos(roll) + y * sin(roll), 0, WIDTH - 1);
            const double from_y = clamp(100 + y * cos(roll) - x * sin(roll), 0, HEIGHT - 1);
            /* Repeated edge pixels bend the cubic by up to 2/27 of each step. */
            const bool inner =
                from_x > 1 && from_x < WIDTH - 2 && from_y > 1 && from_y < HEIGHT - 2;
            const double miss = turned[(y + 100) * WIDTH + x + 550] - (from_x + 3 * from_y);
            worst = worse(worst, fabs(miss) - (inner ? 0 : 4 * 2. / 27));
        }
    ck_assert_double_lt(worst, 0.002);
}
END_TEST

START_TEST(a_frame_of_another_shape_leaves_the_fixed_pattern_as_it_was)
{
    fill_light(0.5F);
    expose(PATTERN, 0, first);
    struct sensor *sensor = sensor_of(PATTERN);
    const struct sensor_frame frames[] = { { 0, 300, 20, 3 }, { 0, WIDTH, HEIGHT, 1 } };
    for (size_t i = 0; i < COUNT_OF(frames); i++)
        assert_ok(sensor_expose(sensor, frames[i], light, second, &error), error);
    ck_assert_mem_eq(first, second, sizeof first);
    sensor_free(sensor);
}
END_TEST

START_TEST(an_even_field_stays_even_however_far_the_pointing_strays)
{
    fill_light(1000);
    expose(ONE_TO_ONE "blur = 3\njitter = 100", 1 << 2 * _i, first);
    ck_assert_int_eq(how_many(first, 1000), PIXELS);
}
END_TEST

START_TEST(the_walks_variance_grows_with_its_steps)
{
    enum { WALKS = 2000, STEPS = 25 };
    struct sensor *sensor = sensor_of("jitter = 0.5");
    struct pointing before = sensor_pointing(sensor, 0);
    ck_assert(before.x_px == 0 && before.y_px == 0);
    double sum = 0;
    for (int walk = 1; walk <= WALKS; walk++) {
        const struct pointing now = sensor_pointing(sensor, walk * STEPS);
        sum += pow(now.x_px - before.x_px, 2) + pow(now.y_px - before.y_px, 2);
        before = now;
    }
    const double variance = STEPS * 0.5 * 0.5;
    ck_assert_double_eq_tol(sum / (2 * WALKS), variance, 4 * variance / sqrt(WALKS));
    sensor_pointing(sensor, 3);
    ck_assert_double_eq(sensor_pointing(sensor, WALKS * STEPS).x_px, before.x_px);
    sensor_free(sensor);
}
END_TEST

START_TEST(any_thread_count_gives_the_same_frame)
{
    const char *text =
        PATTERN "blur = 1\njitter = 2\njitter-roll = 1\nshot-noise = on\npopcorn = 0.1";
    for (int i = 0; i < PIXELS; i++)
        light[i] = (float)pow(i % 100 / 100.0, 4);
    omp_set_num_threads(1);
    expose(text, 9, first);
    omp_set_num_threads(5);
    expose(text, 9, second);
    ck_assert_mem_eq(first, second, sizeof first);
}
END_TEST

START_TEST(an_ideal_sensor_leaves_a_picture_as_it_is)
{
    uint32_t pixels[2][300] = { { 0 } }, before[2][300];
    for (uint32_t i = 0; i < 256; i++)
        pixels[0][i] = pixels[1][255 - i] = 0xff000000 | i << 16 | (255 - i) << 8 | (i * 7 & 255);
    memcpy(before, pixels, sizeof pixels);
    struct sensor *real = sensor_of(PATTERN "full-scale = 40"),
                  *ideal = sensor_new_ideal(real, &error);
    const struct sensor_frame frame = { 3, 256, 2, 3 };
    sensor_light_of_pixels(ideal, frame, before[0], 300, light);
    assert_ok(sensor_expose(ideal, frame, light, first, &error), error);
    memset(pixels, 0, sizeof pixels);
    sensor_pixels_of_counts(ideal, frame, first, pixels[0], 300);
    ck_assert_mem_eq(pixels, before, sizeof pixels);
    sensor_free(real);
    sensor_free(ideal);
}
END_TEST

START_TEST(flags_win_over_a_file_saved_on_windows)
{
    const struct sensor_options flags = {
        .file = (char *)scratch_file(
            "s.ini", "\xef\xbb\xbf[Sensor]\r\nBlur = 1,5\r\nread_noise = 9 ; e\r\n"),
        .read_noise_e = { 1, { 0 } }
    };
    struct sensor_options all;
    assert_ok(sensor_options_resolve(&flags, &all, &error), error);
    ck_assert_double_eq(all.blur_px.at[0], 1.5);
    ck_assert_double_eq(all.read_noise_e.at[0], 0);
}
END_TEST

START_TEST(dark_current_builds_up_with_time_and_has_shot_noise)
{
    fill_light(100);
    expose(ONE_TO_ONE "dark-current = 2000\nexposure-time = 0.25", 0, first);
    ck_assert_int_eq(how_many(first, 600), PIXELS);
    expose(ONE_TO_ONE "dark-current = 2000\nexposure-time = 0.25\nshot-noise = yes", 0, first);
    ck_assert_double_eq_tol(covariance(first, first, PIXELS, 600), 600,
                            4 * 600 * sqrt(2.0 / PIXELS));
}
END_TEST

/* An even streak of length L has the variance L^2 / 12. Half a frame's time makes half a step. */
START_TEST(jitter_draws_a_spot_out_along_its_step)
{
#define SHAKEN ONE_TO_ONE "jitter = 40\nblur = 2\nexposure-time = 0.0166667\nmotion-samples = 41"
    fill_light(0);
    light[cell_index(500, 100, WIDTH)] = 1e6F;
    const struct pointing step = expose(SHAKEN, 1, second);
    expose(SHAKEN, 0, first);
    double sum = 0, centre = 0, across = 0, skew = 0;
    for (int y = 0; y < HEIGHT; y++)
        for (int x = 0; x < WIDTH; x++) {
            const double share = first[cell_index(x, y, WIDTH)] / 1e6;
            sum += share;
            centre += share * (x - 500);
            across += share * (x - 500) * (x - 500);
            skew += share * (x - 500) * (y - 100);
        }
    ck_assert_double_gt(hypot(step.x_px, step.y_px), 10);
    ck_assert_double_eq_tol(sum, 1, 0.01);
    ck_assert_double_eq_tol(centre, 0, 0.02);
    ck_assert_double_eq_tol(across, 4 + step.x_px * step.x_px / 48, 0.2);
    ck_assert_double_eq_tol(skew, step.x_px * step.y_px / 48, 0.2);
}
END_TEST

static const char *const BAD_FILES[][2] = {
    { "dark-current = 5", "s.ini: dark-current counts electrons a second" },
    { "blur = 1\npopcorn = 2", "s.ini:2: popcorn takes numbers from 0 to 1" },
    { "\n\nblurr = 1", "s.ini:3: unknown key blurr. Did you mean blur?" },
    { "bits = 12.5", "s.ini:1: bits takes whole numbers from 8 to 16" },
    { "jitter = nan", "s.ini:1: jitter takes PIXELS" },
    { "sensor = s.ini", "s.ini:1: unknown key sensor" },
    { "# nothing", "s.ini: it sets nothing" },
    { "blur 2", "s.ini:1: expected key = value" },
};

START_TEST(a_bad_file_gets_its_line_and_cause)
{
    const struct sensor_options options = { .file =
                                                (char *)scratch_file("s.ini", BAD_FILES[_i][0]) };
    ck_assert_ptr_null(sensor_new(&options, &error));
    assert_contains(error.message, BAD_FILES[_i][1]);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, shot_and_read_variances_add_and_are_white);
    tcase_add_test(tests, popcorn_comes_at_its_rate_and_moves);
    tcase_add_test(tests, the_fixed_pattern_stays_in_every_frame_and_changes_with_the_seed);
    tcase_add_loop_test(tests, gain_grows_with_the_light_and_offset_does_not, 0, 2);
    tcase_add_test(tests, dark_current_builds_up_with_time_and_has_shot_noise);
    tcase_add_test(tests, jitter_draws_a_spot_out_along_its_step);
    tcase_add_test(tests, bars_dim_every_other_band_of_rows);
    tcase_add_loop_test(tests, the_converter_rounds_and_saturates, 8, 17);
    tcase_add_loop_test(tests, blur_keeps_a_points_light_and_has_its_deviation, 0, 3);
    tcase_add_loop_test(tests, a_spot_lands_where_the_pointing_says, 0, 3);
    tcase_add_loop_test(tests, an_even_field_stays_even_however_far_the_pointing_strays, 0, 7);
    tcase_add_test(tests, the_walks_variance_grows_with_its_steps);
    tcase_add_loop_test(tests, a_ramp_turns_whole_under_any_roll, 0, 6);
    tcase_add_test(tests, a_frame_of_another_shape_leaves_the_fixed_pattern_as_it_was);
    tcase_add_test(tests, any_thread_count_gives_the_same_frame);
    tcase_add_test(tests, an_ideal_sensor_leaves_a_picture_as_it_is);
    tcase_add_test(tests, flags_win_over_a_file_saved_on_windows);
    tcase_add_loop_test(tests, a_bad_file_gets_its_line_and_cause, 0, COUNT_OF(BAD_FILES));
}
