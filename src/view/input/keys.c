#include "view/input/keys.h"

#include "view/input/steering.h"
#include "view/input/typing.h"
#include "view/layout.h"

static const double VIEW_STEP_POINTS = 48, SPLIT_STEP = 0.02;
enum { ERROR_GAIN_MOST = 256 };

static void select_knob(struct state *state, int knob)
{
    const struct visible_rows rows = layout_of(state).knobs;
    tuning_select(&state->tuning, knob);
    state->first_knob =
        clamp_int(rows.first, state->tuning.knob - rows.shown + 1, state->tuning.knob);
}

static void press_arrow(struct state *state, int right, int up, unsigned modifiers)
{
    const double pixels = VIEW_STEP_POINTS * state->scale;
    const struct knob *knob =
        state->knobs_shown && !modifiers ? tuning_selected(&state->tuning) : NULL;
    if (modifiers == (MODIFIER_SHIFT | MODIFIER_CONTROL)) {
        state->probing = state->probe_pinned = true;
        state->probe.x = clamp(state->probe.x + 4 * right, 0, state->viewpoint.screen_width - 1);
        state->probe.y = clamp(state->probe.y - 4 * up, 0, state->viewpoint.screen_height - 1);
    } else if (modifiers & MODIFIER_SHIFT && !state->roaming.on) {
        viewpoint_turn(&state->viewpoint, -right * pixels, up * pixels);
    } else if (modifiers & MODIFIER_CONTROL && !state->roaming.on) {
        viewpoint_slide(&state->viewpoint, -right * pixels, up * pixels);
    } else if (knob && up) {
        select_knob(state, state->tuning.knob - up);
    } else if (knob) {
        tuning_turn(&state->tuning, knob_value_stepped(knob, right));
    } else {
        sun_step(&state->sun, right, up);
    }
}

static bool needs_clock(struct state *state)
{
    if (!state->sun.has_clock)
        state_say(state, TONE_PROBLEM,
                  "This scene has no place on Earth, so a time gives no sun. "
                  "--at LAT,LON places a plain height map.");
    return state->sun.has_clock;
}

static bool press_sun_key(struct state *state, int key)
{
    struct sun_control *control = &state->sun;
    switch (key) {
    case 'c':
        if (needs_clock(state))
            sun_use_clock(control, !control->on_clock);
        return true;
    case ' ':
        sun_toggle_playing(control, PLAYING_DAY);
        return true;
    case 'y':
        if (needs_clock(state))
            sun_toggle_playing(control, PLAYING_YEAR);
        return true;
    case '[':
    case ']':
        sun_scale_visibility(control, key == ']' ? 0.25 : -0.25);
        return true;
    case 't':
        state->trackball = !state->trackball;
        if (state->trackball)
            state_say(state, TONE_PLAIN, "%s t lets go.",
                      state->roaming.on ? "The ball looks round, and the buttons move."
                                        : "The ball moves the sun with no button held.");
        return true;
    default:
        return false;
    }
}

static void switch_perspective(struct state *state)
{
    struct viewpoint *viewpoint = &state->viewpoint;
    if (!viewpoint->can_orbit) {
        state_say(state, TONE_PROBLEM,
                  "This scene holds one camera's picture and no terrain. Open its "
                  "DTM or its plan scene to move the camera.");
        return;
    }
    steering_leave(state);
    viewpoint->orbiting = !viewpoint->orbiting;
    if (viewpoint->orbiting)
        state_say(state, TONE_PLAIN, "Shift-drag orbits, Ctrl-drag moves, Ctrl-wheel goes closer.");
}

static bool press_view_key(struct state *state, int key)
{
    struct viewpoint *viewpoint = &state->viewpoint;
    const double x = viewpoint->screen_width / 2.0, y = viewpoint->screen_height / 2.0;
    switch (key) {
    case '+':
    case '=':
    case '-':
        viewpoint_zoom(viewpoint, key == '-' ? -0.5 : 0.5, x, y);
        return true;
    case '0':
        viewpoint_reset(viewpoint);
        return true;
    case '1':
        if (!viewpoint->orbiting)
            viewpoint_zoom(viewpoint, -log2(viewpoint->zoom), x, y);
        return true;
    case 'v':
        switch_perspective(state);
        return true;
    case 'f':
        state->full_screen = !state->full_screen;
        return true;
    default:
        return false;
    }
}

static void toggle_comparing(struct state *state, enum comparing comparing)
{
    state->comparing = state->comparing == comparing ? COMPARING_NOTHING : comparing;
    if (state->comparing != COMPARING_NOTHING && state->machine == MACHINE_REFERENCE)
        state->machine = MACHINE_CLASSIC;
}

