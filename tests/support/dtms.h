/* DTM files for tests, and the scenes that they open as. Any failure fails the test. */
#pragma once

#include <gdal.h>

#include "scene/scene.h"

/* A transverse Mercator on whose origin, at 46 N, grid and ground agree. */
#define PLAIN_CRS "+proj=tmerc +lat_0=46 +lon_0=0 +ellps=WGS84"

/* The stored value at a cell's centre, in map coordinates. */
typedef double map_shape(double x, double y);

/* Zeroes give 32 x 32 floats, and cells of 10 from the origin eastward and southward. */
struct dtm_file {
    int width, height;
    double transform[6];
    const char *crs, *unit;
    GDALDataType type;
    double scale, offset, no_data; /* 0 for none */
};

void dtm_save(const char *name, struct dtm_file file, map_shape *shape);

/* `words` are operands and flags, split at blanks; '~' stands for a blank inside a word. They are
 * read in the scratch folder. The scene lives until the test ends. */
struct scene *opened(const char *words, ...) __attribute__((format(printf, 1, 2)));

/* The message of an opening that must fail. */
const char *refusal(const char *words, ...) __attribute__((format(printf, 1, 2)));

/* All that the last opening has remarked so far. */
const char *remarks(void);

double bank_value(struct scene *scene, const char *name, int plane, int column, int row);
double aimed_horizon_deg(struct scene *scene, double azimuth_deg, int column, int row);
double exact_height_m(struct scene *scene, int column, int row);
double slope_deg(struct scene *scene, int column, int row);

/* The true azimuth in which the ground falls, from 0 to 360. */
double downhill_deg(struct scene *scene, int column, int row);

/* The largest difference between two scenes' heights. Their sizes and voids must be the same. */
double height_gap_m(struct scene *one, struct scene *other);
