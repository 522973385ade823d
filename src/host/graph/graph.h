/* Works a program out for one scene and one aspect. */
#pragma once

#include "host/graph/settings.h"
#include "host/graph/stage.h"
#include "host/host.h"

enum { DISPLAY_CHANNELS = 3 };

/* All that a formula can know. */
struct world {
    struct settings *settings;
    struct scene *scene;
    const struct machine *machine;
    struct aspect aspect;
    const struct bank *stand_in_horizon; /* read in place of the scene's, unless NULL */
};

struct graph {
    int channels;
    struct signal values[CHANNELS_MOST];
    struct signal shown[DISPLAY_CHANNELS]; /* display codes, from 0 to 1 */
    bool reads_other_horizons;             /* known only with a stand-in */
};

bool graph_build(const struct world *world, struct arena *arena, struct graph *graph,
                 struct error *error);

/* A parameter's value, or 0 where it has none. */
double graph_parameter(const struct world *world, int place, int element);
