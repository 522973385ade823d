/* Where a photograph's pixels lie on the terrain's map. */
#pragma once

#include "base/report.h"
#include "photo/read/box.h"

/* What places a photograph, besides its own georeferencing. All but `terrain` may be NULL. */
struct place_hints {
    const struct grid *terrain; /* must outlive the place */
    const char *crs_wkt, *points_path;
    const struct reporter *reporter;
};

struct photo_place {
    struct grid grid;        /* its pixels, or with `bend` the nearest straight grid to them */
    void *bend;              /* GDAL's polynomial between the pixels and that grid, or NULL */
    char *crs_wkt;           /* what the grid borrows */
    struct grid_link link;   /* from the terrain's cells */
    struct rect window;      /* the pixels on or near the terrain; empty when there are none */
    struct grid_box box;     /* around them, on the map: left and top are the least x and y */
    struct grid_point pixel; /* the size of one, on the map */
};

/* A photograph may lie this far off the terrain, and still be moved onto it. */
enum { PLACE_SLACK_CELLS = 22 };

/* There is always something to close. */
bool photo_place_open(struct photo_place *place, GDALDatasetH dataset, const char *path,
                      const struct place_hints *hints, struct error *error);
void photo_place_close(struct photo_place *place);

/* Fails, and says how far apart they are, unless it overlaps the terrain. */
bool photo_place_overlaps(const struct photo_place *place, const char *path, struct error *error);

/* From the map to its pixels, in place. A point that has no place there becomes NaN. */
void photo_place_to_pixels(const struct photo_place *place, int count, double *xs, double *ys);
