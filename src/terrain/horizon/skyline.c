#include "terrain/horizon/skyline.h"

#include "terrain/horizon/horizon.h"

enum { LEG_STRIDES = 64 }; /* a ray is straight on the grid for this long */

static const double STRIDE_CELLS = 0.5;

/* A stored horizon that exceeds the scene's own by less may do so by rounding. */
static const double OUTSIDE_LEAST_DEG = 0.2;

/* The outermost cells reach on to the grid's edge. */
static inline double height_at(const struct terrain *terrain, double column, double row)
{
    const double x = clamp(column, 0, terrain->width - 1), y = clamp(row, 0, terrain->height - 1);
    const int left = (int)x, top = (int)y, across = x > left;
    const float *above = terrain->height_m + cell_index(left, top, terrain->width);
    const float *below = y > top ? above + terrain->width : above;
    return mix(mix(above[0], above[across], x - left), mix(below[0], below[across], x - left),
               y - top);
}

static int nearest_cell(double place, int cells)
{
    return clamp_int((int)lround(place), 0, cells - 1);
}

static struct metric_knot metric_near(const struct terrain *terrain, double column, double row)
{
    return terrain_at(terrain, nearest_cell(column, terrain->width),
                      nearest_cell(row, terrain->height));
}

struct observer observer_of(const struct terrain *terrain)
{
    float lowest_m = INFINITY, highest_m = -INFINITY;
    for (size_t i = 0; i < area(terrain->width, terrain->height); i++) {
        lowest_m = min_float(lowest_m, terrain->height_m[i]);
        highest_m = max_float(highest_m, terrain->height_m[i]);
    }
    return (struct observer){ *terrain, .lowest_m = lowest_m, .highest_m = highest_m };
}

bool observer_stand(struct observer *observer, double column, double row, double above_ground_m)
{
    const struct terrain *terrain = &observer->terrain;
    double ground_m = height_at(terrain, column, row);
    if (isnan(ground_m))
        ground_m = terrain_height(terrain, nearest_cell(column, terrain->width),
                                  nearest_cell(row, terrain->height));
    observer->column = column;
    observer->row = row;
    observer->eye_m = ground_m + above_ground_m;
    return !isnan(ground_m);
}

struct skyline_ray {
    const struct observer *observer;
    double azimuth_deg, steepest;
    struct skyline_point at;
    skyline_point_handler *handler;
    void *context;
};

static inline void look_at_ground(struct skyline_ray *ray)
{
    const struct terrain *terrain = &ray->observer->terrain;
    struct skyline_point *at = &ray->at;
    at->tangent =
        (height_at(terrain, at->column, at->row) - ray->observer->eye_m) / at->distance_m -
        at->distance_m / (2 * terrain->metric->radius_m);
    const bool shows = at->tangent > ray->steepest;
    if (shows && ray->handler)
        ray->handler(ray->context, at);
    ray->steepest = shows ? at->tangent : ray->steepest;
    at->emerges = !shows;
}

/* Light follows a great circle, whose azimuth turns as the meridians converge. Returns whether the
 * ray is still on the grid. */
static bool walk_leg(struct skyline_ray *ray)
{
    const struct terrain *terrain = &ray->observer->terrain;
    struct skyline_point *at = &ray->at;
    const struct metric_knot here = metric_near(terrain, at->column, at->row);
    const struct vector towards = direction_towards(ray->azimuth_deg, 0);
    const struct grid_step per_m = grid_step_of(here.axes, towards.east, towards.north);
    const double stride_m = fmax(STRIDE_CELLS / hypot(per_m.columns, per_m.rows),
                                 at->distance_m * ray->observer->stride_share);
    for (int stride = 0; stride < LEG_STRIDES; stride++) {
        at->column += per_m.columns * stride_m;
        at->row += per_m.rows * stride_m;
        at->distance_m += stride_m;
        if (!(fabs(at->column - (terrain->width - 1) / 2.0) <= terrain->width / 2.0 &&
              fabs(at->row - (terrain->height - 1) / 2.0) <= terrain->height / 2.0))
            return false;
        look_at_ground(ray);
    }
    ray->azimuth_deg += degrees(LEG_STRIDES * stride_m / terrain->metric->radius_m) * towards.east *
                        tan(radians(here.latitude_deg));
    return true;
}

