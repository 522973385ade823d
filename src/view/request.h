/* What the window asks of the worker. Plain values, so that a copy can cross between threads. */
#pragma once

#include "terrain/sight/lookout.h"
#include "time/instant.h"
#include "view/roaming.h"
#include "view/tuning.h"
#include "view/viewpoint.h"

/* The part of the scene on the screen. */
struct shot {
    bool orbiting;
    struct orbit orbit;
    bool roaming; /* the camera is `pose`, and not the orbit's */
    struct pose pose;
    double played_frames; /* above 0, the pose is that far along the tour */
    struct window window; /* its out size is the screen's, in orbit too */
};

/* All that decides a frame's pixels, given the scene. */
struct view_settings {
    unsigned generation; /* of the scene */
    struct shot shot;
    struct aspect aspect;
    bool timed; /* the sun is that of `instant` */
    struct instant instant;
    enum machine_kind machine;
    char program[PATH_MAX];
    unsigned loads, edits; /* as in struct tuning */
    struct assignments assignments;
    struct tour tour;
    struct lookout lookout; /* zeroed unless a viewshed is shown */
    bool saves_path;        /* a save writes the tour, and not the frame */
};

#define VIEWSHED_PROGRAM "analysis/viewshed-map"
#define PAPER_PASS_S (1.0 / 30)

struct view_request {
    struct view_settings settings;
    bool paced, playing, with_reference;
    int first_pass, pass_rows; /* in the processor panel; no rows when it is closed */
    bool probing;
    int probe_x, probe_y; /* screen pixels */
};

bool orbits_equal(const struct orbit *a, const struct orbit *b);
bool shots_equal(const struct shot *a, const struct shot *b);

enum change {
    CHANGE_PICTURE = 1,
    CHANGE_DIAGRAM = 2,
    CHANGE_PROBE = 4,
    CHANGE_ALL = 7,
};

/* The enum change bits of what has to be made again. */
unsigned request_changes(const struct view_request *before, const struct view_request *after);
