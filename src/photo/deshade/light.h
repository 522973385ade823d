/* The light that a terrain catches, cell by cell. */
#pragma once

#include "optics/sun/position.h"
#include "photo/planes.h"
#include "terrain/terrain.h"

enum { GROUND_EAST, GROUND_NORTH, GROUND_UP, GROUND_SKY_VIEW, GROUND_PLANES };

/* The beam is the cosine of incidence, and the sky the share of it in view. */
enum { LIGHT_BEAM, LIGHT_SKY, LIGHT_PLANES };

/* A third plane, where there is one: the local variance of log irradiance. */
enum { LIGHT_EDGE = LIGHT_PLANES };

/* New planes for `rect`: the normal and, if asked, the sky view (or else 1). */
bool ground_measure(struct planes *ground, const struct terrain *terrain, struct rect rect,
                    bool with_sky_view, struct error *error);

/* With the horizon towards the sun, the beam is 0 in shadow. With NULL nothing casts a shadow, and
 * the beam is negative on slopes that face away. */
void light_on_ground(const struct planes *light, const struct planes *ground,
                     const float *horizon_deg, struct sun sun);

/* The beam and a clear day's sky together, as a picture would show them. */
void light_as_shading(float *shading, const struct planes *light);

/* Sky light on level ground, relative to the beam on a surface that faces it. */
#define CLEAR_SKY 0.15