static bool could_rise(const struct skyline_ray *ray)
{
    const double distance_m = ray->at.distance_m,
                 radius_m = ray->observer->terrain.metric->radius_m;
    const double slope = ray->steepest + distance_m / (2 * radius_m);
    return slope < 0 || ray->observer->eye_m + slope * distance_m < ray->observer->highest_m;
}

double observer_trace(const struct observer *observer, double azimuth_deg,
                      skyline_point_handler *handler, void *context)
{
    struct skyline_ray ray = { observer,  azimuth_deg,
                               -INFINITY, { 0, 0, observer->column, observer->row, true },
                               handler,   context };
    while (walk_leg(&ray) && could_rise(&ray))
        continue;
    const double sea_dip = -sqrt(2 * fmax(observer->eye_m, 0) / observer->terrain.metric->radius_m);
    return degrees(atan(fmax(ray.steepest, sea_dip)));
}

struct vector observer_normal(const struct observer *observer, double column, double row)
{
    const struct terrain *terrain = &observer->terrain;
    const double per_column =
        (height_at(terrain, column + 1, row) - height_at(terrain, column - 1, row)) / 2;
    const double per_row =
        (height_at(terrain, column, row + 1) - height_at(terrain, column, row - 1)) / 2;
    const struct cell_axes axes = metric_near(terrain, column, row).axes;
    const struct grid_step east = grid_step_of(axes, 1, 0), north = grid_step_of(axes, 0, 1);
    const struct vector up = { -per_column * east.columns - per_row * east.rows,
                               -per_column * north.columns - per_row * north.rows, 1 };
    const double length = sqrt(dot(up, up));
    return isnan(length) ? (struct vector){ 0, 0, 1 }
                         : (struct vector){ up.east / length, up.north / length, 1 / length };
}

double observer_reach_m(const struct observer *observer, double azimuth_deg)
{
    const struct terrain *terrain = &observer->terrain;
    const struct vector towards = direction_towards(azimuth_deg, 0);
    const struct grid_step per_m = grid_step_of(
        metric_near(terrain, observer->column, observer->row).axes, towards.east, towards.north);
    const double columns =
        per_m.columns > 0 ? terrain->width - 0.5 - observer->column : observer->column + 0.5;
    const double rows =
        per_m.rows > 0 ? terrain->height - 0.5 - observer->row : observer->row + 0.5;
    return fmin(columns / fmax(fabs(per_m.columns), 1e-30), rows / fmax(fabs(per_m.rows), 1e-30));
}

struct stored_horizon {
    double elevation_deg;
    bool from_outside;
};

static bool read_stored(const struct observer *observer, struct scene *scene,
                        const struct bank *bank, int plane, struct stored_horizon *stored,
                        struct error *error)
{
    const struct terrain *terrain = &observer->terrain;
    const struct rect cell = { nearest_cell(observer->column, terrain->width),
                               nearest_cell(observer->row, terrain->height), 1, 1 };
    uint16_t code = 0;
    float own_deg = 0;
    if (!scene_read(scene, bank, plane, 0, cell, &code, error) ||
        !terrain_horizon(terrain, cell, 360.0 * plane / bank->planes, &own_deg, error))
        return false;
    stored->elevation_deg = coding_decode(&bank->coding, code);
    stored->from_outside = stored->elevation_deg > own_deg + OUTSIDE_LEAST_DEG;
    return true;
}

bool observer_add_surroundings(const struct observer *observer, struct scene *scene,
                               struct skyline *skyline, struct error *error)
{
    struct stored_horizon stored[BANK_PLANES_MOST] = { 0 };
    const struct bank *bank = scene_bank(scene, "horizon", error);
    if (!bank)
        return false;
    for (int plane = 0; plane < bank->planes; plane++)
        if (!read_stored(observer, scene, bank, plane, &stored[plane], error))
            return false;
    for (int i = 0; i < SKYLINE_AZIMUTHS; i++) {
        const double place = (double)i * bank->planes / SKYLINE_AZIMUTHS;
        const struct stored_horizon before = stored[(int)place];
        const struct stored_horizon after = stored[((int)place + 1) % bank->planes];
        const double blended_deg = mix(before.elevation_deg, after.elevation_deg, fmod(place, 1));
        if (before.from_outside || after.from_outside)
            skyline->elevation_deg[i] = max_float(skyline->elevation_deg[i], (float)blended_deg);
    }
    return true;
}
