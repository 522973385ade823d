/* The ground beyond what a site holds: coarse copies of its DTM, and the DTM of --surround. */
#pragma once

#include "prepare/plan/site.h"

/* Opens --surround if it is given, and makes the tiers. Call after site_begin(). */
bool far_horizon_open(struct site *site, const struct ground_options *options,
                      const struct reporter *reporter, struct error *error);

/* Fills the voids of a grid on the layout's map from the surround, without a step at the join. */
bool far_horizon_fill(const struct site *site, const struct grid *grid, float *height_m,
                      struct error *error);

/* As terrain.raise_skyline, with the site as context. */
bool far_horizon_raise(void *context, struct rect rect, double azimuth_deg, float *tangents,
                       struct error *error);
