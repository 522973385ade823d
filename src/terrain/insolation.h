/* Hours of direct sun and clear-sky energy over a period, from a plan scene's banks. */
#pragma once

#include "base/report.h"
#include "scene/scene.h"
#include "terrain/sun_doses.h"

/* For the scene's latitudes. Call sun_doses_free() whether or not it succeeds. */
bool insolation_doses(struct sun_doses *doses, const struct scene_facts *facts,
                      const struct sun_period *period, struct error *error);

/* Fills two planes of rect.width values to a row, with NaN in voids: hours, then Wh per square
 * metre of the sloping ground. Without `with_energy` the second stays 0. */
bool insolation_sum(struct scene *scene, const struct sun_doses *doses, struct rect rect,
                    bool with_energy, float *values, const struct reporter *reporter,
                    struct error *error);
