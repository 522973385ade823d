/* A value typed for the selected parameter. While it is typed, keys do nothing else. */
#pragma once

#include "view/input/keys.h"

void typing_begin(struct state *state);
void typing_add(struct state *state, const char *text);
void typing_press(struct state *state, int key, unsigned modifiers);
