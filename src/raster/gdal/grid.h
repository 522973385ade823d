/* A grid of cells on a map. */
#pragma once

#include <gdal.h>

#include "base/error.h"
#include "base/maths.h"

struct grid {
    int width, height;
    double transform[6]; /* as GDAL's geotransform: x is east or longitude, from the outer corner */
    const char *crs_wkt; /* borrowed; NULL when unknown */
};

/* Columns and rows count from the outer corner, so the first cell's centre is at 0.5, 0.5. */
struct grid_point {
    double x, y;
};

struct grid_box {
    double left, top, right, bottom; /* in columns and rows */
};

struct grid_point grid_to_map(const struct grid *grid, double column, double row);
struct grid_point grid_from_map(const struct grid *grid, double x, double y);

/* The same cells over `rect`, which may reach outside. */
struct grid grid_crop(const struct grid *grid, struct rect rect);

/* Cells `step` times as large from the same corner, as many as fit whole. */
struct grid grid_coarsened(const struct grid *grid, int step);

static inline struct rect grid_rect(const struct grid *grid)
{
    return (struct rect){ 0, 0, grid->width, grid->height };
}

/* In map units. */
static inline double grid_cell_area(const struct grid *grid)
{
    const double *t = grid->transform;
    return fabs(t[1] * t[5] - t[2] * t[4]);
}

/* Each edge goes to the nearest edge of a cell, so boxes that meet give rects that meet. */
struct rect grid_box_cells(const struct grid_box *box);

/* The CRS lives as long as the dataset. False, with unit cells, when it has no geotransform. */
bool grid_of_raster(GDALDatasetH dataset, struct grid *grid);

/* The box that `from` covers among the cells of `onto`. A grid without a CRS is taken to share the
 * other's. Longitudes are taken the nearest way round. False when it cannot be projected there. */
bool grid_footprint(const struct grid *from, const struct grid *onto, struct grid_box *box);

/* Whether both have one CRS, and cells of one size that line up. If so, `from` starts at that
 * column and row of `onto`. */
bool grid_aligned(const struct grid *from, const struct grid *onto, int *column, int *row);

/* Transforms points from the cells of one grid to those of another, by grid_footprint()'s rules.
 * Use between gdal_enter() and gdal_leave(). */
struct grid_link {
    struct grid from, onto;
    void *transformation; /* NULL when they share a CRS */
    double full_turn, middle_x;
};

bool grid_link_open(struct grid_link *link, const struct grid *from, const struct grid *onto);
void grid_link_close(struct grid_link *link);

/* In place. `carried` is 0 for a point that cannot be transformed. */
void grid_link_carry(const struct grid_link *link, int count, double *columns, double *rows,
                     int *carried);

/* The box that a rect of `from` covers. */
bool grid_link_box(const struct grid_link *link, struct rect rect, struct grid_box *box);
