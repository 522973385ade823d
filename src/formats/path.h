/* A camera's path, as a file gives it: key poses from CSV, or a GPX track (docs/flights.md). */
#pragma once

#include "base/option.h"
#include "time/instant.h"

enum { PATH_BYTES_MOST = 64 << 20 };

/* Whatever the file leaves open is NaN. */
struct key_pose {
    double frame;
    double time_s; /* Unix time if the path is `dated`, or else from any start */
    double x, y, z_m;
    double heading_deg, pitch_deg, roll_deg, fov_deg;
    int line; /* in a track, the point's number; both from 1 */
};

struct path {
    char *name; /* of the file, for messages */
    int count;
    struct key_pose *keys; /* frames and times, where there are any, are in order */
    bool track;            /* from GPX */
    bool geographic;       /* x is the longitude and y the latitude, whatever the terrain's CRS */
    bool dated;
    struct instant first; /* if dated */
};

/* `zone` is for times without an offset, and may be NULL. Free the path even after a failure. */
bool path_read(struct path *path, const char *name, const char *zone, struct error *error);
bool path_parse(struct path *path, const char *name, const char *text, const char *zone,
                struct error *error);
void path_free(struct path *path);

/* Puts "file:12: row 3: " or "file: point 3: " before the message. Returns false. */
bool path_fail_at(const struct path *path, int key, struct error *error);

/* For path_parse(). */
bool path_parse_gpx(struct path *path, const char *text, struct error *error);
