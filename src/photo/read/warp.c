#include "photo/read/warp.h"

#include <stdlib.h>

#include "photo/resample.h"
#include "scene/rect.h"
#include "terrain/terrain.h"

enum { KNOT_CELLS = 16, WINDOW_VALUES_MOST = 3 << 20, SAMPLES_A_CELL = 6 };

/* The exact places of every KNOT_CELLS-th corner of a part of the grid, among the pixels. */
struct mesh {
    struct rect part;
    int across, down;
    double *xs, *ys;
};

static bool mesh_lay(struct mesh *mesh, const struct photo_place *place, const struct grid *onto,
                     struct rect part, struct error *error)
{
    *mesh = (struct mesh){ .part = part,
                           .across = (part.width - 1) / KNOT_CELLS + 2,
                           .down = (part.height - 1) / KNOT_CELLS + 2 };
    const int knots = mesh->across * mesh->down;
    mesh->xs = allocate(2 * (size_t)knots, sizeof *mesh->xs, error);
    if (!mesh->xs)
        return false;
    mesh->ys = mesh->xs + knots;
    for (int i = 0; i < knots; i++) {
        const int column = min_int(i % mesh->across * KNOT_CELLS, part.width);
        const int row = min_int(i / mesh->across * KNOT_CELLS, part.height);
        const struct grid_point at = grid_to_map(onto, part.x + column, part.y + row);
        mesh->xs[i] = at.x;
        mesh->ys[i] = at.y;
    }
    photo_place_to_pixels(place, knots, mesh->xs, mesh->ys);
    return true;
}

/* One coordinate at a cell's centre, and how much of it the cell spans. */
static double mesh_read(const struct mesh *mesh, const double *values, int column, int row,
                        double *span)
{
    const int left = column / KNOT_CELLS * KNOT_CELLS, top = row / KNOT_CELLS * KNOT_CELLS;
    const double per_column = 1.0 / min_int(KNOT_CELLS, mesh->part.width - left);
    const double per_row = 1.0 / min_int(KNOT_CELLS, mesh->part.height - top);
    const double *knot = values + cell_index(left / KNOT_CELLS, top / KNOT_CELLS, mesh->across);
    const double share = (column - left + 0.5) * per_column;
    const double upper = mix(knot[0], knot[1], share);
    const double lower = mix(knot[mesh->across], knot[mesh->across + 1], share);
    const double across = (knot[1] - knot[0]) * per_column, down = (lower - upper) * per_row;
    *span = sqrt(across * across + down * down);
    return upper + (row - top + 0.5) * down;
}

static struct rect mesh_window(const struct mesh *mesh, const struct grid *picture, int step)
{
    struct grid_box box = MAP_BOX_EMPTY;
    for (int i = 0; i < mesh->across * mesh->down; i++)
        box = map_box_with(box, (struct grid_point){ mesh->xs[i], mesh->ys[i] });
    const struct rect all = cell_box_cells(box, picture, RESAMPLE_REACH * step);
    /* On whole steps, so that every part skips the same pixels. */
    const int left = all.x / step * step, top = all.y / step * step;
    return (struct rect){ left, top, (all.x + all.width - left) / step * step,
                          (all.y + all.height - top) / step * step };
}

struct photo_warp_task {
    const struct photo_pixels *pixels;
    const struct photo_place *place;
    const struct grid *onto;
    const struct planes *planes;
    int step; /* between the pixels that are read */
};

static bool resample_window(const struct photo_warp_task *job, const struct mesh *mesh,
                            struct rect window, struct error *error)
{
    LOCAL_PLANES read = { 0 };
    if (!planes_new(&read, window.width / job->step, window.height / job->step, job->pixels->count,
                    error) ||
        !photo_pixels_read(job->pixels, window, &read, error))
        return false;
    const double scale = 1.0 / job->step;
#pragma omp parallel for
    for (int row = 0; row < mesh->part.height; row++)
        for (int column = 0; column < mesh->part.width; column++) {
            struct grid_point span;
            const double x = mesh_read(mesh, mesh->xs, column, row, &span.x) - window.x;
            const double y = mesh_read(mesh, mesh->ys, column, row, &span.y) - window.y;
            resample_cell(job->planes,
                          cell_index(mesh->part.x + column, mesh->part.y + row, job->onto->width),
                          &read, (struct grid_point){ x * scale, y * scale },
                          (struct grid_point){ span.x * scale, span.y * scale });
        }
    return true;
}

/* Halves the part until its pixels are few enough to hold: by rows if it can, as files are stored.
 */
static bool warp_part(const struct photo_warp_task *job, struct rect part, struct error *error)
{
    struct mesh mesh;
    if (!mesh_lay(&mesh, job->place, job->onto, part, error))
        return false;
    const struct rect window = mesh_window(&mesh, &job->place->grid, job->step);
    const size_t values =
        rect_cells(window) / area(job->step, job->step) * (size_t)job->pixels->count;
    const bool fits = values <= WINDOW_VALUES_MOST || rect_cells(part) == 1;
    const bool ok = !fits || rect_is_empty(window) || resample_window(job, &mesh, window, error);
    free(mesh.xs);
    if (fits)
        return ok;
    struct rect halves[2];
    rect_halve(part, part.width > 16 * part.height || part.height == 1, halves);
    return warp_part(job, halves[0], error) && warp_part(job, halves[1], error);
}

bool photo_warp(const struct photo_pixels *pixels, const struct photo_place *place,
                const struct grid *onto, const struct planes *planes, struct error *error)
{
    const double *t = onto->transform;
    const double span =
        fmin(hypot(t[1], t[2]) / place->pixel.x, hypot(t[4], t[5]) / place->pixel.y);
    const int most = max_int(1, min_int(place->grid.width, place->grid.height) / 64);
    const struct photo_warp_task job = { pixels, place, onto, planes,
                                         (int)clamp(span / SAMPLES_A_CELL, 1, most) };
    fill_with_nan(planes->at, plane_cells(planes) * (size_t)planes->count);
    const struct rect part = map_box_cells(place->box, onto, 1);
    return rect_is_empty(part) || warp_part(&job, part, error);
}
