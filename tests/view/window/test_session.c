/* The state and the worker's thread together, on real files, with no window. */
#include <glib.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "support/pixels.h"
#include "support/suite.h"
#include "view/window/session.h"

enum { WIDTH = 192, HEIGHT = 128, PATIENCE_S = 120 };

struct letter {
    enum message_kind kind;
    void *block;
};

static GAsyncQueue *post;
static struct session session;
static struct state *const state = &session.state;
static struct texts inputs, assignments;
static struct prepare_options options;
static struct viewer_flags flags;
static struct sensor *sensor;
static const struct sensor_options NO_SENSOR;
static int frames, drafts;

static void send_letter(enum message_kind kind, void *block)
{
    g_async_queue_push(post, g_memdup2(&(struct letter){ kind, block }, sizeof(struct letter)));
}

static bool hear_one(void)
{
    struct letter *letter = g_async_queue_timeout_pop(post, 20000);
    if (!letter)
        return false;
    frames += letter->kind == MESSAGE_FRAME;
    drafts += letter->kind == MESSAGE_FRAME && ((struct view_frame *)letter->block)->draft;
    session_receive(&session, letter->kind, letter->block);
    g_free(letter);
    return true;
}

#define await(condition)                                                                           \
    for (const double end_s = clock_now_s() + PATIENCE_S; !(condition); hear_one()) {              \
        ck_assert_msg(!session.failed, "%s", session.error.message);                               \
        ck_assert_msg(clock_now_s() < end_s, "never: %s. %s", #condition, state->fault.text);      \
        session_step(&session);                                                                    \
    }

static void make_terrain(const char *name, const char *formula)
{
    assert_runs(". \"$ROOT/tests/view/terrain.sh\"; terrain %s \"%s\"", name, formula);
}

static void begin(const char *formula, const char *program)
{
    struct error error;
    make_terrain("first.tif", formula);
    post = g_async_queue_new();
    assert_ok(texts_add(&inputs, scratch_path("first.tif"), &error), error);
    flags = (struct viewer_flags){ &inputs,
                                   &assignments,
                                   &options,
                                   program,
                                   .config = { machine_default(MACHINE_WIDE), .sensor = sensor,
                                               .sensor_flags = &NO_SENSOR },
                                   .aspect = { 270, 30, 50 } };
    state_begin(state, WIDTH, HEIGHT, 1);
    assert_ok(session_begin(&session, &flags, (struct message_queue){ send_letter }),
              session.error);
    await(session.results.frame && state->tuning.outline);
}

static void end(void)
{
    while (!worker_thread_stop(session.thread))
        hear_one();
    while (hear_one())
        continue;
    session_end(&session);
    sensor_free(sensor);
    texts_free(&inputs);
    g_async_queue_unref(post);
}

static void press(int key)
{
    session_apply(&session, &(struct event){ .kind = EVENT_KEY, .key = key });
}

static void drop(const char *name)
{
    struct texts paths = { 0 };
    struct error error;
    assert_ok(texts_add(&paths, scratch_path(name), &error), error);
    session_open(&session, &paths);
}

static int middle_green(void)
{
    const struct view_frame *frame = session.results.frame;
    return (int)(frame->pixels[frame_pixel_at(frame, 0.5, 0.5)] >> 8 & 0xff);
}

/* sRGB codes of the linear values 0.5, 0.25 and sin 60. */
enum { HALF = 188, QUARTER = 137, SINE_60 = 239 };

static bool shows(int code)
{
    return abs(middle_green() - code) <= 1;
}

/* It rises to the east at 30 degrees, so the sun, 30 degrees up in the west, is 30 off its normal.
 */
static const char RAMP[] = "1000 + 17.3205 * x";

START_TEST(a_saved_program_reloads_and_a_broken_one_leaves_the_last_running)
{
    begin("1000", scratch_file("mine.lut", "pass display = a(normal: dot(sun, x))\n"));
    ck_assert(shows(HALF));
    scratch_file("mine.lut", "# Dimmer\npass display = a(normal: dot(sun, x) / 2)\n");
    await(shows(QUARTER));
    scratch_file("mine.lut", "# Broken\n\npass display = a(normal: dot(moon, x))\n");
    await(strstr(state->fault.text, "mine.lut:3"));
    state->sun.aspect.sun_elevation_deg = 90;
    await(shows(HALF));
    assert_runs("echo 'pass display = a(normal: up(x))' > new.lut && mv new.lut mine.lut");
    await(shows(255) && !state->fault.text[0]);
}
END_TEST

START_TEST(a_dropped_file_opens_and_a_bad_one_changes_nothing)
{
    begin("1000", "shade");
    scratch_file("notes.txt", "no terrain here\n");
    drop("notes.txt");
    await(strstr(state->notice.text, "notes.txt"));
    ck_assert(shows(HALF));
    make_terrain("ramp.tif", RAMP);
    drop("ramp.tif");
    await(shows(SINE_60));
    ck_assert_str_eq(session.title, "ramp.tif - terralut");
    scratch_file("flat.LUT", "pass display = a(normal: 0.25 + 0 * up(x))\n");
    drop("flat.LUT");
    await(shows(QUARTER));
}
END_TEST

START_TEST(a_typed_value_takes_effect_and_a_bad_one_is_refused)
{
    begin("1000", scratch_file("gain.lut", "param gain = 1 in 0..2\n"
                                           "pass display = a(normal: gain * dot(sun, x))\n"));
    tuning_assign(&state->tuning, "7");
    await(state->notice.tone == TONE_PROBLEM);
    assert_contains(state->notice.text, "gain");
    tuning_assign(&state->tuning, "0.5");
    await(shows(QUARTER) && tuning_selected(&state->tuning)->value == 0.5);
    tuning_assign(&state->tuning, "");
    await(shows(HALF));
}
END_TEST

START_TEST(the_probe_and_the_diagram_tell_the_truth_about_a_ramp)
{
    begin(RAMP, "shade");
    press('i');
    await(session.results.probe && session.results.diagram);
    const struct probe *probe = session.results.probe;
    ck_assert_double_eq_tol(probe->latitude_deg, 45, 2e-4);
    ck_assert_double_eq_tol(probe->longitude_deg, 9, 2e-4);
    ck_assert_double_eq_tol(probe->height_m, 1000 + 17.3205 * 48, 0.1);
    ck_assert_double_eq_tol(probe->slope_deg, 30, 0.05);
    ck_assert_double_eq_tol(probe->facing_deg, 270, 0.05);
    ck_assert_double_eq_tol(probe->exact_values[0], sqrt(3) / 2, 1e-3);
    const int top = session.results.diagram->passes[0].tables[PORT_OUT].output_top;
    ck_assert_int_eq(lround(255.0 * probe->traces[0].tables[PORT_OUT].output_code / top),
                     middle_green());

    ck_assert_str_eq(session.results.diagram->passes[0].tables[PORT_A].source, "normal.up");
    ck_assert_str_eq(session.results.diagram->passes[0].tables[PORT_B].source, "normal.east");

    press('m');
    await(session.results.diagram->passes[0].tables[PORT_A].direction_bits);
    const struct table_figure *map = &session.results.diagram->passes[0].tables[PORT_A];
    ck_assert_int_eq(map->direction_bits, 4);
    ck_assert_str_eq(map->source, "normal");
}
END_TEST

START_TEST(the_comparison_sees_classic_contour_and_wide_hold)
{
    begin("$HILLS", "illumination");
    press('e');
    await(session.results.frame->reference && session.results.frame->width == WIDTH);
    const double wide_db = session.results.frame->psnr_db;
    press('m');
    await(session.results.frame->machine == MACHINE_CLASSIC &&
          session.results.frame->width == WIDTH);
    ck_assert_double_gt(wide_db, 45);
    ck_assert_double_lt(session.results.frame->psnr_db, wide_db - 10);
}
END_TEST

START_TEST(a_camera_starts_coarse_ends_sharp_and_then_all_sleeps)
{
    begin("$HILLS", "aspect");
    session_apply(&session,
                  &(struct event){ .kind = EVENT_RESIZE, .at = { 400, 240 }, .value = 1 });
    press('v');
    await(session.results.frame->shot.orbiting);
    ck_assert_int_lt(session.results.frame->width, 400);
    await(session.results.frame->width == 400 && isinf(session_step(&session)));
    const int drawn = frames;
    for (int i = 0; i < 20; i++, hear_one())
        session_step(&session);
    ck_assert_int_eq(frames, drawn);
}
END_TEST

START_TEST(a_paced_classic_never_outruns_thirty_passes_a_second)
{
    begin("$HILLS", "aspect");
    const double start_s = clock_now_s();
    press('r');
    press(' ');
    await(session.results.frame->machine == MACHINE_CLASSIC);
    frames = 0;
    await(frames == 3);
    ck_assert_double_ge(clock_now_s() - start_s, 3 * session.results.frame->passes / 30.0);
}
END_TEST

START_TEST(a_moved_sun_is_a_draft_and_at_rest_has_the_pixels_of_render)
{
    const bool camera = _i & 1;
    struct error error;
    if (camera)
        options.camera = (struct camera_options){ .place = { 3, { 499000, 4982300, 1900 } },
                                                  .heading_deg = { 1, { 40 } },
                                                  .pitch_deg = { 1, { -20 } } };
    if (_i & 2)
        sensor = sensor_new(&(struct sensor_options){ .shot_noise = true }, &error);
    begin("$HILLS", "daylight");
    assert_runs("terralut render first.tif --sun 250.3,12 --visibility 50 --size 192x128 %s %s "
                "-o render.png",
                camera ? "--camera 499000,4982300,1900 --heading 40 --pitch -20" : "",
                sensor ? "--shot-noise" : "");
    await(session.results.frame->width == WIDTH && isinf(session_step(&session)));
    /* A busy computer may find the hand at rest already, so it moves until a draft shows. */
    await((state->sun.aspect.sun_azimuth_deg += 0.01, drafts > 0));
    state->sun.aspect = (struct aspect){ 250.3, 12, 50 };
    await(session.results.frame->width == WIDTH &&
          pixels_unlike_png(session.results.frame->pixels, WIDTH, HEIGHT, "render.png") == 0);
    ck_assert(!session.results.frame->draft);
}
END_TEST

static void click(double x, double y)
{
    session_apply(&session, &(struct event){ .kind = EVENT_PRESS, .at = { x, y } });
    session_apply(&session, &(struct event){ .kind = EVENT_RELEASE, .at = { x, y } });
}

static void hold(int key, double span_s)
{
    input_apply(state, &(struct event){ .kind = EVENT_KEY, .key = key });
    for (int step = 0; step < 50 * span_s; step++)
        input_apply(state, &(struct event){ .kind = EVENT_TICK, .value = 0.02 });
    input_apply(state, &(struct event){ .kind = EVENT_KEY_UP, .key = key });
    while (state_is_moving(state))
        input_apply(state, &(struct event){ .kind = EVENT_TICK, .value = 0.02 });
}

static const struct camera *settled_camera(void)
{
    await(session.results.frame->shot.roaming && state->roaming.pose.aimed &&
          poses_equal(&session.results.frame->shot.pose, &state->roaming.pose));
    ck_assert_int_eq(session.results.frame->width, WIDTH);
    return &session.results.frame->camera;
}

static double ramp_m(double column)
{
    return 1000 + 17.3205 * (column - 0.5);
}

START_TEST(a_click_lands_the_eye_and_the_ground_holds_it_up)
{
    begin(RAMP, "daylight");
    press('h');
    const struct window shown = viewpoint_window(&state->viewpoint);
    click(WIDTH / 4.0, HEIGHT / 2.0);
    const double column = shown.x + shown.width / 4;
    ck_assert_double_eq_tol(settled_camera()->column, column, 1e-6);
    ck_assert_double_eq_tol(settled_camera()->altitude_m, ramp_m(column) + 2, 0.05);
    await(assignments_value(&state->tuning.assignments[state->tuning.place], "metered_view"));

    /* Flying level, straight at the slope: 26.6 m/s for 6 s, in cells of 30 m. */
    roaming_look(&state->roaming, 90 - state->roaming.pose.heading_deg,
                 -state->roaming.pose.pitch_deg);
    press('b');
    hold('w', 6);
    ck_assert_double_eq_tol(settled_camera()->column, column + 26.6 * 6 / 30, 0.05);
    ck_assert_double_eq_tol(settled_camera()->altitude_m, ramp_m(settled_camera()->column) + 2,
                            0.05);
    hold(KEY_PAGE_UP, 2);
    ck_assert_double_eq_tol(settled_camera()->altitude_m, ramp_m(settled_camera()->column) + 55, 1);
    press('v');
    await(!session.results.frame->shot.orbiting);
    ck_assert_str_eq(state->tuning.assignments[state->tuning.place].texts, "");
}
END_TEST

START_TEST(a_pad_flies_the_eye)
{
    begin("1000", "shade");
    press('g');
    const struct camera before = *settled_camera();
    const double azimuth_deg = state->sun.aspect.sun_azimuth_deg;
    input_apply(state, &(struct event){ .kind = EVENT_AXIS, .axis = AXIS_VIEW_X, .value = 1 });
    input_apply(state, &(struct event){ .kind = EVENT_AXIS, .axis = AXIS_SUN_Y, .value = -1 });
    for (int step = 0; step < 50; step++)
        input_apply(state, &(struct event){ .kind = EVENT_TICK, .value = 0.02 });
    const struct pose *pose = &state->roaming.pose;
    ck_assert_double_eq_tol(remainder(pose->heading_deg - before.heading_deg, 360), 53, 2);
    ck_assert_double_eq_tol(30 * hypot(pose->column - before.column, pose->row - before.row), 23,
                            2);
    ck_assert_double_eq(state->sun.aspect.sun_azimuth_deg, azimuth_deg);
}
END_TEST

/* The two poses stand on either side of a ridge, walking or flying. */
START_TEST(kept_poses_play_and_their_saved_path_renders)
{
    begin("1000 + 300 * exp(-(x - 30) * (x - 30) / 20)", "shade");
    ck_assert_int_eq(chdir(scratch_path(".")), 0);
    for (int column = 20; column <= 40; column += 20) {
        roaming_land(&state->roaming, column, 20);
        state->viewpoint.orbiting = true;
        settled_camera();
        state->roaming.pose.walking = _i;
        press('k');
    }
    press('l');
    state->roaming.played_frames = state->roaming.tour.at[1].frame * 0.45;
    await(session.results.frame->shot.played_frames > 0);
    ck_assert_double_gt(session.results.frame->camera.altitude_m, 1100);
    ck_assert_ptr_nonnull(freopen("commands", "w", stdout));
    press('S');
    await(strstr(state->notice.text, "Saved terralut-0001.csv"));
    assert_runs(
        "sh -c \"$(cat commands) --frames 3 --truth truth.csv\" && test -s terralut-0001.y4m");
    ck_assert_double_eq_tol(strtod(run("awk -F, 'NR == 3 { print $12 }' truth.csv")->out, NULL),
                            1315, 25);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_moved_sun_is_a_draft_and_at_rest_has_the_pixels_of_render, 0, 4);
    tcase_add_checked_fixture(tests, NULL, end);
    tcase_add_test(tests, a_click_lands_the_eye_and_the_ground_holds_it_up);
    tcase_add_test(tests, a_pad_flies_the_eye);
    tcase_add_loop_test(tests, kept_poses_play_and_their_saved_path_renders, 0, 2);
    tcase_add_test(tests, a_saved_program_reloads_and_a_broken_one_leaves_the_last_running);
    tcase_add_test(tests, a_dropped_file_opens_and_a_bad_one_changes_nothing);
    tcase_add_test(tests, a_typed_value_takes_effect_and_a_bad_one_is_refused);
    tcase_add_test(tests, the_probe_and_the_diagram_tell_the_truth_about_a_ramp);
    tcase_add_test(tests, the_comparison_sees_classic_contour_and_wide_hold);
    tcase_add_test(tests, a_camera_starts_coarse_ends_sharp_and_then_all_sleeps);
    tcase_add_test(tests, a_paced_classic_never_outruns_thirty_passes_a_second);
}
