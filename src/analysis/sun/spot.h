/* A place and a day, with or without the terrain around it: all that `terralut sun` reports. */
#pragma once

#include "analysis/sun/vantage.h"
#include "time/instant.h"

struct spot {
    double latitude_deg, longitude_deg;
    double above_ground_m;
    struct instant instant;
    const char *zone; /* or NULL for the instant's own offset */
    struct sun sun;
    struct solar_day day;
    struct sunny_intervals open; /* over a level horizon */

    const float *height_m; /* NULL without terrain, and then the rest is unset */
    struct observer observer;
    struct skyline skyline;
    struct sunny_intervals behind; /* the terrain */
};

/* Fails unless the scene is a plan with a place on the Earth. */
bool scene_has_sun(const struct scene *scene, const char *name, struct error *error);

/* From the place and the instant, fills in the sun and its day. */
void spot_follow_sun(struct spot *spot);

/* Fills in the terrain, from a cell of the vantage's scene. The vantage must outlive the spot. */
bool spot_stand_on(struct spot *spot, const struct vantage *vantage, struct grid_point cell,
                   struct error *error);

/* Whether any of the disc stands above the skyline, or above level without terrain. */
bool spot_sees(const struct spot *spot, struct sun sun);

/* A moment on the spot's clocks. */
struct instant spot_instant(const struct spot *spot, double unix_s);

struct clock_text {
    char date[16], time[16], offset[16]; /* "2024-06-21", "05:31", "UTC+02:00" */
};

/* To the nearest minute, or else to the second. */
struct clock_text spot_clock(const struct spot *spot, double unix_s, bool seconds);

/* "46.8000 N, 9.8300 E". */
void spot_place_text(const struct spot *spot, char *text, size_t bytes);

/* "8 h 05 min". */
void hours_text(double hours, char *text, size_t bytes);
