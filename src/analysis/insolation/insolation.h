/* Hours of direct sun and clear-sky energy over a period, from a plan scene's banks. */
#pragma once

#include "analysis/insolation/irradiation.h"
#include "base/report.h"
#include "scene/scene.h"

/* For the scene's latitudes. Call irradiation_free() whether or not it succeeds. */
bool insolation_irradiation(struct irradiation *irradiation, const struct scene_facts *facts,
                            const struct sun_period *period, struct error *error);

/* Fills two planes of rect.width values to a row, with NaN in voids: hours, then Wh per square
 * metre of the sloping ground. Without `with_energy` the second stays 0. */
bool insolation_sum(struct scene *scene, const struct irradiation *irradiation, struct rect rect,
                    bool with_energy, float *values, const struct reporter *reporter,
                    struct error *error);
