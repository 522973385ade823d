#include "prepare/perspective/camera.h"

#include <stdio.h>
#include <string.h>

#include "prepare/perspective/plan.h"
#include "raster/vector/place.h"
#include "terrain/raycast/viewpoint.h"

enum {
    DEFAULT_WIDTH = 1920,
    DEFAULT_HEIGHT = 1080,
    PANORAMA_WIDTH = 4096,
    RAYS_MOST = 1 << 27,
    NUMBER_BYTES = 32
};

#define DEFAULT_FOV_DEG 50.0
#define EYE_HEIGHT_M 2.0
#define PLACE_STEPS_PER_CELL 65536.0
#define OUTSIDE_MOST_M 2e6

/* `flag` names the option. Far outside, the grid's metric says nothing about the ground. */
static bool place_of(const struct scene_facts *plan, const struct relief *relief, const char *flag,
                     const struct place *given, struct cell_point *place, struct error *error)
{
    const struct locator locator = locator_of(plan);
    const struct grid_point centre =
        grid_to_map(&locator.grid, plan->width / 2.0, plan->height / 2.0);
    struct grid_point cell;
    if (!place_on_grid(&locator, flag, given, &cell, error))
        return false;
    *place = (struct cell_point){ cell.x - 0.5, cell.y - 0.5 };
    const double outside_m =
        geodesic_cell_m(&relief->terrain) * hypot(place->x - clamp(place->x, 0, plan->width),
                                                  place->y - clamp(place->y, 0, plan->height));
    if (outside_m <= OUTSIDE_MOST_M)
        return true;
    return fail(error,
                "%s %s is about %.0f km outside the terrain, whose centre is at "
                "%.10g,%.10g. Give it in the terrain's own coordinates, x (or longitude) first.",
                flag, place_text(given).text, outside_m / 1000, centre.x, centre.y);
}

/* Z if it was given, or else `above_m` over the ground. */
static bool altitude_of(const struct perspective *perspective, const char *flag,
                        const struct place *given, struct cell_point place, double above_m,
                        double *altitude_m, struct error *error)
{
    *altitude_m = given->count == 3
                      ? given->at[2]
                      : perspective_ground_m(perspective, place.x + 0.5, place.y + 0.5) + above_m;
    if (isnan(*altitude_m))
        return fail(error,
                    "%s %s has no ground under it: it is outside the terrain, or over a "
                    "void. Give its altitude too, as X,Y,Z.",
                    flag, place_text(given).text);
    return *altitude_m > -perspective->relief.terrain.metric->radius_m / 2 ||
           fail(error, "%s has Z = %.10g m, which is deep inside the planet.", flag, *altitude_m);
}

static bool options_agree(const struct camera_options *options, struct error *error)
{
    if (options->place.count == 3 && options->above_m.count)
        return fail_usage(error, "--camera X,Y,Z and --above both give the camera's height. "
                                 "Leave out Z or --above.");
    if (options->place.count && options->look_at.count &&
        (options->heading_deg.count || options->pitch_deg.count))
        return fail_usage(error, "--camera and --look-at already fix the heading and the pitch. "
                                 "Leave out --look-at, or --heading and --pitch.");
    if (options->panorama && options->fov_deg.count)
        return fail_usage(error, "--panorama looks all the way round. Leave out --fov.");
    if (!options->place.count && options->look_at.count && options->above_m.count)
        return fail_usage(error, "--above with --look-at also needs --camera X,Y.");
    return true;
}

/* The straight line from the camera, in metres along its own east, north and up. */
static struct vector way_to(const struct terrain *terrain, const struct camera *camera,
                            const struct target *target)
{
    const double radius_m = terrain->metric->radius_m, centre_m = radius_m + target->altitude_m;
    const struct cell_point to = { target->column - 0.5, target->row - 0.5 };
    const struct ground_offset course = geodesic_between(terrain, camera_place(camera), to);
    const double along_m = hypot(course.east_m, course.north_m), arc = along_m / radius_m;
    const double scale = along_m > 0 ? centre_m * sin(arc) / along_m : 0;
    return (struct vector){ course.east_m * scale, course.north_m * scale,
                            centre_m * cos(arc) - (radius_m + camera->altitude_m) };
}

/* False when the target is the camera's own place. Straight down, north is at the top. */
static bool aim(const struct relief *relief, const struct target *target, struct camera *camera)
{
    const struct vector way = way_to(&relief->terrain, camera, target);
    const double level_m = hypot(way.east, way.north);
    camera->heading_deg = level_m > 1e-6 ? degrees(atan2(way.east, way.north)) : 0;
    camera->pitch_deg = degrees(atan2(way.up, level_m));
    return hypot(level_m, way.up) > 1e-3;
}

