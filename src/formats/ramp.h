/* Colour ramps: built in, or from the files of `gdaldem color-relief` and of QGIS. */
#pragma once

#include "base/error.h"

enum { RAMP_BYTES_MOST = 4 << 20, RAMP_STOPS_MOST = 65536 };

enum ramp_blend {
    RAMP_SMOOTH,
    RAMP_STEPS, /* a colour holds up to and including its stop */
    RAMP_EXACT, /* only a stop's own value has a colour */
};

struct ramp_stop {
    double value;
    bool relative;    /* 0 and 1 are the ends of a range that the program gives */
    int order;        /* in the file */
    double colour[4]; /* sRGB and opacity, from 0 to 1 */
};

/* The absolute stops come first, and each kind rises. */
struct ramp {
    enum ramp_blend blend;
    int count, absolute_count, capacity;
    struct ramp_stop *stops;
};

/* `text` is a built-in's name or, only when `from_user`, a path. */
struct ramp *ramp_load(const char *text, bool from_user, struct error *error);
/* `text` is as base/text.h returns it, and `name` is for messages. */
struct ramp *ramp_parse(const char *name, const char *text, struct error *error);
void ramp_free(struct ramp *ramp); /* takes NULL */

/* Red, green or blue in sRGB, or opacity, from 0 to 1. Past its ends a ramp keeps their colours. */
double ramp_at(const struct ramp *ramp, double value, int channel, double low, double high);
