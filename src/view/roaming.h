/* An eye that walks or flies, and the poses that it keeps. It knows the ground only from the frames
 * that come back: it is the worker that keeps each camera above it. */
#pragma once

#include "scene/scene.h"

enum { POSES_MOST = 100 };

#define WALKING_HEIGHT_M 2.0

struct pose {
    double column, row, altitude_m; /* as in struct camera; lower than the ground means on it */
    double heading_deg, pitch_deg, fov_deg;
    bool walking;
    bool aimed; /* or else the worker chooses where it faces */
};

struct kept_pose {
    struct pose pose;
    int frame;
    double unix_s; /* NaN when the sun was not on the clock */
};

struct tour {
    unsigned edits;
    int count;
    struct kept_pose at[POSES_MOST];
};

/* Each from -1 to 1. */
enum drive { DRIVE_AHEAD, DRIVE_RIGHT, DRIVE_UP, DRIVE_TURN, DRIVE_TILT, DRIVES };

struct roaming {
    bool on;
    struct pose pose;
    struct pose seen;      /* of the last frame in perspective */
    double clearance_m;    /* of that frame; NaN over a void */
    double pace_doublings; /* of the speed */
    double motion[DRIVES]; /* which eases towards what is asked */
    int plan_width, plan_height;
    struct metric metric;

    struct tour tour;
    bool playing;
    double played_frames;
};

void roaming_place(struct roaming *roaming, const struct scene_facts *plan);

/* Stands on a spot of the plan. */
void roaming_land(struct roaming *roaming, double column, double row);

/* Takes the camera of a frame, and the ground's height under it. `asked` is that frame's pose, or
 * NULL for an orbit. */
void roaming_see(struct roaming *roaming, const struct pose *asked, const struct camera *camera,
                 double ground_m);

double roaming_speed_m_s(const struct roaming *roaming);

/* These take the eye over from a tour that is playing. */
void roaming_move(struct roaming *roaming, double ahead_m, double right_m, double up_m);
void roaming_look(struct roaming *roaming, double right_deg, double up_deg);

void roaming_tick(struct roaming *roaming, const double drives[DRIVES], double span_s);
bool roaming_is_moving(const struct roaming *roaming);

/* Adds the eye's pose to the tour, as long after the last as the way between them needs. */
bool roaming_keep(struct roaming *roaming, double unix_s);

/* Whether every pose was kept on the clock, and not all at one instant. */
bool tour_moves_sun(const struct tour *tour);
double tour_unix_s(const struct tour *tour, double frame);

bool poses_equal(const struct pose *a, const struct pose *b);
