#include "view/input/steering.h"

#include <ctype.h>

static const double PACE_DOUBLINGS_MOST = 6;

static const struct {
    int key;
    enum drive drive;
    int sign;
} HELD_KEYS[] = {
    { 'w', DRIVE_AHEAD, 1 },         { 's', DRIVE_AHEAD, -1 },     { 'd', DRIVE_RIGHT, 1 },
    { 'a', DRIVE_RIGHT, -1 },        { KEY_UP, DRIVE_TILT, 1 },    { KEY_DOWN, DRIVE_TILT, -1 },
    { KEY_RIGHT, DRIVE_TURN, 1 },    { KEY_LEFT, DRIVE_TURN, -1 }, { KEY_PAGE_UP, DRIVE_UP, 1 },
    { KEY_PAGE_DOWN, DRIVE_UP, -1 },
};

bool steering_hold(struct state *state, int key, bool down)
{
    const bool for_knobs = state->knobs_shown && key >= KEY_LEFT && key <= KEY_DOWN;
    if (down && (!state->roaming.on || for_knobs))
        return false;
    for (size_t i = 0; i < COUNT_OF(HELD_KEYS); i++)
        if (HELD_KEYS[i].key == (!down && key < KEY_LEFT ? tolower(key) : key)) {
            state->held_keys = down ? state->held_keys | 1U << i : state->held_keys & ~(1U << i);
            state->help_shown &= !down;
            return true;
        }
    return false;
}

void steering_look(struct state *state, double right, double down)
{
    const double pixel_deg = state->roaming.pose.fov_deg / state->viewpoint.screen_width;
    roaming_look(&state->roaming, right * pixel_deg, -down * pixel_deg);
}

static void say_how(struct state *state)
{
    state_say(state, TONE_PLAIN,
              "w a s d move, arrows or a drag look round, Page Up climbs. v goes to the plan.");
}

void steering_land(struct state *state, struct point at)
{
    struct viewpoint *viewpoint = &state->viewpoint;
    const struct window window = viewpoint_window(viewpoint);
    const double column = window.x + at.x * window.width / window.out_width;
    const double row = window.y + at.y * window.height / window.out_height;
    if (!viewpoint->can_orbit || column < 0.5 || row < 0.5 ||
        column > viewpoint->scene_width - 0.5 || row > viewpoint->scene_height - 0.5)
        return;
    viewpoint->orbiting = true;
    roaming_land(&state->roaming, column, row);
    say_how(state);
}

void steering_leave(struct state *state)
{
    struct roaming *roaming = &state->roaming;
    struct tuning *tuning = &state->tuning;
    roaming->on = roaming->playing = false;
    for (int drive = 0; drive < DRIVES; drive++)
        roaming->motion[drive] = 0;
    state->held_keys = 0;
    tuning_release_exposure(tuning);
}

static void toggle_roaming(struct state *state)
{
    struct roaming *roaming = &state->roaming;
    const struct viewpoint *viewpoint = &state->viewpoint;
    if (roaming->on) {
        steering_leave(state);
    } else if (!viewpoint->can_orbit) {
        keys_press(state, 'v', 0); /* which says why not */
    } else if (viewpoint->orbiting && roaming->seen.aimed) {
        roaming->on = true;
        roaming->pose = roaming->seen;
        roaming->pose.walking = false;
        say_how(state);
    } else if (!viewpoint->orbiting) {
        steering_land(
            state, (struct point){ viewpoint->screen_width / 2.0, viewpoint->screen_height / 2.0 });
    }
}

static void keep_pose(struct state *state)
{
    struct roaming *roaming = &state->roaming;
    if (roaming->pose.aimed &&
        !roaming_keep(roaming, state->sun.on_clock ? sun_instant(&state->sun).unix_s : NAN))
        state_say(state, TONE_PROBLEM, "A path holds %d poses. Shift-s saves it.", POSES_MOST);
}

static bool needs_poses(struct state *state)
{
    if (state->roaming.tour.count < 2)
        state_say(state, TONE_PROBLEM, "A path needs two poses. k keeps the one that you are in.");
    return state->roaming.tour.count >= 2;
}

bool steering_press(struct state *state, int key)
{
    struct roaming *roaming = &state->roaming;
    if (key == 'g')
        toggle_roaming(state);
    if (key == 'g' || !roaming->on)
        return key == 'g';
    switch (key) {
    case 'b':
        roaming->pose.walking = !roaming->pose.walking;
        roaming_move(roaming, 0, 0, 0);
        return true;
    case 'k':
        keep_pose(state);
        return true;
    case 'K':
        roaming->playing = false;
        roaming->tour.count -= roaming->tour.count > 0;
        roaming->tour.edits++;
        return true;
    case 'l':
        roaming->playing = !roaming->playing && needs_poses(state);
        roaming->played_frames = 0;
        return true;
    case 'S':
        state->save_asked = state->saves_path = needs_poses(state);
        return true;
    case '+':
    case '=':
    case '-':
        roaming->pace_doublings = clamp(roaming->pace_doublings + (key == '-' ? -1 : 1),
                                        -PACE_DOUBLINGS_MOST, PACE_DOUBLINGS_MOST);
        return true;
    case '0':
        tuning_release_exposure(&state->tuning);
        return true;
    default:
        return false;
    }
}

void steering_tick(struct state *state, double span_s)
{
    struct roaming *roaming = &state->roaming;
    const double *axes = state->axes;
    double drives[DRIVES] = {
        [DRIVE_AHEAD] = (state->grip == GRIP_AHEAD) - (state->grip == GRIP_BACK) - axes[AXIS_SUN_Y],
        [DRIVE_RIGHT] = axes[AXIS_SUN_X],
        [DRIVE_UP] = axes[AXIS_CLEARER] - axes[AXIS_HAZIER],
        [DRIVE_TURN] = axes[AXIS_VIEW_X],
        [DRIVE_TILT] = -axes[AXIS_VIEW_Y],
    };
    for (size_t i = 0; i < COUNT_OF(HELD_KEYS); i++)
        if (state->held_keys >> i & 1)
            drives[HELD_KEYS[i].drive] += HELD_KEYS[i].sign;
    const bool moves_sun = roaming->playing && tour_moves_sun(&roaming->tour);
    roaming_tick(roaming, drives, span_s);
    if (!moves_sun)
        return;
    state->sun.on_clock = true;
    sun_set_instant(&state->sun,
                    (struct instant){ .unix_s = tour_unix_s(&roaming->tour, roaming->played_frames),
                                      .offset_s = state->sun.offset_s });
}
