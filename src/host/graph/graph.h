/* Works a program out for one scene and one aspect. */
#pragma once

#include "host/graph/settings.h"
#include "host/graph/stage.h"
#include "host/host.h"

enum { DISPLAY_CHANNELS = 3 };

/* How a program is shown the banks that can be aimed. */
enum aiming {
    AIMING_NONE,  /* as they are stored */
    AIMING_SUN,   /* as one plane along the sun's azimuth */
    AIMING_TRIAL, /* as a plane for each degree, to learn which of them it reads */
};

/* All that a formula can know. */
struct frame_inputs {
    struct settings *settings;
    struct scene *scene;
    const struct machine *machine;
    struct aspect aspect;
    enum aiming aiming;
};

/* A plane of the bank NAME_gap, which is 1 where NAME has no data. */
struct gap_plane {
    const struct bank *bank;
    int plane;
    const struct gap_plane *next;
};

struct graph {
    const struct gap_plane *gaps; /* of the banks that it reads, unless it deals with them itself */
    int channels;
    struct signal values[CHANNELS_MOST];
    struct signal shown[DISPLAY_CHANNELS]; /* display codes, from 0 to 1 */
    bool reads_aimable;
    bool reads_beside_sun; /* a plane of such a bank that is not next to the sun's azimuth */
};

bool graph_build(const struct frame_inputs *inputs, struct arena *arena, struct graph *graph,
                 struct error *error);

/* A parameter's value, or 0 where it has none. */
double graph_parameter(const struct frame_inputs *inputs, int place, int element);
