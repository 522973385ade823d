/* A sensor's noise. Taking the haze off a dark band leaves little else, and relighting would show
 * it as ground. */
#pragma once

#include "photo/mosaic/mosaic.h"

/* Each band's standard deviation, in the layer's own pixels. Noise is the grain that the other
 * bands do not share, so a single band gets 0. */
bool noise_measure(double noise[PHOTO_BANDS_MOST], const struct photo_layer *layer,
                   const char *crs_wkt, struct error *error);

/* Lee's filter (1980): each cell moves towards its local mean, by the share of the local variance
 * that is noise. Edges and texture above the noise stay. `pixel_cells` is the size of one of the
 * sensor's pixels in these planes, which are right from noise_reach() cells inside their border. */
bool noise_remove(const struct planes *planes, const double *noise, double pixel_cells,
                  struct error *error);
int noise_reach(double pixel_cells);
