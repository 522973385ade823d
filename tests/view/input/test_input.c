/* How input events change the viewer's state, with no window. */
#include <stdlib.h>
#include <string.h>

#include "support/memory_scene.h"
#include "support/suite.h"
#include "view/input/devices.h"
#include "view/layout.h"

static struct state state;
static struct scene_facts facts;

static void apply(struct event event)
{
    input_apply(&state, &event);
}

static void press_with(int key, unsigned modifiers)
{
    apply((struct event){ .kind = EVENT_KEY, .key = key, .modifiers = modifiers });
}

/* As SDL reports typing: a key for a letter or a space, and then text for everything. */
static void type(const char *keys)
{
    for (; *keys; keys++) {
        if (*keys == ' ' || SDL_isalpha(*keys))
            press_with(*keys, 0);
        apply((struct event){ .kind = EVENT_TEXT, .text = (char[]){ *keys, 0 } });
    }
}

static void drag(enum button button, unsigned modifiers, struct point from, struct point by)
{
    const struct point to = { from.x + by.x, from.y + by.y };
    apply((struct event){
        .kind = EVENT_PRESS, .button = button, .modifiers = modifiers, .at = from });
    apply((struct event){ .kind = EVENT_MOTION, .at = to, .by = by });
    apply((struct event){ .kind = EVENT_RELEASE, .at = to });
}

static void click(struct point at)
{
    drag(BUTTON_LEFT, 0, at, (struct point){ 0, 0 });
}

static void wheel(struct point at, double notches, unsigned modifiers)
{
    apply((struct event){ .kind = EVENT_MOTION, .at = at });
    apply((struct event){ .kind = EVENT_WHEEL, .by = { 0, notches }, .modifiers = modifiers });
}

static void wait_s(double span_s)
{
    for (int step = 0; step < span_s * 10; step++)
        apply((struct event){ .kind = EVENT_TICK, .value = 0.1 });
}

static void resize(double width, double height, double scale)
{
    apply((struct event){ .kind = EVENT_RESIZE, .at = { width, height }, .value = scale });
}

static struct view_settings settings(void)
{
    struct view_request request;
    state_request(&state, &request);
    return request.settings;
}

static const struct point MIDDLE = { 640, 360 };
static const double SOLSTICE_NOON_S = 1782043200; /* 2026-06-21T12:00Z */

static void give_knobs(int count)
{
    struct outline *outline = calloc(1, sizeof *outline + count * sizeof(struct knob));
    outline->knob_count = count;
    for (int i = 0; i < count; i++)
        outline->knobs[i] =
            (struct knob){ .name = "tint", .element = i % 3, .count = 3, .high = 1, .value = 0.5 };
    outline->knobs[count - 1] = (struct knob){
        .name = "mode", .choices = "dry|wet", .kind = PARAMETER_CHOICE, .count = 1, .high = 1
    };
    tuning_take_outline(&state.tuning, outline);
}

/* 2560 x 1440 cells of 10 m, on the Greenwich meridian at 50 N. */
static void begin(void)
{
    facts = (struct scene_facts){ .width = 2560,
                                  .height = 1440,
                                  .supersample = 1,
                                  .placed = true,
                                  .on_earth = true,
                                  .latitude_deg = 50 };
    metric_uniform(&facts.metric, facts.width, facts.height, 10, 50, 0);
    state = (struct state){ .generation = 1, .sun.aspect = { 180, 30, 40 } };
    state_begin(&state, 1280, 720, 1);
    state_place(&state, &facts);
    sun_set_instant(&state.sun, (struct instant){ .unix_s = SOLSTICE_NOON_S });
    tuning_choose(&state.tuning, "mine.lut");
    give_knobs(4);
}

static void end(void)
{
    free(state.tuning.outline);
}

START_TEST(a_drag_moves_the_sun_and_nothing_else)
{
    const struct shot before = settings().shot;
    drag(BUTTON_LEFT, 0, MIDDLE, (struct point){ 100, -50 });
    const struct view_settings after = settings();
    ck_assert_double_eq(after.aspect.sun_azimuth_deg, 210);
    ck_assert_double_eq(after.aspect.sun_elevation_deg, 35);
    ck_assert_double_eq(after.aspect.visibility_km, 40);
    ck_assert(shots_equal(&before, &after.shot));
    apply((struct event){ .kind = EVENT_MOTION, .at = MIDDLE, .by = { -100, 50 } });
    ck_assert_double_eq(settings().aspect.sun_azimuth_deg, after.aspect.sun_azimuth_deg);
}
END_TEST

