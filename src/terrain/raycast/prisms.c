/* All rays of one bearing cross the same walls. So walls are sorted into narrow sectors round the
 * camera, near to far, and a ray starts at the first one that it does not pass over. A ray that
 * leaves a footprint lower than the roof has come down through that roof. */
#include "terrain/raycast/prisms.h"

#include <glib.h>
#include <stdlib.h>

#include "scene/surround.h"

enum { SECTORS = 8192 };

static const double MAP_ITSELF[6] = { 0, 1, 0, 0, 0, 1 };

/* In metres east and north of the camera, with the building on its left. */
struct placed_wall {
    float east_m, north_m, along_east_m, along_north_m;
    float roof_m, rise_m; /* its top: above the datum, and above the camera's level */
    float height_m, nearest_m, steepest;
    int first_sector, sectors;
};

struct sector_entry {
    int wall;
    float steepest; /* the tangent of the highest top, of this wall and those before it */
};

struct wall_fan {
    const struct scene_facts *plan;
    const struct camera *camera;
    struct cell_axes axes;
    const struct placed_wall *walls;
    const struct sector_entry *entries;
    const size_t *starts; /* of each sector's entries, and of their end */
};

static int sector_of(double east, double north)
{
    const double turn = ray_bearing((struct ray){ east, north, 0 }) / 4 + 0.5;
    return (int)clamp(turn * SECTORS, 0, SECTORS - 1);
}

static struct vector from_camera(const struct wall_fan *fan, double x, double y)
{
    cells_carry(MAP_ITSELF, fan->plan->transform, &x, &y);
    x -= fan->camera->column;
    y -= fan->camera->row;
    return (struct vector){ x * fan->axes.column_east_m + y * fan->axes.row_east_m,
                            x * fan->axes.column_north_m + y * fan->axes.row_north_m, 0 };
}

static struct placed_wall place_wall(const struct wall_fan *fan, const struct wall *wall)
{
    const struct cell_axes axes = fan->axes;
    const double *t = fan->plan->transform;
    const bool mirrored = (axes.column_east_m * axes.row_north_m >
                           axes.column_north_m * axes.row_east_m) != (t[1] * t[5] > t[2] * t[4]);
    const struct vector ends[2] = { from_camera(fan, wall->from_x, wall->from_y),
                                    from_camera(fan, wall->to_x, wall->to_y) };
    const struct vector a = ends[mirrored], b = ends[!mirrored];
    const struct vector along = { b.east - a.east, b.north - a.north, 0 };
    const double share = clamp(-dot(a, along) / dot(along, along), 0, 1);
    const double nearest_m = hypot(a.east + share * along.east, a.north + share * along.north);
    const double rise_m = wall->roof_m - fan->camera->altitude_m -
                          nearest_m * nearest_m / (2 * fan->plan->metric.radius_m);
    const double farthest_m = sqrt(fmax(dot(a, a), dot(b, b)));
    if (!(farthest_m + fabs(rise_m) < 1e9))
        return (struct placed_wall){ 0 };
    const bool clockwise = a.north * b.east > a.east * b.north;
    const int sectors[2] = { sector_of(a.east, a.north), sector_of(b.east, b.north) };
    return (struct placed_wall){
        (float)a.east,
        (float)a.north,
        (float)along.east,
        (float)along.north,
        (float)wall->roof_m,
        (float)rise_m,
        (float)(wall->roof_m - wall->foot_m),
        (float)nearest_m,
        (float)(rise_m / fmax(rise_m > 0 ? nearest_m : farthest_m, 1e-6)),
        sectors[!clockwise],
        (sectors[clockwise] - sectors[!clockwise] + SECTORS) % SECTORS + 1,
    };
}

static int nearer_first(const void *a, const void *b)
{
    const float one = ((const struct placed_wall *)a)->nearest_m;
    const float other = ((const struct placed_wall *)b)->nearest_m;
    return (one > other) - (one < other);
}

/* For free(). `starts` has SECTORS + 2 zeros. */
static struct sector_entry *sort_into_sectors(struct placed_wall *walls, int count, size_t *starts,
                                              struct error *error)
{
    qsort(walls, (size_t)count, sizeof *walls, nearer_first);
    for (int i = 0; i < count; i++)
        for (int j = 0; j < walls[i].sectors; j++)
            starts[2 + (walls[i].first_sector + j) % SECTORS]++;
    for (int i = 2; i < SECTORS + 2; i++)
        starts[i] += starts[i - 1];
    struct sector_entry *entries = allocate(starts[SECTORS + 1] + 1, sizeof *entries, error);
    for (int i = 0; entries && i < count; i++)
        for (int j = 0; j < walls[i].sectors; j++)
            entries[starts[1 + (walls[i].first_sector + j) % SECTORS]++] =
                (struct sector_entry){ i, walls[i].steepest };
    for (int sector = 0; entries && sector < SECTORS; sector++)
        for (size_t i = starts[sector] + 1; i < starts[sector + 1]; i++)
            entries[i].steepest = max_float(entries[i].steepest, entries[i - 1].steepest);
    return entries;
}

