#include "view/input/input.h"

#include <ctype.h>

#include "view/input/steering.h"
#include "view/input/typing.h"
#include "view/layout.h"

static const double HAZE_DOUBLINGS_PER_POINT = 1.0 / 120, HAZE_DOUBLINGS_PER_NOTCH = 1.0 / 3;
static const double ZOOM_DOUBLINGS_PER_NOTCH = 0.25;
static const double BALL_LOOK_GAIN = 3, TRAVEL_S_PER_NOTCH = 0.4, FOV_LEAST_DEG = 2,
                    FOV_MOST_DEG = 120;
static const double CLICK_WITHIN_POINTS = 3;
static const double STICK_DEAD_ZONE = 0.15, STICK_POINTS_PER_S = 320;
static const double LONGEST_STEP_S = 0.25;

static struct point in_points(const struct overlay_layout *layout, struct point pixels)
{
    return (struct point){ pixels.x / layout->scale, pixels.y / layout->scale };
}

static double share_across(struct box box, struct point point)
{
    return clamp((point.x - box.x) / box.width, 0, 1);
}

/* For the controls whose value is the pointer's position, not its movement. */
static void follow_pointer(struct state *state, const struct overlay_layout *layout)
{
    const struct point at = state->pointer;
    const struct knob *knob = tuning_selected(&state->tuning);
    if (state->grip == GRIP_DIAL) {
        double azimuth_deg = 0, elevation_deg = 0;
        dial_direction(layout->dial, at, &azimuth_deg, &elevation_deg);
        sun_aim(&state->sun, azimuth_deg, elevation_deg);
    } else if (state->grip == GRIP_HAZE_SLIDER) {
        state->sun.aspect.visibility_km =
            HAZIEST_KM * pow(CLEAREST_KM / HAZIEST_KM, share_across(layout->haze_slider, at));
    } else if (state->grip == GRIP_OBSERVER) {
        const struct viewpoint *viewpoint = &state->viewpoint;
        const struct window window = viewpoint_window(viewpoint);
        state->lookout.column =
            clamp(window.x + window.width * at.x / layout->screen.width, 0, viewpoint->scene_width);
        state->lookout.row = clamp(window.y + window.height * at.y / layout->screen.height, 0,
                                   viewpoint->scene_height);
    } else if (state->grip == GRIP_SPLIT) {
        state->split = share_across(layout->screen, at);
    } else if (state->grip == GRIP_KNOB && knob) {
        const double share = share_across(knob_slider(layout->knobs.first_box), at);
        tuning_turn(&state->tuning, knob_value_at(knob, share));
    } else if (state->grip == GRIP_PASS_STRIP) {
        const double pass = share_across(layout->pass_strip, at) * layout->passes.count;
        state->first_pass = (int)round(pass - layout->passes.shown / 2.0);
    }
}

static int key_under(const struct overlay_layout *layout, struct point at)
{
    for (int i = 0; i < TOOLS; i++)
        if (box_holds(layout->tools[i].box, at))
            return layout->tools[i].key;
    for (int i = 0; i < EYE_TOOLS; i++)
        if (box_holds(layout->eye_tools[i].box, at))
            return layout->eye_tools[i].key;
    if (box_holds(layout->program_button, at))
        return 'p';
    return box_holds(layout->machine_button, at) ? 'm' : 0;
}

static enum grip press_knob(struct state *state, const struct overlay_layout *layout, int row)
{
    const struct box slider = knob_slider(rows_box(&layout->knobs, row));
    tuning_select(&state->tuning, row);
    const struct knob *knob = tuning_selected(&state->tuning);
    if (knob->kind == PARAMETER_CHOICE && state->pointer.x >= slider.x)
        tuning_turn(&state->tuning, knob_value_stepped(knob, 1));
    if (knob->kind == PARAMETER_DATA
            ? state->pointer.x >= slider.x
            : knob->kind == PARAMETER_NUMBERS && state->pointer.x > box_right(slider) + 6)
        typing_begin(state);
    const bool on_slider = box_holds(box_inset(slider, -6, 0), state->pointer);
    return knob->kind == PARAMETER_NUMBERS && on_slider ? GRIP_KNOB : GRIP_NOTHING;
}

static enum grip press_panel(struct state *state, const struct overlay_layout *layout,
                             enum button button)
{
    const struct point at = state->pointer;
    const int key = key_under(layout, at), row = rows_at(&layout->knobs, at);
    if (key)
        keys_press(state, key == 'p' && button == BUTTON_RIGHT ? 'P' : key, 0);
    if (row >= 0)
        return press_knob(state, layout, row);
    if (box_holds(layout->dial, at))
        return GRIP_DIAL;
    if (box_holds(box_inset(layout->haze_slider, -6, 0), at))
        return GRIP_HAZE_SLIDER;
    return box_holds(layout->pass_strip, at) ? GRIP_PASS_STRIP : GRIP_NOTHING;
}

