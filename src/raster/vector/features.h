/* Named points, lines and polygons from a table or a vector file, on a terrain's grid.
 *
 * A table (CSV, in any spreadsheet's form) places a row by the columns `latitude` and `longitude`,
 * by `x` and `y` in the terrain's coordinates, by a `place`, or by `WKT`. Without a header, its
 * first two numbers are a place. Any other local file is read through OGR, in its own CRS. */
#pragma once

#include "base/arena.h"
#include "raster/vector/place.h"

enum feature_kind { FEATURE_POINT, FEATURE_LINE, FEATURE_POLYGON };

struct feature_vertex {
    double column, row; /* from the grid's outer corner; NaN when it cannot be projected */
    double z;           /* NaN when the geometry has none */
};

/* A point, a line, or one closed ring of a polygon. The outer ring comes first. */
struct feature_part {
    int count;
    struct feature_vertex *at;
};

struct feature_field {
    const char *key, *text;
};

/* Each member of a multi-geometry is a feature of its own. */
struct feature {
    enum feature_kind kind;
    int line;         /* in a table; otherwise 0 */
    int number;       /* of its row or record, from 1 */
    const char *name; /* "" when it has none */
    int part_count, field_count;
    struct feature_part *parts;
    const struct feature_field *fields; /* those that are not empty */
};

struct features {
    const char *path;
    int count, capacity;
    struct feature *at;
    bool decimal_comma;
    bool
        track_points; /* set it before reading to get GPX tracks as points, with `ele` and `time` */
    struct arena arena;
};

/* `features` starts zeroed, and is for features_free() even after a failure. A file without any
 * feature fails. Needs no gdal_enter(), and never uses the network. */
bool features_read(const char *path, const struct locator *locator, struct features *features,
                   struct error *error);
void features_free(struct features *features);
#define LOCAL_FEATURES __attribute__((cleanup(features_free))) struct features

/* NULL when the feature has no such field, as names_match() sees it, or when it is empty. */
const char *feature_text(const struct feature *feature, const char *key);

/* Leaves `value` alone when feature_text() is NULL, and fails on text that is not a number. A
 * trailing "m" is allowed. */
bool feature_number(const struct features *features, const struct feature *feature, const char *key,
                    double *value, struct error *error);

struct feature_label {
    char text[512];
};

/* For messages: `sites.csv:4: "Hut"`, or `sites.gpkg: feature 3`. */
struct feature_label feature_label(const struct features *features, const struct feature *feature);

/* Fails, and names the feature, unless it is a point inside the grid. */
bool feature_point_inside(const struct features *features, const struct feature *feature,
                          const struct locator *locator, struct grid_point *cell,
                          struct error *error);
