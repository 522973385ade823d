/* What part of the scene the screen shows: a panned and zoomed picture, or an orbiting camera. */
#pragma once

#include "prepare/perspective/perspective.h"
#include "scene/window.h"

enum framing { FRAMING_FILL, FRAMING_WHOLE, FRAMING_FREE };

/* A camera that turns about a target. At a distance of 0, the worker chooses one. */
struct orbit {
    struct target target;
    double heading_deg, pitch_deg, fov_deg;
};

static inline bool orbit_is_set(const struct orbit *orbit)
{
    return orbit->target.distance_m > 0;
}

struct viewpoint {
    int screen_width, screen_height; /* pixels */
    int scene_width, scene_height;   /* picture pixels */
    enum framing framing;
    double centre_x, centre_y; /* the picture's point in the middle of the screen */
    double zoom;               /* screen pixels to a picture pixel's width */
    double cell_shape;         /* its height on the ground, over its width */

    bool can_orbit, orbiting;
    struct orbit orbit, home;
    struct cell_axes axes; /* in the middle of the plan */
};

/* Starts over on a scene, filling the screen unless that hides much of it. */
void viewpoint_place(struct viewpoint *viewpoint, const struct scene_facts *facts);
void viewpoint_resize(struct viewpoint *viewpoint, int width, int height);

/* The plan, or the ground under the camera, follows the hand by so many screen pixels. */
void viewpoint_slide(struct viewpoint *viewpoint, double right, double down);

/* Orbits the camera. A plan slides. */
void viewpoint_turn(struct viewpoint *viewpoint, double right, double down);

/* A plan keeps the screen pixel (x, y) still. A camera moves towards its target. */
void viewpoint_zoom(struct viewpoint *viewpoint, double doublings, double x, double y);

/* Fills the screen, or if it is filled, shows the whole. A camera goes back to where it began. */
void viewpoint_reset(struct viewpoint *viewpoint);

struct window viewpoint_window(const struct viewpoint *viewpoint);