static enum grip press_picture(const struct state *state, const struct overlay_layout *layout,
                               const struct event *event)
{
    if (state->roaming.on && state->trackball)
        return event->button == BUTTON_RIGHT ? GRIP_BACK : GRIP_AHEAD;
    if (event->button == BUTTON_RIGHT)
        return GRIP_HAZE;
    if (state->roaming.on && !box_holds(layout->split_handle, state->pointer))
        return event->modifiers ? GRIP_SUN
                                : (event->button == BUTTON_MIDDLE ? GRIP_AHEAD : GRIP_LOOK);
    if (event->modifiers & MODIFIER_CONTROL)
        return GRIP_SLIDE;
    if (event->button == BUTTON_MIDDLE || event->modifiers & MODIFIER_SHIFT)
        return GRIP_TURN;
    const bool on_split = !state->trackball && box_holds(layout->split_handle, state->pointer);
    if (!on_split && !state->trackball && !state->probing && state_shows_viewshed(state))
        return GRIP_OBSERVER;
    return on_split ? GRIP_SPLIT : GRIP_SUN;
}

static void press(struct state *state, const struct overlay_layout *layout,
                  const struct event *event)
{
    state->pointer = in_points(layout, event->at);
    state->gripped_points = 0;
    state->help_shown = state->typing = false;
    if (!state->trackball && layout_covers(layout, state->pointer))
        state->grip = press_panel(state, layout, event->button);
    else
        state->grip = press_picture(state, layout, event);
    follow_pointer(state, layout);
}

static void release(struct state *state, const struct event *event)
{
    const bool click = (state->grip == GRIP_SUN || state->grip == GRIP_LOOK) &&
                       state->gripped_points < CLICK_WITHIN_POINTS;
    if (click && state->probing) {
        state->probe_pinned = !state->probe_pinned;
        state->probe = event->at;
    } else if (click && !state->viewpoint.orbiting && !state->trackball) {
        steering_land(state, event->at);
    }
    state->grip = GRIP_NOTHING;
}

static void move(struct state *state, const struct overlay_layout *layout,
                 const struct event *event)
{
    const struct point by = in_points(layout, event->by);
    state->pointer = in_points(layout, event->at);
    state->gripped_points += hypot(by.x, by.y);
    if (state->grip == GRIP_LOOK)
        steering_look(state, -event->by.x, -event->by.y);
    else if (state->roaming.on && (state->trackball || state->grip == GRIP_AHEAD))
        steering_look(state, BALL_LOOK_GAIN * event->by.x, BALL_LOOK_GAIN * event->by.y);
    else if (state->grip == GRIP_SUN || (state->grip == GRIP_NOTHING && state->trackball))
        sun_roll(&state->sun, by.x, -by.y);
    else if (state->grip == GRIP_HAZE)
        sun_scale_visibility(&state->sun, (by.x - by.y) * HAZE_DOUBLINGS_PER_POINT);
    else if (state->grip == GRIP_TURN)
        viewpoint_turn(&state->viewpoint, event->by.x, event->by.y);
    else if (state->grip == GRIP_SLIDE)
        viewpoint_slide(&state->viewpoint, event->by.x, event->by.y);
    else if (state->grip != GRIP_NOTHING)
        follow_pointer(state, layout);
    else if (!state->probe_pinned && !layout_covers(layout, state->pointer))
        state->probe = event->at;
}

/* A touch pad sends fractions of a notch. */
static int scroll(struct state *state, const struct visible_rows *rows, double notches)
{
    double whole = 0;
    state->wheel_rows = modf(state->wheel_rows - notches, &whole);
    return rows->first + (int)whole;
}

