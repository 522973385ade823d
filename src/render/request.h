/* All that decides a frame of a subject, as a plain value. The command line, the viewer, `compare`,
 * `bench` and the library only build these. Any part may change from one frame to the next. */
#pragma once

#include "base/option.h"
#include "host/host.h"
#include "prepare/labels.h"
#include "raster/write/picture.h"
#include "scene/window.h"
#include "sensor/sensor.h"
#include "terrain/sight/lookout.h"

enum { FRAMES_MOST = 100000 };

enum quality {
    QUALITY_FINAL, /* a bare DTM's horizon is swept along the sun's own azimuth */
    QUALITY_DRAFT, /* its stored azimuths are blended, so that a moving sun sweeps nothing */
};

/* What is shown, in the order that these apply. A zeroed view is the whole scene. */
struct view {
    bool has_camera; /* the subject must have been given one: see subject_place_camera() */
    struct camera camera;
    int stride;             /* above 1, only every so many columns and rows */
    struct window window;   /* with no size, all of it */
    struct lookout lookout; /* in plan, adds the banks of prepare/sight/banks.h before the stride */
};

/* What it points to is borrowed. A program stays until renderer_forget(), or the renderer's end. */
struct request {
    const struct program *program;
    struct texts settings; /* "NAME=VALUE"; the last for a name counts */
    struct machine machine;
    struct aspect aspect;
    double unix_s;
    struct view view;
    struct sensor *sensor;       /* or NULL */
    const struct labels *labels; /* drawn last, and on display pixels alone; or NULL */
    const atomic_bool *cancel;   /* slow work fails soon after this is set; may be NULL */
    enum quality quality;
    enum sample_type samples; /* SAMPLES_UINT16 is a sensor's counts */
    int frame_number;         /* from 0, for the sensor's noise and jitter */
    int coarseness; /* above 1, it will be shown enlarged so much, and labels allow for that */
    bool timed;     /* the sun is that of `unix_s` at the view's place, whatever `aspect` says */
    /* A large picture keeps to --memory, but its banks are then loaded anew for each frame. */
    bool in_pieces;
    bool cog; /* renderer_write() makes a GeoTIFF cloud-optimised */
};

/* The sun and the visibility that the request means at a place. */
static inline bool request_aspect(const struct request *request, const struct scene_facts *facts,
                                  struct aspect *aspect, struct error *error)
{
    *aspect = request->aspect;
    return !request->timed || aspect_set_time(aspect, facts, request->unix_s, error);
}