START_TEST(the_sun_wraps_around_north_and_stops_at_the_zenith)
{
    drag(BUTTON_LEFT, 0, MIDDLE, (struct point){ 700, -5000 });
    ck_assert_double_eq(settings().aspect.sun_azimuth_deg, 30);
    ck_assert_double_eq(settings().aspect.sun_elevation_deg, 90);
}
END_TEST

START_TEST(wheel_right_drag_and_brackets_change_the_visibility)
{
    wheel(MIDDLE, -3, 0);
    ck_assert_double_eq(settings().aspect.visibility_km, 20);
    drag(BUTTON_RIGHT, 0, MIDDLE, (struct point){ 240, 0 });
    ck_assert_double_eq(settings().aspect.visibility_km, 80);
    type("[[[[");
    ck_assert_double_eq(settings().aspect.visibility_km, 40);
    wheel(MIDDLE, -1000, 0);
    ck_assert_double_eq(settings().aspect.visibility_km, HAZIEST_KM);
    ck_assert_double_eq(settings().aspect.sun_azimuth_deg, 180);
}
END_TEST

START_TEST(on_the_clock_one_axis_is_the_time_and_the_other_the_date)
{
    type("c");
    ck_assert(settings().timed);
    ck_assert_double_eq_tol(settings().aspect.sun_elevation_deg, 90 - 50 + 23.44, 0.1);
    const double noon_s = settings().instant.unix_s;
    ck_assert_double_eq_tol(noon_s, SOLSTICE_NOON_S, 300);
    drag(BUTTON_LEFT, 0, MIDDLE, (struct point){ 0, -366 });
    ck_assert_double_eq(settings().instant.unix_s, noon_s + 183 * 86400.0);
    ck_assert_double_eq_tol(settings().aspect.sun_elevation_deg, 90 - 50 - 23.44, 0.2);
    drag(BUTTON_LEFT, 0, MIDDLE, (struct point){ 80, 0 });
    ck_assert_double_eq(settings().instant.unix_s, noon_s + 183 * 86400.0 + 3600);
}
END_TEST

START_TEST(the_clock_follows_a_zone_into_winter_time)
{
    state.sun.zone = "Europe/London";
    state_place(&state, &facts);
    type("c");
    ck_assert_int_eq(settings().instant.offset_s, 3600);
    drag(BUTTON_LEFT, 0, MIDDLE, (struct point){ 0, -366 });
    ck_assert_int_eq(settings().instant.offset_s, 0);
}
END_TEST

START_TEST(space_plays_the_day_and_y_the_year)
{
    ck_assert(!state_is_moving(&state));
    type(" ");
    wait_s(3);
    const double afternoon_s = settings().instant.unix_s;
    ck_assert_double_eq_tol(afternoon_s, SOLSTICE_NOON_S + 7200, 300);
    type("y");
    wait_s(1);
    ck_assert_double_gt(settings().instant.unix_s, afternoon_s + 86400);
    ck_assert_double_eq(fmod(settings().instant.unix_s - afternoon_s, 86400), 0);
    type("y");
    ck_assert(!state_is_moving(&state));
}
END_TEST

START_TEST(the_moon_has_no_clock_but_its_sun_still_circles)
{
    facts.on_earth = false;
    state_place(&state, &facts);
    type("c");
    assert_contains(state.notice.text, "no place on Earth");
    type(" ");
    wait_s(10);
    ck_assert(!settings().timed);
    ck_assert_double_ne(settings().aspect.sun_azimuth_deg, 180);
    ck_assert_str_eq(state.notice.text, "");
}
END_TEST

START_TEST(a_click_on_the_dial_puts_the_sun_there)
{
    const struct box dial = layout_of(&state).dial;
    click((struct point){ dial.x + dial.width / 4, box_centre(dial).y });
    ck_assert_double_eq(settings().aspect.sun_azimuth_deg, 270);
    ck_assert_double_eq(settings().aspect.sun_elevation_deg, (90 + SUN_LOWEST_DEG) / 2);
}
END_TEST

START_TEST(a_trackball_needs_no_button)
{
    type("t");
    apply((struct event){ .kind = EVENT_MOTION, .by = { 100, 0 } });
    ck_assert_double_eq(settings().aspect.sun_azimuth_deg, 210);
    type("t");
    apply((struct event){ .kind = EVENT_MOTION, .by = { 100, 0 } });
    ck_assert_double_eq(settings().aspect.sun_azimuth_deg, 210);
}
END_TEST