/* While it is compared with `reference`, the machine is one of the other two. */
static void cycle_machine(struct state *state)
{
    if (state->machine == MACHINE_WIDE)
        state->machine = MACHINE_CLASSIC;
    else if (state->machine == MACHINE_CLASSIC && state->comparing == COMPARING_NOTHING)
        state->machine = MACHINE_REFERENCE;
    else
        state->machine = MACHINE_WIDE;
}

static void step_comparison(struct state *state, int step)
{
    if (state->comparing == COMPARING_SPLIT)
        state->split = clamp(state->split + step * SPLIT_STEP, 0, 1);
    else if (state->comparing == COMPARING_ERROR)
        state->error_gain =
            clamp_int(step > 0 ? state->error_gain * 2 : state->error_gain / 2, 1, ERROR_GAIN_MOST);
}

static bool press_machine_key(struct state *state, int key)
{
    switch (key) {
    case 'm':
        cycle_machine(state);
        return true;
    case 'p':
    case 'P':
        tuning_cycle(&state->tuning, key == 'p' ? 1 : -1);
        return true;
    case 'r':
        state->paced = !keys_is_on(state, 'r');
        if (state->paced)
            state->machine = MACHINE_CLASSIC;
        return true;
    case 'x':
    case 'e':
        toggle_comparing(state, key == 'x' ? COMPARING_SPLIT : COMPARING_ERROR);
        return true;
    case '<':
    case ',':
    case '>':
    case '.':
        step_comparison(state, key == '>' || key == '.' ? 1 : -1);
        return true;
    default:
        return false;
    }
}

static void toggle_panel(struct state *state, bool *shown)
{
    *shown = !*shown || state->overlay_hidden;
    state->overlay_hidden = false;
}

static void press_panel_key(struct state *state, int key)
{
    const struct visible_rows passes = layout_of(state).passes;
    switch (key) {
    case 'a':
        toggle_panel(state, &state->knobs_shown);
        break;
    case 'i':
        toggle_panel(state, &state->processor_shown);
        state->probing = state->processor_shown;
        break;
    case 'o':
        toggle_panel(state, &state->probing);
        state->probe_pinned = false;
        break;
    case 'h':
        state->overlay_hidden = !state->overlay_hidden;
        if (state->overlay_hidden)
            state_say(state, TONE_PLAIN, "h brings the overlay back.");
        break;
    case KEY_PAGE_UP:
    case KEY_PAGE_DOWN:
        state->first_pass = passes.first + (key == KEY_PAGE_UP ? -passes.shown : passes.shown);
        break;
    case KEY_ENTER:
        typing_begin(state);
        break;
    case KEY_BACKSPACE:
        if (state->knobs_shown)
            tuning_assign(&state->tuning, "");
        break;
    default:
        break;
    }
}

void keys_press(struct state *state, int key, unsigned modifiers)
{
    const bool closes_help = state->help_shown;
    state->help_shown = key == '?' && !state->help_shown;
    if (key >= KEY_LEFT && key <= KEY_DOWN)
        press_arrow(state, (key == KEY_RIGHT) - (key == KEY_LEFT),
                    (key == KEY_UP) - (key == KEY_DOWN), modifiers);
    else if (key == 'q' || key == 'Q' || (key == KEY_ESCAPE && !closes_help))
        state->quit_asked = true;
    else if (key == 's')
        state->save_asked = true;
    else if (modifiers & MODIFIER_CONTROL && key != 'a')
        state->paste_asked = key == 'v';
    else if (!steering_press(state, key) && !press_sun_key(state, key) &&
             !press_view_key(state, key) && !press_machine_key(state, key))
        press_panel_key(state, key);
}

bool keys_is_on(const struct state *state, int key)
{
    switch (key) {
    case 'c':
        return state->sun.on_clock;
    case ' ':
        return state->sun.playing == PLAYING_DAY;
    case 'y':
        return state->sun.playing == PLAYING_YEAR;
    case 'v':
        return state->viewpoint.orbiting;
    case 'g':
        return state->roaming.on;
    case 'b':
        return state->roaming.pose.walking;
    case 'l':
        return state->roaming.playing;
    case 'r':
        return state->paced && state->machine == MACHINE_CLASSIC;
    case 'x':
        return state->comparing == COMPARING_SPLIT;
    case 'e':
        return state->comparing == COMPARING_ERROR;
    case 'a':
        return state->knobs_shown;
    case 'i':
        return state->processor_shown;
    case 'o':
        return state->probing;
    default:
        return false;
    }
}
