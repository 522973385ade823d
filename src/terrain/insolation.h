/* Hours of direct sun and clear-sky energy over a period, from a plan scene's banks. */
#pragma once

#include "base/report.h"
#include "scene/scene.h"
#include "terrain/sun_doses.h"

/* For the scene's latitudes. Call sun_doses_free() whether or not it succeeds. */
bool insolation_doses(struct sun_doses *doses, const struct scene_facts *facts,
                      const struct sun_period *period, struct error *error);

/* Fills rect.width values to a row, with NaN in voids. Energy is per square metre of the sloping
 * ground. `energy_wh_m2` may be NULL. */
bool insolation_sum(struct scene *scene, const struct sun_doses *doses, struct rect rect,
                    float *hours, float *energy_wh_m2, const struct reporter *reporter,
                    struct error *error);
