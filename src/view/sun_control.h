/* The sun and the haze, moved freely or by a clock. */
#pragma once

#include "host/host.h"
#include "time/instant.h"

enum { DAY_PATH_STEPS = 48 };

#define SUN_LOWEST_DEG (-18.0)
#define HAZIEST_KM 0.5
#define CLEAREST_KM 500.0

enum playing { PLAYING_NOTHING, PLAYING_DAY, PLAYING_YEAR };

struct sun_control {
    struct aspect aspect;
    bool has_clock; /* the scene has a place on Earth */
    bool on_clock;  /* the clock sets the sun */
    enum playing playing;
    double latitude_deg, longitude_deg;
    const char *zone;   /* a tzdata name, or NULL for a fixed offset */
    int offset_s;       /* of the clock, east of UTC */
    double day, time_s; /* on that clock; the day's fraction only carries slow movement */
    struct vector path[DAY_PATH_STEPS + 1]; /* of the sun, from midnight to midnight */
};

/* Moves to a scene. The clock keeps its reading, and takes the longitude's offset. */
void sun_place(struct sun_control *control, const struct scene_facts *facts);

/* Sees the same clock's sun from a place nearby. */
void sun_move(struct sun_control *control, double latitude_deg, double longitude_deg);

/* Sets the clock's reading and offset. */
void sun_set_instant(struct sun_control *control, struct instant instant);
struct instant sun_instant(const struct sun_control *control);

/* Going onto the clock picks the time of day that moves the sun least. */
void sun_use_clock(struct sun_control *control, bool on_clock);

/* The trackball, in points: azimuth and elevation, or on the clock, time of day and date. */
void sun_roll(struct sun_control *control, double right, double up);

/* One key's worth of the same. */
void sun_step(struct sun_control *control, int right, int up);

/* As near to a direction as the clock allows. */
void sun_aim(struct sun_control *control, double azimuth_deg, double elevation_deg);

void sun_scale_visibility(struct sun_control *control, double doublings);
void sun_toggle_playing(struct sun_control *control, enum playing playing);
void sun_play(struct sun_control *control, double span_s);

/* What is drawn and printed. */
struct aspect sun_rounded_aspect(const struct sun_control *control);
