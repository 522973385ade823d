#include "view/input/typing.h"

#include <glib.h>
#include <string.h>

void typing_begin(struct state *state)
{
    state->typing = state->knobs_shown && tuning_selected(&state->tuning);
    state->typed[0] = '\0';
}

void typing_add(struct state *state, const char *text)
{
    const size_t length = strlen(state->typed), more = strlen(text);
    if (length + more < sizeof state->typed)
        memcpy(state->typed + length, text, more + 1);
}

void typing_press(struct state *state, int key, unsigned modifiers)
{
    char *last = g_utf8_find_prev_char(state->typed, strchr(state->typed, '\0'));
    if (key == KEY_BACKSPACE && last)
        *last = '\0';
    if (key == KEY_ENTER && state->typed[0])
        tuning_assign(&state->tuning, state->typed);
    state->paste_asked = key == 'v' && modifiers & MODIFIER_CONTROL;
    state->typing = key != KEY_ENTER && key != KEY_ESCAPE;
}
