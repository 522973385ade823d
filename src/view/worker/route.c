#include "view/worker/route.h"

#include <glib.h>
#include <string.h>

#include "base/output.h"
#include "raster/vector/place.h"
#include "view/rounding.h"

enum { LIFTS_MOST = 400, SAMPLES_PER_FRAME = 8 };

/* A pose that is added to clear a hill is this far above it. */
static const double LIFT_M = 30;

struct camera camera_in_pose(const struct subject *subject, const struct pose *pose)
{
    struct camera camera = subject->camera;
    const double floor_m = subject_ground_m(subject, pose->column, pose->row) + WALKING_HEIGHT_M;
    camera.column = pose->column;
    camera.row = pose->row;
    camera.altitude_m =
        fmax(floor_m, pose->walking && !isnan(floor_m) ? floor_m : pose->altitude_m);
    camera.heading_deg = pose->heading_deg;
    camera.pitch_deg = pose->pitch_deg;
    camera.fov_deg = pose->fov_deg;
    camera.roll_deg = 0;
    camera.panorama = false;
    return camera;
}

/* Rounded as route_write() writes it, so that the file gives the same flight. */
static struct key_pose key_of(const struct subject *subject, const struct camera *camera,
                              double frame, double unix_s)
{
    const struct locator locator = locator_of(&subject->scene->facts);
    const struct grid_point place = grid_to_map(&locator.grid, camera->column, camera->row);
    const int decimals = (int)clamp(ceil(4 - log10(grid_cell_area(&locator.grid)) / 2), 0, 12);
    return (struct key_pose){ .frame = frame,
                              .time_s = round(unix_s),
                              .x = round_to_decimals(place.x, decimals),
                              .y = round_to_decimals(place.y, decimals),
                              .z_m = round_to_decimals(camera->altitude_m, 2),
                              .heading_deg = round_to_decimals(camera->heading_deg, 3),
                              .pitch_deg = round_to_decimals(camera->pitch_deg, 3),
                              .fov_deg = round_to_decimals(camera->fov_deg, 3) };
}

/* Adds a pose where the flight comes lowest, if that is too low. */
static bool lift_lowest(struct kept_route *route, const struct subject *subject)
{
    struct path *path = &route->path;
    const int samples = SAMPLES_PER_FRAME * (int)path->keys[path->count - 1].frame;
    double least_m = WALKING_HEIGHT_M * 0.9, share = NAN;
    for (int sample = 1; sample < samples; sample++) {
        const struct camera camera = flight_camera(&route->flight, (double)sample / samples);
        const double clearance_m =
            camera.altitude_m - subject_ground_m(subject, camera.column, camera.row);
        if (clearance_m < least_m) {
            least_m = clearance_m;
            share = (double)sample / samples;
        }
    }
    if (isnan(share) || path->count == POSES_MOST + LIFTS_MOST)
        return false;
    struct camera camera = flight_camera(&route->flight, share);
    camera.altitude_m += LIFT_M - least_m;
    const struct key_pose added =
        key_of(subject, &camera, round(share * samples) / SAMPLES_PER_FRAME,
               flight_time_s(&route->flight, share));
    struct key_pose *key = path->keys + path->count++;
    for (; key[-1].frame > added.frame; key--)
        *key = key[-1];
    *key = added;
    return true;
}

bool route_follow(struct kept_route *route, const struct tour *tour, const struct subject *subject,
                  struct error *error)
{
    struct path *path = &route->path;
    if (path->count && route->edits == tour->edits)
        return true;
    route_free(route);
    *path = (struct path){ g_strdup("the kept poses"), .dated = tour_moves_sun(tour),
                           .keys = allocate(POSES_MOST + LIFTS_MOST, sizeof *path->keys, error) };
    bool ok = path->keys != NULL, walks = true;
    for (const struct kept_pose *kept = tour->at; ok && path->count < tour->count; kept++) {
        const struct camera camera = camera_in_pose(subject, &kept->pose);
        path->keys[path->count++] = key_of(subject, &camera, kept->frame, kept->unix_s);
        walks &= kept->pose.walking && !isnan(subject_ground_m(subject, camera.column, camera.row));
    }
    const struct camera_options options = { .above_m = { walks, { WALKING_HEIGHT_M } } };
    do {
        flight_free(&route->flight);
        ok = ok && flight_plan(&route->flight, path, subject, &options, error);
    } while (ok && !walks && lift_lowest(route, subject));
    ok = ok && flight_check(&route->flight, (int)path->keys[path->count - 1].frame + 1, error);
    route->edits = tour->edits;
    if (!ok)
        route_free(route);
    return ok;
}

void route_free(struct kept_route *route)
{
    flight_free(&route->flight);
    path_free(&route->path);
}

bool route_write(const struct kept_route *route, const char *path, int offset_s,
                 struct error *error)
{
    struct output output;
    FILE *table = output_open(&output, path, error);
    if (!table)
        return false;
    fprintf(table, "frame,%sx,y,z,heading,pitch,fov\n", route->path.dated ? "time," : "");
    for (int i = 0; i < route->path.count; i++) {
        const struct key_pose *key = &route->path.keys[i];
        char time[INSTANT_TEXT_BYTES] = "";
        if (route->path.dated)
            instant_format(&(struct instant){ .unix_s = key->time_s, .offset_s = offset_s }, time);
        fprintf(table, "%.15g,%s%s%.15g,%.15g,%.15g,%.15g,%.15g,%.15g\n", key->frame, time,
                *time ? "," : "", key->x, key->y, key->z_m, key->heading_deg, key->pitch_deg,
                key->fov_deg);
    }
    return output_close(&output, table, true, error);
}
