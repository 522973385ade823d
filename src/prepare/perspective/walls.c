#include "prepare/perspective/walls.h"

#include <stdlib.h>

#include "base/suggest.h"
#include "prepare/perspective/perspective.h"
#include "terrain/terrain.h"

/* A wall's direction is taken over this many cells each way, which hides the grid's steps. */
enum { REACH_CELLS = 4 };

#define STEP_LEAST_M 1.0
#define EDGE_SHARE 0.01

/* An upright plane sees half of the sky that the roof above it sees. */
#define SKY_SHARE 0.5

static const double PLASTER[3] = { 0.50, 0.46, 0.40 };

bool town_read(struct town *town, struct scene *plan, struct error *error)
{
    const struct rect all = { 0, 0, plan->facts.width, plan->facts.height };
    const struct bank *bank = scene_bank(plan, "building", error);
    town->facts = &plan->facts;
    return bank &&
           (town->height_m =
                allocate(area(all.width, all.height), sizeof *town->height_m, error)) &&
           (town->built = allocate(area(all.width, all.height), sizeof *town->built, error)) &&
           scene_read_heights(plan, town->height_m, error) &&
           scene_read(plan, bank, 0, 0, all, town->built, error);
}

void town_free(struct town *town)
{
    free(town->height_m);
    free(town->built);
}

static size_t cell_near(const struct town *town, int column, int row)
{
    return cell_index(clamp_int(column, 0, town->facts->width - 1),
                      clamp_int(row, 0, town->facts->height - 1), town->facts->width);
}

/* The way down from what stands higher than `level_m`, by a smooth kernel's derivative. */
static struct grid_step way_out(const struct town *town, double x, double y, double level_m)
{
    struct grid_step way = { 0, 0 };
    for (int row = (int)y + 1 - REACH_CELLS; row <= (int)y + REACH_CELLS; row++)
        for (int column = (int)x + 1 - REACH_CELLS; column <= (int)x + REACH_CELLS; column++) {
            const double across = x - column, down = y - row;
            const double near = REACH_CELLS * REACH_CELLS - across * across - down * down;
            if (near > 0 && town->height_m[cell_near(town, column, row)] > level_m) {
                way.columns += across * near * near;
                way.rows += down * near * near;
            }
        }
    return way;
}

struct wall town_wall(const struct town *town, const struct camera *camera, struct cell_axes axes,
                      struct vector ray, double depth_m)
{
    const struct grid_step step = grid_step_of(axes, ray.east * depth_m, ray.north * depth_m);
    const double x = camera->column - 0.5 + step.columns, y = camera->row - 0.5 + step.rows;
    if (!(x >= 0 && y >= 0 && x < town->facts->width && y < town->facts->height))
        return (struct wall){ 0 };
    double low_m = INFINITY, high_m = -INFINITY;
    for (int i = 0; i < 4; i++) {
        const size_t cell = cell_near(town, (int)x + i % 2, (int)y + i / 2);
        low_m = town->height_m[cell] < low_m ? town->height_m[cell] : low_m;
        high_m = town->built[cell] && town->height_m[cell] > high_m ? town->height_m[cell] : high_m;
    }
    const double altitude_m =
        camera->altitude_m + ray.up * depth_m +
        (1 - ray.up * ray.up) * depth_m * depth_m / (2 * town->facts->metric.radius_m);
    const double share = (altitude_m - low_m) / (high_m - low_m);
    if (!(high_m - low_m > STEP_LEAST_M && share > EDGE_SHARE && share < 1 - EDGE_SHARE))
        return (struct wall){ 0 };
    const struct grid_step way = way_out(town, x, y, altitude_m);
    const struct grid_step east = grid_step_of(axes, 1, 0), north = grid_step_of(axes, 0, 1);
    const double east_part = way.columns * east.columns + way.rows * east.rows;
    const double north_part = way.columns * north.columns + way.rows * north.rows;
    const double scale = WALL_UNIT / hypot(east_part, north_part);
    return isfinite(scale) ? (struct wall){ (int8_t)lround(east_part * scale),
                                            (int8_t)lround(north_part * scale) }
                           : (struct wall){ 0 };
}

enum wall_bank { WALL_NORMAL, WALL_EMERGENCE, WALL_MIRROR, WALL_SKY_VIEW, WALL_ALBEDO, WALL_OTHER };

/* A plain --albedo holds for walls too. */
static enum wall_bank wall_bank_of(const struct bank *bank)
{
    static const char *const NAMES[] = { "normal", "emergence", "mirror", "sky_view", "albedo" };
    enum wall_bank kind = WALL_NORMAL;
    while (kind < WALL_OTHER && !names_match(bank->name, NAMES[kind]))
        kind++;
    return kind == WALL_ALBEDO && bank->coding.kind != CODING_SRGB ? WALL_OTHER : kind;
}

bool walls_change(const struct bank *bank)
{
    return wall_bank_of(bank) != WALL_OTHER;
}

static double facing_value(enum wall_bank kind, int plane, struct vector normal, struct vector ray)
{
    const double cosine = -dot(ray, normal);
    double pair[2];
    direction_to_pair((struct vector){ ray.east + 2 * cosine * normal.east,
                                       ray.north + 2 * cosine * normal.north, ray.up },
                      pair);
    return kind == WALL_EMERGENCE ? cosine : pair[plane % 2];
}

void walls_paint(const struct camera *camera, const struct bank *bank, int plane, int x, int y,
                 int count, const struct wall *walls, uint16_t *codes)
{
    const enum wall_bank kind = wall_bank_of(bank);
    const uint16_t plaster = coding_encode(&bank->coding, PLASTER[bank->planes == 3 ? plane : 1]);
    for (int i = 0; kind != WALL_OTHER && i < count; i++) {
        if (!walls[i].east && !walls[i].north)
            continue;
        const struct vector normal = { (double)walls[i].east / WALL_UNIT,
                                       (double)walls[i].north / WALL_UNIT, 0 };
        if (kind == WALL_ALBEDO)
            codes[i] = plaster;
        else if (kind == WALL_SKY_VIEW)
            codes[i] = (uint16_t)(codes[i] * SKY_SHARE);
        else if (kind == WALL_NORMAL)
            codes[i] = coding_encode(&bank->coding, plane ? normal.north : normal.east);
        else
            codes[i] = coding_encode(
                &bank->coding, facing_value(kind, plane, normal,
                                            camera_ray(camera, (x + i + 0.5) / camera->supersample,
                                                       (y + 0.5) / camera->supersample)));
    }
}
