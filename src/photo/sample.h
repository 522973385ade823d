/* The ground that a fit looks at, on the work grid: all that lies under a picture or, when that is
 * too much, patches spread over it. Patches lie side by side in one set of planes, with gaps of no
 * data between them. */
#pragma once

#include "photo/mosaic/mosaic.h"

enum { PATCHES_A_SIDE = 3 };

struct photo_sample {
    int width, height, count;
    struct patch {
        struct terrain_crop crop;
        int x, y;
    } patches[PATCHES_A_SIDE * PATCHES_A_SIDE];
};

/* Takes in `margin` cells around the layer too. There is always something to close. */
bool sample_open(struct photo_sample *sample, const struct photo_site *site,
                 const struct photo_layer *layer, int margin, double sun_elevation_deg,
                 struct error *error);
void sample_close(struct photo_sample *sample);
#define LOCAL_SAMPLE __attribute__((cleanup(sample_close))) struct photo_sample

/* Each makes new planes. */
bool sample_image(struct planes *image, const struct photo_sample *sample,
                  const struct photo_layer *layer, struct error *error);
bool sample_light(struct planes *light, const struct photo_sample *sample, struct sun sun,
                  enum lighting lighting, struct error *error);
bool sample_landforms(struct planes *forms, const struct photo_sample *sample,
                      struct cell_axes axes, struct error *error);
bool sample_ground(struct planes *ground, const struct photo_sample *sample, struct error *error);
bool sample_horizon(struct planes *horizon_deg, const struct photo_sample *sample,
                    double azimuth_deg, struct error *error);