static void turn_wheel(struct state *state, const struct overlay_layout *layout,
                       const struct event *event)
{
    const double notches = event->by.y;
    struct roaming *roaming = &state->roaming;
    if (roaming->on && event->modifiers)
        roaming->pose.fov_deg =
            clamp(roaming->pose.fov_deg / exp2(notches * ZOOM_DOUBLINGS_PER_NOTCH), FOV_LEAST_DEG,
                  FOV_MOST_DEG);
    else if (event->modifiers & (MODIFIER_CONTROL | MODIFIER_SHIFT))
        viewpoint_zoom(&state->viewpoint, notches * ZOOM_DOUBLINGS_PER_NOTCH,
                       state->pointer.x * layout->scale, state->pointer.y * layout->scale);
    else if (box_holds(layout->processor, state->pointer))
        state->first_pass = scroll(state, &layout->passes, notches);
    else if (box_holds(layout->knob_panel, state->pointer))
        state->first_knob = scroll(state, &layout->knobs, notches);
    else if (roaming->on)
        roaming_move(roaming, notches * TRAVEL_S_PER_NOTCH * roaming_speed_m_s(roaming), 0, 0);
    else
        sun_scale_visibility(&state->sun, notches * HAZE_DOUBLINGS_PER_NOTCH);
}

/* Zero in the dead zone, then quadratic, so that a small tilt gives fine control. */
static double stick_speed(double tilt)
{
    const double beyond = fmax(fabs(tilt) - STICK_DEAD_ZONE, 0) / (1 - STICK_DEAD_ZONE);
    return copysign(beyond * beyond, tilt);
}

static void tick(struct state *state, double span_s)
{
    state->notice.left_s -= span_s;
    if (state->notice.left_s <= 0)
        state->notice.text[0] = '\0';
    if (!state_is_moving(state))
        return;
    const double step_s = fmin(span_s, LONGEST_STEP_S), points = STICK_POINTS_PER_S * step_s;
    const double *axes = state->axes;
    sun_play(&state->sun, step_s);
    if (state->roaming.on) {
        steering_tick(state, step_s);
        return;
    }
    if (axes[AXIS_SUN_X] != 0 || axes[AXIS_SUN_Y] != 0)
        sun_roll(&state->sun, axes[AXIS_SUN_X] * points, -axes[AXIS_SUN_Y] * points);
    sun_scale_visibility(&state->sun, (axes[AXIS_CLEARER] - axes[AXIS_HAZIER]) * points *
                                          HAZE_DOUBLINGS_PER_POINT);
    if (axes[AXIS_VIEW_X] != 0 || axes[AXIS_VIEW_Y] != 0)
        viewpoint_turn(&state->viewpoint, -axes[AXIS_VIEW_X] * 2 * points * state->scale,
                       -axes[AXIS_VIEW_Y] * 2 * points * state->scale);
}

static void resize(struct state *state, const struct event *event)
{
    state->probe.x *= event->at.x / state->viewpoint.screen_width;
    state->probe.y *= event->at.y / state->viewpoint.screen_height;
    state->scale = event->value;
    viewpoint_resize(&state->viewpoint, (int)event->at.x, (int)event->at.y);
}

static void enter_text(struct state *state, const char *text)
{
    const unsigned char first = (unsigned char)text[0];
    if (state->typing)
        typing_add(state, text);
    else if (ispunct(first) || isdigit(first))
        keys_press(state, first, 0);
}

static void end_hint(struct state *state, enum event_kind kind)
{
    const bool acts = kind == EVENT_KEY || kind == EVENT_TEXT || kind == EVENT_PRESS ||
                      kind == EVENT_WHEEL || kind == EVENT_BALL;
    if (acts && isinf(state->notice.left_s))
        state->notice = (struct notice){ 0 };
}

void input_apply(struct state *state, const struct event *event)
{
    end_hint(state, event->kind);
    const struct overlay_layout layout = layout_of(state);
    switch (event->kind) {
    case EVENT_KEY:
        if (state->typing || event->modifiers || !steering_hold(state, event->key, true))
            (state->typing ? typing_press : keys_press)(state, event->key, event->modifiers);
        break;
    case EVENT_KEY_UP:
        steering_hold(state, event->key, false);
        break;
    case EVENT_TEXT:
        enter_text(state, event->text);
        break;
    case EVENT_PRESS:
        press(state, &layout, event);
        break;
    case EVENT_RELEASE:
        release(state, event);
        break;
    case EVENT_MOTION:
        move(state, &layout, event);
        break;
    case EVENT_WHEEL:
        turn_wheel(state, &layout, event);
        break;
    case EVENT_BALL:
        if (state->roaming.on)
            steering_look(state, BALL_LOOK_GAIN * event->by.x, BALL_LOOK_GAIN * event->by.y);
        else
            sun_roll(&state->sun, event->by.x, -event->by.y);
        break;
    case EVENT_AXIS:
        state->axes[event->axis] = stick_speed(event->value);
        break;
    case EVENT_RESIZE:
        resize(state, event);
        break;
    case EVENT_TICK:
        tick(state, event->value);
        break;
    case EVENT_QUIT:
        state->quit_asked = true;
        break;
    }
}
