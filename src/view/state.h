/* Everything that the user has set. It knows no window, so it can be driven by events alone. */
#pragma once

#include "draw/box.h"
#include "view/request.h"
#include "view/sun_control.h"

/* What a held button is moving. */
enum grip {
    GRIP_NOTHING,
    GRIP_SUN,
    GRIP_HAZE,
    GRIP_TURN,
    GRIP_SLIDE,
    GRIP_DIAL,
    GRIP_HAZE_SLIDER,
    GRIP_SPLIT,
    GRIP_KNOB,
    GRIP_PASS_STRIP,
    GRIP_LOOK,
    GRIP_AHEAD,
    GRIP_BACK,
    GRIP_OBSERVER,
};

enum input_axis {
    AXIS_SUN_X,
    AXIS_SUN_Y,
    AXIS_VIEW_X,
    AXIS_VIEW_Y,
    AXIS_HAZIER,
    AXIS_CLEARER,
    AXES
};

enum comparing { COMPARING_NOTHING, COMPARING_SPLIT, COMPARING_ERROR };

enum message_tone { TONE_PLAIN, TONE_PROBLEM, TONE_WORKING };

struct notice {
    char text[1024]; /* or empty */
    enum message_tone tone;
    double left_s;     /* endless for the first hint, which the first action ends */
    double share_done; /* of work, or NaN */
};

struct state {
    unsigned generation; /* of the scene, or 0 before the first */
    struct sun_control sun;
    struct viewpoint viewpoint;
    struct roaming roaming;
    struct tuning tuning;
    struct lookout lookout;
    enum machine_kind machine;
    bool paced;

    enum comparing comparing;
    double split; /* from 0 at the left to 1 */
    int error_gain;

    bool overlay_hidden, help_shown, knobs_shown, processor_shown;
    int first_knob, first_pass, pass_count;
    bool typing;
    char typed[PATH_MAX];
    bool probing, probe_pinned;
    struct point probe; /* screen pixels */

    double scale; /* pixels to a point, as the display asks */
    struct point pointer;
    enum grip grip;
    double gripped_points; /* how far the pointer has gone with the button down */
    double wheel_rows;     /* scrolled, short of a whole row */
    double axes[AXES];     /* of the game pad, from -1 to 1 */
    unsigned held_keys;    /* a bit for each of those that drive the eye */
    bool trackball, full_screen;

    struct notice notice; /* passes by itself */
    struct notice work;   /* while the worker keeps the user waiting */
    struct notice fault;  /* stays until the worker can do as asked */

    /* For the window's loop to act on. */
    bool quit_asked, save_asked, saves_path, paste_asked;
};

/* Takes a zeroed state. */
void state_begin(struct state *state, int width, int height, double scale);
void state_place(struct state *state, const struct scene_facts *facts);

void state_say(struct state *state, enum message_tone tone, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

bool state_shows_viewshed(const struct state *state);

/* Whether time alone changes the picture. */
bool state_is_moving(const struct state *state);

void state_request(const struct state *state, struct view_request *request);
