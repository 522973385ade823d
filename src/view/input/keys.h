/* What each key does. The toolbar and the game pad's buttons press these same keys. */
#pragma once

#include "view/state.h"

/* Keys that are not characters. */
enum key {
    KEY_LEFT = 0x100,
    KEY_RIGHT,
    KEY_UP,
    KEY_DOWN,
    KEY_PAGE_UP,
    KEY_PAGE_DOWN,
    KEY_BACKSPACE,
    KEY_ENTER,
    KEY_ESCAPE,
};

enum modifier { MODIFIER_SHIFT = 1, MODIFIER_CONTROL = 2 };

void keys_press(struct state *state, int key, unsigned modifiers);

/* Whether what a key switches is on. */
bool keys_is_on(const struct state *state, int key);
