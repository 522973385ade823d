/* A camera's way through a subject: a smooth curve through a path's key poses (docs/flights.md). */
#pragma once

#include "formats/path.h"
#include "render/renderer.h"

struct flight {
    const struct path *path;
    const struct subject *subject;
    struct camera camera; /* for what no pose changes, such as the size */
    double above_m;       /* at which it follows the ground, or NaN */
    struct flight_key *keys;
};

/* At a place counted as in struct camera. NaN off the terrain and over a void. */
double subject_ground_m(const struct subject *subject, double column, double row);

/* The subject must have a camera, and both it and the path must outlive the flight. `options` fill
 * what the path leaves open. Free the flight even after a failure. */
bool flight_plan(struct flight *flight, const struct path *path, const struct subject *subject,
                 const struct camera_options *options, struct error *error);
void flight_free(struct flight *flight);

/* Fails, naming the row, if the curve or any of so many frames on it is under the ground. */
bool flight_check(const struct flight *flight, int frames, struct error *error);

/* `share` runs from 0 at the first key to 1 at the last. */
struct camera flight_camera(const struct flight *flight, double share);
double flight_time_s(const struct flight *flight, double share);

/* The camera that sees what a sensor's jitter would make of this view's picture. */
struct camera flight_shaken(const struct view *view, struct pointing pointing);

/* A program meters its exposure by the view through this parameter. Held at one frame's value, it
 * keeps the exposure steady. */
#define METER_PARAMETER "metered_view"

/* Adds the setting that holds the request's metering, unless it has one or the program has none. */
bool flight_hold_exposure(struct renderer *renderer, const struct request *request,
                          struct texts *settings, struct error *error);

static inline double flight_share(int frame, int frames)
{
    return frames > 1 ? frame / (frames - 1.0) : 0;
}
