/* Ground cover follows the land's form: ridges are bare, gullies wooded, cliffs grey. Bright ridges
 * look just like shading that has slid away from the sun, so they would bias an offset. */
#pragma once

#include "photo/register/ridges.h"
#include "terrain/terrain.h"

enum { LANDFORM_CONVEXITY, LANDFORM_LEVELNESS, LANDFORM_PLANES };

/* New planes, from those of ground_measure(). */
bool landforms_measure(struct planes *forms, const struct planes *ground, struct cell_axes axes,
                       struct error *error);

/* Takes from a picture's texture what the planes of `forms` explain, and shading or a small shift
 * of it does not. `sigma_cells` and `strike` are those that made the texture. */
bool landforms_discount(const struct planes *texture, const struct planes *shading,
                        const struct planes *forms, double sigma_cells, struct strike strike,
                        struct error *error);
