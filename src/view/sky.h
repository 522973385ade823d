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

/* Puts the sky over a scene. The clock keeps its reading, and takes the longitude's offset. */
void sky_place(struct sun_control *sky, const struct scene_facts *facts);

/* Sees the same clock's sun from a place nearby. */
void sky_move(struct sun_control *sky, double latitude_deg, double longitude_deg);

/* Sets the clock's reading and offset. */
void sky_set_instant(struct sun_control *sky, struct instant instant);
struct instant sky_instant(const struct sun_control *sky);

/* Going onto the clock picks the time of day that moves the sun least. */
void sky_use_clock(struct sun_control *sky, bool on_clock);

/* The trackball, in points: azimuth and elevation, or on the clock, time of day and date. */
void sky_roll(struct sun_control *sky, double right, double up);

/* One key's worth of the same. */
void sky_step(struct sun_control *sky, int right, int up);

/* As near to a direction as the clock allows. */
void sky_aim(struct sun_control *sky, double azimuth_deg, double elevation_deg);

void sky_scale_visibility(struct sun_control *sky, double doublings);
void sky_toggle_playing(struct sun_control *sky, enum playing playing);
void sky_play(struct sun_control *sky, double span_s);

/* What is drawn and printed. */
struct aspect sky_rounded_aspect(const struct sun_control *sky);
