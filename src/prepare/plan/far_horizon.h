/* The skyline of terrain that lies beyond what a site holds, from a coarse copy of the DTM. */
#pragma once

#include "prepare/plan/site.h"

/* As terrain.raise_skyline, with the site as context. */
bool far_horizon_raise(void *context, struct rect rect, double azimuth_deg, float *tangents,
                       struct error *error);
