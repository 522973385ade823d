/* Small terrains for tests. Each stays valid until the test ends. */
#pragma once

#include "terrain/terrain.h"

/* Height at a place that is measured from the first cell's centre. */
typedef double ground_shape(double east_m, double north_m);

struct ground {
    struct terrain terrain;
    struct metric metric;
    float *height_m;
};

/* A grid with these axes everywhere, on the Earth, at 46 N. */
struct ground *ground_with_axes(int width, int height, struct cell_axes axes, ground_shape *shape);

/* The same with square cells, north up. Its rows lie south of the first, at negative north_m. */
struct ground *ground_of(int width, int height, double cell_m, ground_shape *shape);

/* Ridges on ridges, from 1.3 km long down to 20 m. */
double rugged_m(double east_m, double north_m);

/* Saves it as a GeoTIFF in the scratch folder, with its middle at a latitude on the prime meridian,
 * and grid north as true north there. */
void ground_save(const struct ground *ground, const char *name, double latitude_deg);

/* One band of a raster in the scratch folder, which must have this size. */
const float *scratch_band(const char *name, int band, int width, int height);
