/* The window itself: SDL's video, the picture's textures, and the overlay's canvas. */
#pragma once

#include <SDL.h>

#include "view/panels/overlay.h"

struct screen;

/* The size is in window units, and 0 by 0 picks one. The window starts hidden. */
struct screen *screen_open(int width, int height, struct error *error);
void screen_close(struct screen *screen);
void screen_show(struct screen *screen, bool shown);
void screen_set_title(struct screen *screen, const char *title);

struct screen_size {
    int width, height; /* pixels */
    double density;    /* pixels to one of SDL's window units */
    double scale;      /* pixels to a point */
};

struct screen_size screen_size(const struct screen *screen);

/* Sets full screen and relative mouse mode as the state asks. A failure becomes a notice. */
void screen_set_modes(struct screen *screen, struct state *state);

/* Call when `results` has a new frame, and when SDL has lost its textures. */
void screen_forget_frame(struct screen *screen);

bool screen_draw(struct screen *screen, const struct state *state, const struct results *results,
                 struct error *error);
