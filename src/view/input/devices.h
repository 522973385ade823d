/* Turns what SDL hears from keyboard, mouse, joysticks and game pads into events. */
#pragma once

#include <SDL.h>

#include "view/input/input.h"

struct devices {
    double density;     /* screen pixels to one of SDL's window units */
    unsigned modifiers; /* as of the event in hand: SDL's own state runs ahead of its queue */
};

/* False for what is not input. Opens and closes devices as they are plugged in and out. The event
 * may point into `from`. */
bool devices_translate(struct devices *devices, const SDL_Event *from, struct event *event);