START_TEST(zooming_keeps_the_point_under_the_pointer)
{
    const struct window whole = settings().shot.window;
    ck_assert(whole.x == 0 && whole.y == 0 && whole.width == 2560 && whole.height == 1440);
    wheel((struct point){ 960, 540 }, 8, MODIFIER_CONTROL);
    const struct window near = settings().shot.window;
    ck_assert_double_eq(near.width, 640);
    ck_assert_double_eq(near.x + 0.75 * near.width, 1920);
    ck_assert_double_eq(near.y + 0.75 * near.height, 1080);
    drag(BUTTON_MIDDLE, 0, MIDDLE, (struct point){ 100, 0 });
    ck_assert_double_eq(settings().shot.window.x, near.x - 50);
    type("1");
    ck_assert_double_eq(settings().shot.window.width, 1280);
    type("0");
    ck_assert_double_eq(settings().shot.window.width, 2560);
}
END_TEST

START_TEST(shift_drag_orbits_and_the_plan_is_kept)
{
    const struct shot plan = settings().shot;
    type("v");
    state.viewpoint.orbit = (struct orbit){ { 1000, 700, 0, 5000 }, 0, -20, 50 };
    drag(BUTTON_LEFT, MODIFIER_SHIFT, MIDDLE, (struct point){ 64, 0 });
    ck_assert_double_eq_tol(settings().shot.orbit.heading_deg, 7, 1e-9);
    type("++");
    ck_assert_double_eq_tol(settings().shot.orbit.target.distance_m, 2500, 1e-6);
    press_with(KEY_UP, MODIFIER_CONTROL);
    ck_assert_double_lt(settings().shot.orbit.target.row, 700);
    type("v");
    const struct shot back = settings().shot;
    ck_assert(shots_equal(&plan, &back));
}
END_TEST

START_TEST(a_dense_screen_moves_the_sun_as_far_for_the_same_drag)
{
    resize(2560, 1440, 2);
    drag(BUTTON_LEFT, 0, (struct point){ 1280, 720 }, (struct point){ 200, 0 });
    ck_assert_double_eq(settings().aspect.sun_azimuth_deg, 210);
    ck_assert_int_eq(settings().shot.window.out_width, 2560);
}
END_TEST

START_TEST(the_reference_is_never_compared_with_itself)
{
    type("mm");
    ck_assert_int_eq(settings().machine, MACHINE_REFERENCE);
    type("x");
    for (int i = 0; i < 3; i++, type("m"))
        ck_assert_int_eq(settings().machine, i % 2 ? MACHINE_WIDE : MACHINE_CLASSIC);
    drag(BUTTON_LEFT, 0, MIDDLE, (struct point){ 320, 0 });
    ck_assert_double_eq(state.split, 0.75);
    ck_assert_double_eq(settings().aspect.sun_azimuth_deg, 180);
    type("e.");
    ck_assert_int_eq(state.error_gain, 32);
}
END_TEST

START_TEST(knobs_follow_keys_slider_and_typing)
{
    type("a");
    press_with(KEY_DOWN, 0);
    press_with(KEY_RIGHT, 0);
    ck_assert_str_eq(settings().assignments.texts, "tint=0.5,0.51,0.5");
    const struct box slider = knob_slider(layout_of(&state).knobs.first_box);
    drag(BUTTON_LEFT, 0, box_centre(slider), (struct point){ 500, 0 });
    ck_assert_str_eq(settings().assignments.texts, "tint=1,0.51,0.5");
    press_with(KEY_BACKSPACE, 0);
    ck_assert_str_eq(settings().assignments.texts, "");
    press_with(KEY_ENTER, 0);
    type("0.25q");
    press_with(KEY_BACKSPACE, 0);
    press_with(KEY_ENTER, 0);
    ck_assert_str_eq(settings().assignments.texts, "tint=0.25");
    ck_assert(!state.quit_asked);
    ck_assert_double_eq(settings().aspect.sun_azimuth_deg, 180);
}
END_TEST

