/* One pixel: the ground under it, its exact result, and its way through the passes. */
#pragma once

#include "host/inspect.h"
#include "view/worker/scene.h"

enum { PROBE_VALUES_MOST = 16 };

/* What is not known is NaN. */
struct probe {
    bool on_ground;
    double column, row; /* on the plan's grid */
    double latitude_deg, longitude_deg;
    double height_m, distance_m;
    double slope_deg, facing_deg;

    uint32_t exact_pixel;
    int channels;
    float exact_values[PROBE_VALUES_MOST];

    int pass_count;
    struct pass_trace traces[];
};

/* For free(). The point is given as shares of the picture's width and height. */
struct probe *probe_new(const struct view_scene *scene, const struct request *request,
                        double across, double down, struct error *error);
