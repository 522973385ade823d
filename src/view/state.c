#include "view/state.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "view/layout.h"

static const double NOTICE_LEAST_S = 2.5, READ_LETTERS_PER_S = 20;

void state_begin(struct state *state, int width, int height, double scale)
{
    state->machine = MACHINE_WIDE;
    state->split = 0.5;
    state->error_gain = 16;
    state->scale = scale;
    state->pointer = (struct point){ -1, -1 };
    state->probe = (struct point){ width / 2.0, height / 2.0 };
    state->viewpoint.cell_shape = 1;
    viewpoint_resize(&state->viewpoint, width, height);
}

void state_place(struct state *state, const struct scene_facts *facts)
{
    sun_place(&state->sun, facts);
    viewpoint_place(&state->viewpoint, facts);
    roaming_place(&state->roaming, facts);
    tuning_release_exposure(&state->tuning);
}

void state_say(struct state *state, enum message_tone tone, const char *format, ...)
{
    struct notice *notice = &state->notice;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(notice->text, sizeof notice->text, format, arguments);
    va_end(arguments);
    notice->tone = tone;
    notice->left_s = NOTICE_LEAST_S + (double)strlen(notice->text) / READ_LETTERS_PER_S;
}

bool state_shows_viewshed(const struct state *state)
{
    return state->lookout.radius_m > 0 && !state->viewpoint.orbiting &&
           strcmp(tuning_program(&state->tuning), VIEWSHED_PROGRAM) == 0;
}

bool state_is_moving(const struct state *state)
{
    for (int axis = 0; axis < AXES; axis++)
        if (state->axes[axis] != 0)
            return true;
    return state->sun.playing != PLAYING_NOTHING || roaming_is_moving(&state->roaming) ||
           (state->roaming.on &&
            (state->held_keys || state->grip == GRIP_AHEAD || state->grip == GRIP_BACK));
}

static void fill_settings(const struct state *state, struct view_settings *settings)
{
    const struct tuning *tuning = &state->tuning;
    const struct roaming *roaming = &state->roaming;
    settings->generation = state->generation;
    settings->shot = (struct shot){ state->viewpoint.orbiting,
                                    state->viewpoint.orbit,
                                    roaming->on,
                                    roaming->pose,
                                    roaming->playing ? roaming->played_frames : 0,
                                    viewpoint_window(&state->viewpoint) };
    settings->lookout = state_shows_viewshed(state) ? state->lookout : (struct lookout){ 0 };
    settings->tour = roaming->tour;
    settings->saves_path = state->saves_path;
    settings->aspect = sun_rounded_aspect(&state->sun);
    settings->timed = state->sun.on_clock;
    settings->instant = sun_instant(&state->sun);
    settings->machine = state->machine;
    snprintf(settings->program, sizeof settings->program, "%s", tuning_program(tuning));
    settings->loads = tuning->loads;
    settings->edits = tuning->edits;
    settings->assignments = tuning->assignments[tuning->place];
}

void state_request(const struct state *state, struct view_request *request)
{
    const struct viewpoint *viewpoint = &state->viewpoint;
    fill_settings(state, &request->settings);
    request->paced = state->paced && state->machine == MACHINE_CLASSIC;
    request->playing = state->sun.playing != PLAYING_NOTHING;
    request->with_reference = state->comparing != COMPARING_NOTHING;
    const struct overlay_layout layout = layout_of(state);
    request->first_pass = layout.passes.first;
    request->pass_rows = layout.passes.shown;
    request->probing = state->probing;
    request->probe_x =
        state->probing ? (int)clamp(state->probe.x, 0, viewpoint->screen_width - 1) : 0;
    request->probe_y =
        state->probing ? (int)clamp(state->probe.y, 0, viewpoint->screen_height - 1) : 0;
}