START_TEST(each_program_keeps_its_own_values)
{
    type("a");
    const struct visible_rows rows = layout_of(&state).knobs;
    click(box_centre(knob_slider(rows_box(&rows, 3))));
    type("p");
    ck_assert_str_eq(settings().program, builtin_program_name(0));
    ck_assert_str_eq(settings().assignments.texts, "");
    type("P");
    ck_assert_str_eq(settings().program, "mine.lut");
    ck_assert_str_eq(settings().assignments.texts, "mode=wet");
}
END_TEST

START_TEST(the_probe_follows_the_pointer_until_it_is_pinned)
{
    type("o");
    apply((struct event){ .kind = EVENT_MOTION, .at = { 700, 300 } });
    ck_assert(state.probe.x == 700 && state.probe.y == 300);
    click(MIDDLE);
    apply((struct event){ .kind = EVENT_MOTION, .at = { 700, 300 } });
    ck_assert(state.probe.x == MIDDLE.x && state.probe.y == MIDDLE.y);
}
END_TEST

START_TEST(q_and_escape_quit_but_escape_first_closes_the_list_of_keys)
{
    type("?");
    ck_assert(state.help_shown);
    press_with(KEY_ESCAPE, 0);
    ck_assert(!state.help_shown && !state.quit_asked);
    press_with(_i ? 'q' : KEY_ESCAPE, 0);
    ck_assert(state.quit_asked);
}
END_TEST

START_TEST(each_button_of_the_toolbar_presses_its_key)
{
    const struct tool tool = layout_of(&state).tools[_i];
    ck_assert(!state.save_asked && !state.help_shown && !keys_is_on(&state, tool.key));
    click(box_centre(tool.box));
    ck_assert(tool.key == 's'   ? state.save_asked
              : tool.key == '?' ? state.help_shown
                                : keys_is_on(&state, tool.key));
}
END_TEST

static void assert_apart(const struct overlay_layout *layout)
{
    const struct box boxes[] = { layout->sun_card,   layout->status,     layout->toolbar,
                                 layout->comparison, layout->probe_card, layout->knob_panel,
                                 layout->processor,  layout->notice };
    for (size_t i = 0; i < COUNT_OF(boxes); i++) {
        const struct box a = boxes[i];
        ck_assert(a.x >= 0 && a.y >= 0 && box_right(a) <= layout->screen.width &&
                  box_bottom(a) <= layout->screen.height);
        for (const struct box *b = boxes; b < &boxes[i]; b++)
            ck_assert_msg(a.x >= box_right(*b) || b->x >= box_right(a) || a.y >= box_bottom(*b) ||
                              b->y >= box_bottom(a),
                          "panels %zu and %td overlap", i, b - boxes);
    }
}

START_TEST(panels_never_overlap_or_leave_the_window)
{
    static const double SIZES[][3] = { { 1280, 720, 1 }, { 640, 360, 1 },   { 320, 200, 1 },
                                       { 500, 1000, 1 }, { 3840, 2160, 2 }, { 1600, 300, 1 } };
    resize(SIZES[_i][0], SIZES[_i][1], SIZES[_i][2]);
    give_knobs(40);
    state.pass_count = 90;
    for (int open = 0; open < 64; open++) {
        state.knobs_shown = open & 1;
        state.processor_shown = open & 2;
        state.probing = open & 4;
        state.comparing = open & 8 ? COMPARING_ERROR : COMPARING_NOTHING;
        state_say(&state, TONE_PROBLEM, "%*s", (open >> 4) * 150, "");
        const struct overlay_layout layout = layout_of(&state);
        assert_apart(&layout);
        ck_assert(layout.sun_card.width > 0 && layout.status.width > 0 && layout.toolbar.width > 0);
        ck_assert_int_eq(layout.notice.width > 0, open >= 16);
        ck_assert_int_eq(layout.knob_panel.width > 0, state.knobs_shown);
        ck_assert_int_eq(layout.processor.width > 0, state.processor_shown);
        ck_assert(open != 4 || layout.probe_card.width > 0);
        ck_assert(open != 8 || layout.comparison.width > 0);
        ck_assert(!state.knobs_shown || layout.knobs.shown > 0);
        ck_assert(!state.processor_shown || layout.passes.shown > 0);
    }
}
END_TEST

static void send_sdl(SDL_Event from)
{
    static struct devices devices = { .density = 1 };
    struct event event;
    if (devices_translate(&devices, &from, &event))
        apply(event);
}

static void send_queued(void)
{
    for (SDL_Event from; SDL_PollEvent(&from);)
        send_sdl(from);
}

