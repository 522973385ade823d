/* The spatial work of insolation: a plan with four more banks, each a total for a period.
 *
 *   bank           planes  holds
 *   sun_hours      1       hours of direct sun
 *   beam           2       Wh/m2 on the sloping ground, in the air of BEAM_LOW_M and BEAM_HIGH_M
 *   level_beam     2       the same on open level ground at that latitude
 *   level_diffuse  1       Wh/m2 from the sky on that ground */
#pragma once

#include "analysis/insolation/irradiation.h"
#include "prepare/open.h"

/* Read it piece by piece. Its arguments must outlive it. Without `with_beam`, that bank holds 0. */
struct scene *sun_banks_new(const struct subject *plan, const struct irradiation *irradiation,
                            bool with_beam, const struct reporter *reporter, struct error *error);
