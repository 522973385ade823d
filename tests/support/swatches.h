/* Scenes of one row whose every pixel a test sets by hand, and a program's values over them. */
#pragma once

#include "host/host.h"

/* A zero normal is level ground. `view` runs from the eye, and is zero in a plan. */
struct swatch {
    struct vector normal, view;
    double albedo, depth_m, height_m, horizon_deg, sky_view, temperature_k;
    int material;
};

/* It lies at 45 N, and has a temperature bank if the first swatch has a temperature. */
struct scene *swatch_scene(const struct swatch *swatches, int count, const char *legend);

/* `settings` are assignments between blanks. Returns whole planes, for free(). */
float *program_values(struct scene *scene, const char *program, enum machine_kind machine,
                      struct aspect aspect, const char *settings);

/* The same for every run, from 0 to 1. */
double swatch_random(int swatch, int draw);