START_TEST(a_stick_moves_the_sun_while_it_is_tilted)
{
    ck_assert_int_eq(SDL_Init(SDL_INIT_GAMECONTROLLER), 0);
    const int device = SDL_JoystickAttachVirtual(
        _i ? SDL_JOYSTICK_TYPE_GAMECONTROLLER : SDL_JOYSTICK_TYPE_FLIGHT_STICK, 6, 15, 0);
    send_queued();
    SDL_Joystick *stick = SDL_JoystickFromInstanceID(SDL_JoystickGetDeviceInstanceID(device));
    ck_assert_ptr_nonnull(stick);
    SDL_JoystickSetVirtualAxis(stick, 0, 32767);
    send_queued();
    wait_s(1);
    ck_assert_double_eq(settings().aspect.sun_azimuth_deg, 276);
    SDL_JoystickSetVirtualAxis(stick, 0, 2000);
    SDL_JoystickSetVirtualButton(stick, SDL_CONTROLLER_BUTTON_X, 1);
    send_queued();
    wait_s(1);
    ck_assert_double_eq(settings().aspect.sun_azimuth_deg, 276);
    ck_assert_int_eq(settings().machine, _i ? MACHINE_CLASSIC : MACHINE_WIDE);
    SDL_Quit();
}
END_TEST

START_TEST(a_joystick_ball_rolls_the_sun)
{
    send_sdl((SDL_Event){ .jball = { .type = SDL_JOYBALLMOTION, .xrel = -100, .yrel = 100 } });
    ck_assert_double_eq(settings().aspect.sun_azimuth_deg, 150);
    ck_assert_double_eq(settings().aspect.sun_elevation_deg, 20);
}
END_TEST

START_TEST(a_held_key_does_not_toggle_again)
{
    SDL_Event held = { .key = { .type = SDL_KEYDOWN, .keysym = { SDL_SCANCODE_C, SDLK_c } } };
    send_sdl(held);
    held.key.repeat = 1;
    send_sdl(held);
    ck_assert(settings().timed);
}
END_TEST

START_TEST(a_cyrillic_keyboard_has_the_same_keys)
{
    send_sdl((SDL_Event){ .key = { .type = SDL_KEYDOWN, .keysym = { SDL_SCANCODE_Q, 0x439 } } });
    ck_assert(state.quit_asked);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, begin, end);
    tcase_add_test(tests, a_drag_moves_the_sun_and_nothing_else);
    tcase_add_test(tests, the_sun_wraps_around_north_and_stops_at_the_zenith);
    tcase_add_test(tests, wheel_right_drag_and_brackets_change_the_visibility);
    tcase_add_test(tests, on_the_clock_one_axis_is_the_time_and_the_other_the_date);
    tcase_add_test(tests, the_clock_follows_a_zone_into_winter_time);
    tcase_add_test(tests, space_plays_the_day_and_y_the_year);
    tcase_add_test(tests, the_moon_has_no_clock_but_its_sun_still_circles);
    tcase_add_test(tests, a_click_on_the_dial_puts_the_sun_there);
    tcase_add_test(tests, a_trackball_needs_no_button);
    tcase_add_test(tests, zooming_keeps_the_point_under_the_pointer);
    tcase_add_test(tests, shift_drag_orbits_and_the_plan_is_kept);
    tcase_add_test(tests, a_dense_screen_moves_the_sun_as_far_for_the_same_drag);
    tcase_add_test(tests, the_reference_is_never_compared_with_itself);
    tcase_add_test(tests, knobs_follow_keys_slider_and_typing);
    tcase_add_test(tests, each_program_keeps_its_own_values);
    tcase_add_test(tests, the_probe_follows_the_pointer_until_it_is_pinned);
    tcase_add_loop_test(tests, q_and_escape_quit_but_escape_first_closes_the_list_of_keys, 0, 2);
    tcase_add_loop_test(tests, each_button_of_the_toolbar_presses_its_key, 0, TOOLS);
    tcase_add_loop_test(tests, panels_never_overlap_or_leave_the_window, 0, 6);
    tcase_add_loop_test(tests, a_stick_moves_the_sun_while_it_is_tilted, 0, 2);
    tcase_add_test(tests, a_joystick_ball_rolls_the_sun);
    tcase_add_test(tests, a_held_key_does_not_toggle_again);
    tcase_add_test(tests, a_cyrillic_keyboard_has_the_same_keys);
}
