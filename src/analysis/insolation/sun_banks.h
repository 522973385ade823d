/* The spatial work of insolation: a plan with more banks, each a total for a period.
 *
 *   bank                      holds
 *   sun_hours                 hours of direct sun
 *   beam, halo                Wh/m2 on the sloping ground, with its shadows
 *   dome, band, ground_light  Wh/m2 in the open at that place: see optics/sun/sky_light.h */
#pragma once

#include "analysis/insolation/irradiation.h"
#include "prepare/open.h"

/* Read it piece by piece. Its arguments must outlive it. Without `with_beam`, beam and halo hold 0.
 */
struct scene *sun_banks_new(const struct subject *plan, const struct irradiation *irradiation,
                            bool with_beam, const struct reporter *reporter, struct error *error);
