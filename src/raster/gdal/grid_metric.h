/* Measures a grid on the ground, through its CRS. */
#pragma once

#include "raster/gdal/grid.h"
#include "scene/metric.h"

#define UNPLACED_LATITUDE_DEG 45.0

/* Without a CRS, map units are metres and y is north. Such a grid, like one in a local CRS, has no
 * place, and is measured as if its map origin lay at 45 N, 0 E. */
bool grid_metric(const struct grid *grid, struct metric *metric, struct error *error);

/* Whether the CRS gives latitudes and longitudes. */
bool grid_is_placed(const struct grid *grid);

/* The ground length of a step of one column, and of one row, at the grid's centre. */
struct grid_point metric_cell_m(const struct metric *metric);

static inline bool metric_is_on_earth(const struct metric *metric)
{
    return fabs(metric->radius_m / EARTH_RADIUS_M - 1) < 0.01;
}