/* The first wall that the ray crosses under its top, and how far along the ray that is. */
static const struct placed_wall *first_wall(const struct wall_fan *fan, struct vector ray,
                                            double *depth_m)
{
    const double level = sqrt(ray.east * ray.east + ray.north * ray.north);
    const int sector = sector_of(ray.east, ray.north);
    const size_t end = fan->starts[sector + 1];
    size_t first = fan->starts[sector];
    for (size_t last = end; first < last;) {
        const size_t middle = (first + last) / 2;
        if (fan->entries[middle].steepest * level < ray.up)
            first = middle + 1;
        else
            last = middle;
    }
    const struct placed_wall *found = NULL;
    *depth_m = INFINITY;
    for (size_t i = first; i < end; i++) {
        const struct placed_wall *wall = &fan->walls[fan->entries[i].wall];
        if (wall->nearest_m > *depth_m * level)
            break;
        const double across = ray.east * wall->along_north_m - ray.north * wall->along_east_m;
        const double share = (wall->east_m * ray.north - wall->north_m * ray.east) / across;
        const double here_m = ((double)wall->east_m * wall->along_north_m -
                               (double)wall->north_m * wall->along_east_m) /
                              across;
        if (share > -1e-4 && share < 1 + 1e-4 && here_m > 0 && here_m < *depth_m &&
            ray.up * here_m <= wall->rise_m) {
            found = wall;
            *depth_m = here_m;
        }
    }
    return found;
}

static void cast_ray(const struct wall_fan *fan, struct vector ray, double ground_m,
                     struct prism_hit *hit)
{
    double depth_m = 0;
    const struct placed_wall *wall = first_wall(fan, ray, &depth_m);
    if (!wall)
        return;
    const bool roof = ray.east * wall->along_north_m > ray.north * wall->along_east_m;
    depth_m = roof ? fmin(wall->rise_m / ray.up, depth_m) : depth_m;
    const struct grid_step step = grid_step_of(fan->axes, ray.east * depth_m, ray.north * depth_m);
    const double column = fan->camera->column + step.columns, row = fan->camera->row + step.rows;
    const float scale = roof ? 0 : 1 / hypotf(wall->along_east_m, wall->along_north_m);
    if (depth_m > 0 && depth_m < ground_m && wall->rise_m - ray.up * depth_m < wall->height_m &&
        column >= 0 && row >= 0 && column <= fan->plan->width && row <= fan->plan->height)
        *hit = (struct prism_hit){ (float)depth_m,
                                   (float)column,
                                   (float)row,
                                   (float)(wall->roof_m - wall->rise_m + ray.up * depth_m),
                                   wall->roof_m,
                                   wall->along_north_m * scale,
                                   -wall->along_east_m * scale };
}

bool prisms_cast(const struct scene_facts *plan, const struct camera *camera, const float *ground_m,
                 struct prism_hit *hits, struct error *error)
{
    const int count = plan->walls->count;
    g_autofree struct placed_wall *walls = allocate((size_t)count + 1, sizeof *walls, error);
    g_autofree size_t *starts = allocate(SECTORS + 2, sizeof *starts, error);
    if (!walls || !starts)
        return false;
    struct wall_fan fan = {
        plan,
        camera,
        metric_at(&plan->metric, camera->column / plan->width, camera->row / plan->height).axes,
        walls,
        NULL,
        starts
    };
    for (int i = 0; i < count; i++)
        walls[i] = place_wall(&fan, &plan->walls->at[i]);
    g_autofree struct sector_entry *entries = sort_into_sectors(walls, count, starts, error);
    if (!(fan.entries = entries))
        return false;
    const struct lens lens = lens_of(camera);
#pragma omp parallel for schedule(dynamic, 8)
    for (int y = 0; y < lens.height; y++)
        for (int x = 0; x < lens.width; x++)
            cast_ray(&fan, lens_direction(&lens, x + 0.5, y + 0.5),
                     ground_m[cell_index(x, y, lens.width)], &hits[cell_index(x, y, lens.width)]);
    return true;
}