void perspective_orbit(const struct perspective *perspective, const struct target *target,
                       struct camera *camera)
{
    const struct relief *relief = &perspective->relief;
    const struct terrain *terrain = &relief->terrain;
    const double radius_m = terrain->metric->radius_m, pitch = radians(camera->pitch_deg);
    const double arc =
        asin(clamp(target->distance_m * cos(pitch) / (radius_m + target->altitude_m), 0, 1));
    const struct vector way = direction_towards(camera->heading_deg, 0);
    const struct ground_offset course = { way.east * arc * radius_m, way.north * arc * radius_m };
    /* North turns along the way, so walking back from the target only comes close. */
    const struct cell_point to = { target->column - 0.5, target->row - 0.5 };
    struct cell_point place =
        geodesic_end(terrain, to, (struct ground_offset){ -course.east_m, -course.north_m });
    for (int round = 0; round < 3; round++) {
        const struct cell_point end = geodesic_end(terrain, place, course);
        place = (struct cell_point){ place.x + to.x - end.x, place.y + to.y - end.y };
    }
    camera->column = place.x + 0.5;
    camera->row = place.y + 0.5;
    camera->altitude_m = fmax((radius_m + target->altitude_m) * cos(arc) -
                                  target->distance_m * sin(pitch) - radius_m,
                              perspective_ground_m(perspective, place.x + 0.5, place.y + 0.5) +
                                  fmax(EYE_HEIGHT_M, target->distance_m / 100));
}

static bool look_at(const struct perspective *perspective, const struct camera_options *options,
                    struct camera *camera, struct error *error)
{
    const struct scene_facts *plan = &perspective->plan->facts;
    const struct relief *relief = &perspective->relief;
    struct cell_point place;
    struct target target = { .distance_m = viewpoint_span_m(relief) / 4 };
    if (!place_of(plan, relief, "--look-at", &options->look_at, &place, error) ||
        !altitude_of(perspective, "--look-at", &options->look_at, place, 0, &target.altitude_m,
                     error))
        return false;
    target.column = place.x + 0.5;
    target.row = place.y + 0.5;
    if (options->place.count)
        return aim(relief, &target, camera) ||
               fail_usage(error,
                          "--look-at is the camera's own place. Give a point to look toward.");
    camera->heading_deg = number_or(&options->heading_deg, 0);
    camera->pitch_deg = number_or(&options->pitch_deg, -25);
    perspective_orbit(perspective, &target, camera);
    aim(relief, &target, camera);
    return true;
}

static struct camera picture_of(const struct camera_options *options)
{
    struct camera camera = {
        .fov_deg = number_or(&options->fov_deg, DEFAULT_FOV_DEG),
        .width = options->size.count ? (int)options->size.at[0] : DEFAULT_WIDTH,
        .height = options->size.count ? (int)options->size.at[1] : DEFAULT_HEIGHT,
        .supersample = options->supersample,
        .roll_deg = number_or(&options->roll_deg, 0),
        .panorama = options->panorama,
        .edges_only = !options->supersample,
    };
    if (options->panorama && !options->size.count) {
        camera.width = PANORAMA_WIDTH;
        camera.height = PANORAMA_WIDTH / 2;
    }
    if (!camera.supersample)
        camera.supersample = 4 * area(camera.width, camera.height) <= RAYS_MOST / 2 ? 2 : 1;
    return camera;
}

bool perspective_camera(const struct perspective *perspective, const struct camera_options *options,
                        struct camera *camera, struct error *error)
{
    const struct scene_facts *plan = &perspective->plan->facts;
    const struct relief *relief = &perspective->relief;
    if (!options_agree(options, error))
        return false;
    *camera = picture_of(options);
    /* Looking straight down, north is at the top. */
    const double heading_deg = number_or(&options->pitch_deg, 0) == -90 ? 0 : NAN;
    struct viewpoint_constraints fixed = { { NAN, NAN },
                                           NAN,
                                           number_or(&options->above_m, NAN),
                                           number_or(&options->heading_deg, heading_deg),
                                           number_or(&options->pitch_deg, NAN) };
    if (options->place.count) {
        if (!place_of(plan, relief, "--camera", &options->place, &fixed.place, error) ||
            !altitude_of(perspective, "--camera", &options->place, fixed.place,
                         number_or(&options->above_m, EYE_HEIGHT_M), &fixed.altitude_m, error))
            return false;
        fixed.above_m = NAN;
        camera->column = fixed.place.x + 0.5;
        camera->row = fixed.place.y + 0.5;
        camera->altitude_m = fixed.altitude_m;
    }
    if (options->look_at.count ? !look_at(perspective, options, camera, error)
                               : !viewpoint_choose(relief, &fixed, camera, error))
        return false;
    if (options->panorama) /* level, as photo viewers expect, unless a pitch is given */
        camera->pitch_deg = number_or(&options->pitch_deg, 0);
    *camera = camera_rounded(*camera);
    return camera_check(perspective, camera, error);
}

static double rounded(double value, double steps_per_unit)
{
    return round(value * steps_per_unit) / steps_per_unit + 0.0; /* -0 becomes 0 */
}

