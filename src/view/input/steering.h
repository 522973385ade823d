/* What the keys and sticks do while the eye walks or flies. */
#pragma once

#include "view/input/keys.h"

/* The keys that start, stop and record. False for any other. */
bool steering_press(struct state *state, int key);

/* A key that drives the eye for as long as it is down. False for any other. */
bool steering_hold(struct state *state, int key, bool down);

/* Turns the eye by so many of the screen's pixels. */
void steering_look(struct state *state, double right, double down);

/* Stands on the plan's ground under a pixel of the screen, if there is any. */
void steering_land(struct state *state, struct point at);

void steering_leave(struct state *state);
void steering_tick(struct state *state, double span_s);
