/* Finds places on a terrain's grid. These need no gdal_enter() around them. */
#pragma once

#include "base/number.h"
#include "raster/gdal/grid.h"
#include "scene/scene.h"

/* A grid and where it lies. `metric` is needed only where --at placed a grid that has no CRS. */
struct locator {
    struct grid grid;
    const struct metric *metric; /* NULL when latitudes and longitudes are unknown */
};

/* Borrows from a plan's facts. A grid without coordinates is addressed by column and row. */
struct locator locator_of(const struct scene_facts *plan);

/* Names longitude and latitude: WGS 84, or another body's own. */
extern const char LOCATOR_DEGREES[];

/* Turns points, in place, into columns and rows from the grid's outer corner. `crs_wkt` is theirs:
 * WKT, LOCATOR_DEGREES, or NULL for the grid's own. A point that cannot be projected becomes NaN.
 */
bool locator_carry(const struct locator *locator, const char *crs_wkt, int count, double *xs,
                   double *ys, struct error *error);

static inline bool locator_holds(const struct locator *locator, double column, double row)
{
    return column >= 0 && row >= 0 && column <= locator->grid.width && row <= locator->grid.height;
}

/* An OPTION_PLACE as a column and row from the outer corner. `what` names it, as "--observer". */
bool place_on_grid(const struct locator *locator, const char *what, const struct place *place,
                   struct grid_point *cell, struct error *error);

/* The same, but a place outside the grid fails. */
bool place_inside(const struct locator *locator, const char *what, const struct place *place,
                  struct grid_point *cell, struct error *error);

/* Fails with "WHAT lies outside the terrain", and where the terrain is. */
bool place_refuse_outside(const struct locator *locator, const char *what, struct error *error);

struct place_text {
    char text[64];
};

/* As it could be typed: "46.8N,9.8E" or "563000,5183000". */
struct place_text place_text(const struct place *place);

/* The place of a column and row, lettered if that is asked for and latitudes are known. */
struct place place_at(const struct locator *locator, struct grid_point cell, bool lettered);
