/* Footprints that stand on the terrain with flat roofs. Cells are those of the layout's whole grid.
 */
#pragma once

#include "prepare/plan/site.h"

/* Reads --buildings if it is given. `facts` describes the site's crop. */
bool buildings_open(struct site *site, const struct scene_facts *facts,
                    const struct ground_options *options, const struct reporter *reporter,
                    struct error *error);
void buildings_close(struct buildings *buildings); /* takes NULL */

/* Raises `height_m`, a copy of `bare_m`, to the roofs. Both cover `rect`. */
bool buildings_raise(struct site *site, struct rect rect, const float *bare_m, float *height_m,
                     struct error *error);

/* Of the buildings in the crop, once all its heights have been read. They live with the site. */
const struct walls *buildings_walls(const struct site *site, struct error *error);