struct camera camera_rounded(struct camera camera)
{
    camera.column = rounded(camera.column, PLACE_STEPS_PER_CELL);
    camera.row = rounded(camera.row, PLACE_STEPS_PER_CELL);
    camera.altitude_m = rounded(camera.altitude_m, 1e3);
    camera.heading_deg =
        fmod(rounded(camera.heading_deg - 360 * floor(camera.heading_deg / 360), 1e5), 360);
    camera.pitch_deg = rounded(clamp(camera.pitch_deg, -90, 90), 1e5);
    camera.roll_deg = rounded(remainder(camera.roll_deg, 360), 1e5);
    camera.fov_deg = rounded(clamp(camera.fov_deg, 0.01, 170), 1e5);
    return camera;
}

bool camera_check(const struct perspective *perspective, const struct camera *camera,
                  struct error *error)
{
    const double rays = (double)camera->width * camera->height * pow(camera->supersample, 2);
    if (rays < 1 || rays > RAYS_MOST)
        return fail(error,
                    "a %dx%d view with --supersample %d needs %.0f million rays, and the limit is "
                    "%d million. Lower --size or --supersample.",
                    camera->width, camera->height, camera->supersample, rays / 1e6,
                    RAYS_MOST / 1000000);
    if (!isfinite(camera->column + camera->row + camera->altitude_m + camera->heading_deg +
                  camera->roll_deg))
        return fail(error, "the camera is too far from the terrain to be placed.");
    const double ground_m = perspective_ground_m(perspective, camera->column, camera->row);
    if (camera->altitude_m <= ground_m)
        return fail(error,
                    "the camera is under the ground: it is at %.1f m, and the ground there is at "
                    "%.1f m. Raise Z, or give --camera X,Y with --above METRES.",
                    camera->altitude_m, ground_m);
    return true;
}

/* Rounds to `decimals`, drops trailing zeros, and writes a point under any locale. */
static const char *decimal(char text[NUMBER_BYTES], double value, int decimals)
{
    const int length = snprintf(text, NUMBER_BYTES, "%s%0*.0f", value < 0 ? "-" : "", decimals + 1,
                                fmin(fabs(value) * pow(10, decimals), 1e25));
    char *point = text + length - decimals, *end = text + length;
    memmove(point + 1, point, (size_t)decimals);
    *point = '.';
    while (*end == '0')
        end--;
    end[end != point] = '\0';
    return text;
}

void camera_flags(const struct scene_facts *plan, const struct camera *camera,
                  char text[CAMERA_FLAGS_BYTES])
{
    const struct camera exact = camera_rounded(*camera);
    const struct grid grid = locator_of(plan).grid;
    const double *t = grid.transform;
    const double step = fmin(hypot(t[1], t[4]), hypot(t[2], t[5])) / PLACE_STEPS_PER_CELL;
    const int decimals = (int)clamp(ceil(-log10(step / 2)), 1, 15);
    const struct grid_point place = grid_to_map(&grid, exact.column, exact.row);
    char numbers[7][NUMBER_BYTES], samples[NUMBER_BYTES];
    snprintf(samples, sizeof samples, " --supersample %d", exact.supersample);
    snprintf(text, CAMERA_FLAGS_BYTES,
             "--camera %s,%s,%s --heading %s --pitch %s%s%s %s%s --size %dx%d%s",
             decimal(numbers[0], place.x, decimals), decimal(numbers[1], place.y, decimals),
             decimal(numbers[2], exact.altitude_m, 3), decimal(numbers[3], exact.heading_deg, 5),
             decimal(numbers[4], exact.pitch_deg, 5), exact.roll_deg ? " --roll " : "",
             exact.roll_deg ? decimal(numbers[5], exact.roll_deg, 5) : "",
             exact.panorama ? "--panorama" : "--fov ",
             exact.panorama ? "" : decimal(numbers[6], exact.fov_deg, 5), exact.width, exact.height,
             camera_refines_edges(&exact) ? "" : samples);
}

struct vector camera_ray(const struct camera *camera, double x, double y)
{
    const struct lens lens = lens_of(camera);
    return lens_direction(&lens, x * camera->supersample, y * camera->supersample);
}

bool camera_project(const struct scene_facts *plan, const struct camera *camera,
                    struct target *target, double *x, double *y)
{
    const struct terrain terrain = { plan->width, plan->height, .metric = &plan->metric };
    const struct vector way = way_to(&terrain, camera, target);
    const struct lens lens = lens_of(camera);
    target->distance_m = sqrt(dot(way, way));
    if (!lens_project(&lens, lens_turned(&lens, way), x, y))
        return false;
    *x /= camera->supersample;
    *y /= camera->supersample;
    return true;
}

bool perspective_pick(const struct perspective *perspective, const struct camera *camera, double x,
                      double y, struct target *target)
{
    const struct lens lens = lens_of(camera);
    struct eye eye;
    eye_init(&eye, &perspective->relief, camera_place(camera), camera->altitude_m,
             camera->heading_deg);
    const struct ray ray = lens_ray(&lens, x * camera->supersample, y * camera->supersample);
    struct ray_hit sighting;
    if (eye_cast(&eye, ray, 0, &sighting) != MEETS_GROUND)
        return false;
    *target = (struct target){ sighting.place.x + 0.5, sighting.place.y + 0.5, sighting.altitude_m,
                               sighting.depth_m };
    return true;
}
