/* Turns SDL's keyboard, mouse, joystick and game pad events into the viewer's own. */
#pragma once

#include <SDL.h>

#include "view/input/input.h"

struct devices {
    double density;     /* screen pixels to one of SDL's window units */
    unsigned modifiers; /* at the time of the event; SDL_GetModState() may be later */
};

/* False for what is not input. Opens and closes devices as they are plugged in and out. The event
 * may point into `from`. */
bool devices_translate(struct devices *devices, const SDL_Event *from, struct event *event);
