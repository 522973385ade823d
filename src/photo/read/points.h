/* Control points, from QGIS's georeferencer or from a table. */
#pragma once

#include "base/rows.h"
#include "raster/gdal/grid.h"

enum { CONTROL_POINTS_MOST = 100000, CONTROL_FILE_BYTES_MOST = 32 << 20 };

struct control_point {
    struct grid_point pixel; /* from the picture's top left corner */
    struct grid_point map;
    int line; /* in its file, or 0 */
};

struct control_points {
    int count;
    struct control_point *at;
    char *crs; /* as the file states it, or NULL */
};

/* `picture` is the photograph's own grid. There is always something to free. */
bool control_points_from_rows(struct control_points *points, const struct rows *rows,
                              const struct grid *picture, struct error *error);
bool control_points_read(struct control_points *points, const char *path,
                         const struct grid *picture, struct error *error);

/* Those that a raster holds, as gdal_translate -gcp leaves them. */
bool control_points_of_raster(struct control_points *points, GDALDatasetH dataset,
                              struct error *error);
void control_points_free(struct control_points *points);
