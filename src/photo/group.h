/* A group holds the photographs that were taken under one sun. They are joined first, and then
 * deshaded as one picture, so that no difference between two fits can show as a seam. */
#pragma once

#include "photo/deshade/classical.h"
#include "photo/deshade/physical.h"
#include "photo/deshade/sun.h"

struct photo_group {
    struct photo_site *site;
    struct photo_sun sun;
    int count;
    struct photograph **photographs; /* borrowed */
    struct mosaic mosaic;
    enum deshade_method method;
    struct physical_light physical;
    struct classical_light classical;
    double noise[PHOTO_BANDS_MOST]; /* that the physical method takes out */
    double exposure;
};

/* `calibrated` says that the values are reflectances. There is always a mosaic to free. */
bool photo_group_fit(struct photo_group *group, const struct photo_options *options,
                     bool calibrated, struct error *error);

/* Its albedo, as a layer that borrows the group. */
struct photo_layer photo_group_albedo(const struct photo_group *group);

/* New planes on any grid: the light of its sun, with cast shadows. */
bool photo_group_light(struct planes *light, const struct photo_group *group,
                       const struct grid *grid, struct error *error);

/* Turns `image`, which covers `grid`, into albedo, which is right from photo_group_reach() cells
 * inside its border. `filled` is as for physical_apply(). */
int photo_group_reach(const struct photo_group *group, const struct grid *grid);
bool photo_group_deshade(const struct planes *image, float *filled, const struct photo_group *group,
                         const struct grid *grid, struct error *error);
