/* Applies input events to the viewer's state. */
#pragma once

#include "view/input/keys.h"

enum event_kind {
    EVENT_KEY,     /* key, modifiers */
    EVENT_KEY_UP,  /* key */
    EVENT_TEXT,    /* text: what the keyboard's layout makes of a key, signs and digits included */
    EVENT_PRESS,   /* button, modifiers, at */
    EVENT_RELEASE, /* at */
    EVENT_MOTION,  /* at, by */
    EVENT_WHEEL,   /* modifiers, by: notches, with y away from the user */
    EVENT_BALL,    /* by */
    EVENT_AXIS,    /* axis, value from -1 to 1 */
    EVENT_RESIZE,  /* at: the new size; value: pixels to a point */
    EVENT_TICK,    /* value: seconds gone by */
    EVENT_QUIT,
};

enum button { BUTTON_LEFT, BUTTON_MIDDLE, BUTTON_RIGHT };

struct event {
    enum event_kind kind;
    int key; /* a letter, a space, or an enum key */
    const char *text;
    unsigned modifiers; /* enum modifier bits */
    enum button button;
    enum input_axis axis;
    struct point at, by; /* screen pixels */
    double value;
};

void input_apply(struct state *state, const struct event *event);
