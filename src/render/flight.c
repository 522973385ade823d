#include "render/flight.h"

#include <glib.h>
#include <stdlib.h>
#include <string.h>

#include "prepare/perspective/camera.h"
#include "prepare/perspective/plan.h"
#include "raster/vector/place.h"
#include "terrain/raycast/geodesic.h"

enum { CHECKS_PER_CELL = 8, CHECKS_MOST = 1 << 20 };

#define TRACK_PITCH_DEG (-10.0)
#define TRACK_ABOVE_M 2.0
#define LOOK_AHEAD_LEAST_M 30.0
#define OUTSIDE_MOST_M 1e6

enum channel { COLUMN, ROW, ALTITUDE, HEADING, PITCH, ROLL, FOV, CHANNELS };

struct flight_key {
    double at;         /* in frames, seconds or metres: whichever sets the pace */
    double distance_m; /* along the ground from the first key */
    double value[CHANNELS], slope[CHANNELS];
};

double subject_ground_m(const struct subject *subject, double column, double row)
{
    return perspective_ground_m(subject->perspective, column, row);
}

static struct ground_offset offset_between(const struct flight *flight, const double *from,
                                           const double *to)
{
    const struct scene_facts *plan = &flight->subject->scene->facts;
    const struct cell_axes axes =
        metric_at(&plan->metric, from[COLUMN] / plan->width, from[ROW] / plan->height).axes;
    const double columns = to[COLUMN] - from[COLUMN], rows = to[ROW] - from[ROW];
    return (struct ground_offset){ columns * axes.column_east_m + rows * axes.row_east_m,
                                   columns * axes.column_north_m + rows * axes.row_north_m };
}

static bool place_keys(struct flight *flight, struct error *error)
{
    const struct path *path = flight->path;
    const struct locator locator = locator_of(&flight->subject->scene->facts);
    g_autofree double *xs = allocate(2 * (size_t)path->count, sizeof *xs, error);
    if (!xs)
        return false;
    double *ys = xs + path->count;
    for (int i = 0; i < path->count; i++) {
        xs[i] = path->keys[i].x;
        ys[i] = path->keys[i].y;
    }
    if (!locator_carry(&locator, path->geographic ? LOCATOR_DEGREES : NULL, path->count, xs, ys,
                       error))
        return fail_at(error, "%s: ", path->name);
    const double cell_m = geodesic_cell_m(&flight->subject->perspective->relief.terrain);
    for (int i = 0; i < path->count; i++) {
        const double outside_m = cell_m * hypot(xs[i] - clamp(xs[i], 0, locator.grid.width),
                                                ys[i] - clamp(ys[i], 0, locator.grid.height));
        if (!(outside_m <= OUTSIDE_MOST_M))
            return place_refuse_outside(&locator, "it", error) || path_fail_at(path, i, error);
        flight->keys[i].value[COLUMN] = xs[i];
        flight->keys[i].value[ROW] = ys[i];
    }
    return true;
}

static double or_else(double value, double otherwise)
{
    return isnan(value) ? otherwise : value;
}

static bool fill_key(struct flight *flight, int i, const struct camera_options *options,
                     struct error *error)
{
    const struct key_pose *pose = &flight->path->keys[i];
    struct flight_key *key = &flight->keys[i];
    double *value = key->value;
    value[ALTITUDE] =
        isnan(flight->above_m)
            ? pose->z_m
            : subject_ground_m(flight->subject, value[COLUMN], value[ROW]) + flight->above_m;
    value[HEADING] = or_else(pose->heading_deg, number_or(&options->heading_deg, NAN));
    value[PITCH] =
        or_else(pose->pitch_deg,
                number_or(&options->pitch_deg, flight->camera.panorama ? 0 : TRACK_PITCH_DEG));
    value[ROLL] = or_else(pose->roll_deg, number_or(&options->roll_deg, 0));
    value[FOV] = or_else(pose->fov_deg, flight->camera.fov_deg);
    if (i) {
        const struct ground_offset step = offset_between(flight, key[-1].value, value);
        key->distance_m = key[-1].distance_m + hypot(step.east_m, step.north_m);
    }
    /* A millimetre a key keeps points that repeat apart. */
    key->at = or_else(pose->frame, or_else(pose->time_s - flight->path->keys->time_s,
                                           key->distance_m + 1e-3 * i));
    return !isnan(value[ALTITUDE]) ||
           fail(error, "it has no ground under it to keep above: it is outside the terrain, or "
                       "over a void. Crop the path, or give all of it altitudes.");
}

/* The place on the straight lines between keys. `key` is where the search starts and ends. */
static void walk_to(const struct flight *flight, double distance_m, int *key, double *place)
{
    while (*key + 2 < flight->path->count && flight->keys[*key + 1].distance_m < distance_m)
        ++*key;
    const struct flight_key *from = &flight->keys[*key], *to = from + 1;
    const double share = clamp(
        (distance_m - from->distance_m) / fmax(to->distance_m - from->distance_m, 1e-9), 0, 1);
    for (int channel = COLUMN; channel <= ROW; channel++)
        place[channel] = mix(from->value[channel], to->value[channel], share);
}

/* Faces along a chord of the track, long enough that a receiver's wander does not turn the view. */
static void face_forward(struct flight *flight)
{
    const int count = flight->path->count;
    const double reach_m = fmax(flight->keys[count - 1].distance_m / 50, LOOK_AHEAD_LEAST_M);
    flight->keys->value[HEADING] = 0;
    for (int i = 0, behind = 0, ahead = 0; count > 1 && i < count; i++) {
        double from[2], to[2];
        walk_to(flight, flight->keys[i].distance_m - reach_m, &behind, from);
        walk_to(flight, flight->keys[i].distance_m + reach_m, &ahead, to);
        const struct ground_offset chord = offset_between(flight, from, to);
        flight->keys[i].value[HEADING] = hypot(chord.east_m, chord.north_m) > 1e-3
                                             ? degrees(atan2(chord.east_m, chord.north_m))
                                             : flight->keys[max_int(i - 1, 0)].value[HEADING];
    }
}

/* That of a parabola through three keys, held to three times the gentler side's (Hyman, 1983). So
 * nothing swings past a key, and a camera stands still between equal keys. The place is limited as
 * one vector, which keeps its turns round. */
static void set_slopes(struct flight_key *key, bool first, bool last)
{
    const struct flight_key *before = first ? key : key - 1, *after = last ? key - 1 : key;
    const double span_before = before[1].at - before->at, span_after = after[1].at - after->at;
    double in[CHANNELS], out[CHANNELS], *slope = key->slope;
    for (int channel = 0; channel < CHANNELS; channel++) {
        in[channel] = (before[1].value[channel] - before->value[channel]) / span_before;
        out[channel] = (after[1].value[channel] - after->value[channel]) / span_after;
        slope[channel] = mix(in[channel], out[channel], span_before / (span_before + span_after));
        const double most =
            in[channel] * out[channel] > 0 ? 3 * fmin(fabs(in[channel]), fabs(out[channel])) : 0;
        if (channel > ROW)
            slope[channel] = clamp(slope[channel], -most, most);
    }
    const double speed = hypot(slope[COLUMN], slope[ROW]);
    const double most = 3 * fmin(hypot(in[COLUMN], in[ROW]), hypot(out[COLUMN], out[ROW]));
    for (int channel = COLUMN; speed > most && channel <= ROW; channel++)
        slope[channel] *= most / speed;
}

bool flight_plan(struct flight *flight, const struct path *path, const struct subject *subject,
                 const struct camera_options *options, struct error *error)
{
    *flight = (struct flight){ path, subject, subject->camera, number_or(&options->above_m, NAN),
                               allocate((size_t)path->count, sizeof *flight->keys, error) };
    struct flight_key *keys = flight->keys;
    if (!keys || !place_keys(flight, error))
        return false;
    for (int i = 0; i < path->count; i++)
        if (isnan(path->keys[i].z_m))
            flight->above_m = or_else(flight->above_m, TRACK_ABOVE_M);
    for (int i = 0; i < path->count; i++)
        if (!fill_key(flight, i, options, error))
            return path_fail_at(path, i, error);
    if (isnan(keys->value[HEADING]))
        face_forward(flight);
    for (int i = 1; i < path->count; i++)
        for (int angle = HEADING; angle <= ROLL; angle += ROLL - HEADING)
            keys[i].value[angle] -=
                360 * rint((keys[i].value[angle] - keys[i - 1].value[angle]) / 360);
    for (int i = 0; path->count > 1 && i < path->count; i++)
        set_slopes(&keys[i], i == 0, i == path->count - 1);
    return true;
}

void flight_free(struct flight *flight)
{
    free(flight->keys);
    flight->keys = NULL;
}

/* A point of the curve: `share` of the way from one key to the next. */
struct flight_point {
    int key;
    double share;
};

static struct flight_point point_at(const struct flight *flight, double share)
{
    const struct flight_key *keys = flight->keys;
    int low = 0, high = flight->path->count - 1;
    const double at = mix(keys[low].at, keys[high].at, share);
    while (high - low > 1)
        *(keys[(low + high) / 2].at <= at ? &low : &high) = (low + high) / 2;
    return (struct flight_point){
        low, high > low ? clamp((at - keys[low].at) / (keys[high].at - keys[low].at), 0, 1) : 0
    };
}

/* Where the ground rises towards a camera that follows it, the camera gives way softly, and keeps
 * half its height. */
static double lifted_m(const struct flight *flight, const double *value)
{
    const double floor_m = subject_ground_m(flight->subject, value[COLUMN], value[ROW]),
                 half_m = flight->above_m / 2;
    const double lack_m = floor_m + flight->above_m - value[ALTITUDE];
    return lack_m > 0 ? floor_m + half_m * (1 + exp(-lack_m / half_m)) : value[ALTITUDE];
}

static struct camera camera_at(const struct flight *flight, struct flight_point point)
{
    const struct flight_key *from = &flight->keys[point.key], *to = from + (point.share > 0);
    const double t = point.share, span = to->at - from->at;
    double value[CHANNELS];
    for (int channel = 0; channel < CHANNELS; channel++)
        value[channel] =
            mix(from->value[channel], to->value[channel], t * t * (3 - 2 * t)) +
            span * t * (1 - t) * ((1 - t) * from->slope[channel] - t * to->slope[channel]);
    struct camera camera = flight->camera;
    camera.column = value[COLUMN];
    camera.row = value[ROW];
    camera.altitude_m = lifted_m(flight, value);
    camera.heading_deg = value[HEADING];
    camera.pitch_deg = value[PITCH];
    camera.roll_deg = value[ROLL];
    camera.fov_deg = value[FOV];
    return camera_rounded(camera);
}

struct camera flight_camera(const struct flight *flight, double share)
{
    return camera_at(flight, point_at(flight, share));
}

double flight_time_s(const struct flight *flight, double share)
{
    const struct flight_point point = point_at(flight, share);
    const struct key_pose *from = &flight->path->keys[point.key];
    return mix(from->time_s, from[point.share > 0].time_s, point.share);
}

static bool check_point(const struct flight *flight, struct flight_point point, struct error *error)
{
    const struct camera camera = camera_at(flight, point);
    const double floor_m = subject_ground_m(flight->subject, camera.column, camera.row);
    if (!(camera.altitude_m <= floor_m))
        return true;
    if (point.share == 0)
        error_set(error, false,
                  "the camera is under the ground: it is at %.1f m, and the ground there is at "
                  "%.1f m. Raise it, or follow the ground with --above METRES.",
                  camera.altitude_m, floor_m);
    else
        error_set(error, false,
                  "the camera goes under the ground, at %.1f m, %.0f%% of the way to %s %d. Raise "
                  "them, add a pose between them, or follow the ground with --above METRES.",
                  floor_m, 100 * point.share, flight->path->track ? "point" : "row",
                  flight->path->track ? flight->path->keys[point.key + 1].line : point.key + 2);
    return path_fail_at(flight->path, point.key, error);
}

/* In short steps, and wherever a step crosses a line of cell centres, since ridges run there. */
static bool check_stretch(const struct flight *flight, int key, struct error *error)
{
    const double *from = flight->keys[key].value, *to = flight->keys[key + 1].value;
    if (fmin(from[ALTITUDE], to[ALTITUDE]) > flight->subject->perspective->relief.high_m)
        return true;
    const double cells = hypot(to[COLUMN] - from[COLUMN], to[ROW] - from[ROW]);
    const int steps = (int)clamp(CHECKS_PER_CELL * cells, CHECKS_PER_CELL, CHECKS_MOST);
    double before[] = { from[COLUMN], from[ROW] };
    for (int step = 1; step <= steps; step++) {
        const struct flight_point point = { key, (double)step / steps };
        const struct camera camera = camera_at(flight, point);
        const double now[] = { camera.column, camera.row };
        for (int axis = COLUMN; axis <= ROW; axis++) {
            const double line = floor(fmax(now[axis], before[axis]) - 0.5) + 0.5;
            const double back = (now[axis] - line) / (now[axis] - before[axis]);
            if (back > 0 && back < 1 &&
                !check_point(flight, (struct flight_point){ key, (step - back) / steps }, error))
                return false;
            before[axis] = now[axis];
        }
        if (!check_point(flight, point, error))
            return false;
    }
    return true;
}

bool flight_check(const struct flight *flight, int frames, struct error *error)
{
    const int count = flight->path->count;
    bool ok = true;
    for (int i = 0; ok && i < count; i++)
        ok = check_point(flight, (struct flight_point){ i, 0 }, error);
    for (int i = 0; ok && i + 1 < count; i++)
        ok = check_stretch(flight, i, error);
    for (int frame = 0; ok && frame < frames; frame++)
        ok = check_point(flight, point_at(flight, flight_share(frame, frames)), error);
    return ok;
}

/* The way that the picture's right side points. */
static struct vector right_of(double heading_deg, double pitch_deg, double roll_deg)
{
    const struct vector level = direction_towards(heading_deg + 90, 0);
    const struct vector top = direction_towards(heading_deg, pitch_deg + 90);
    const double sine = sin(radians(roll_deg)), cosine = cos(radians(roll_deg));
    return (struct vector){ cosine * level.east - sine * top.east,
                            cosine * level.north - sine * top.north, -sine * top.up };
}

struct camera flight_shaken(const struct view *view, struct pointing pointing)
{
    struct camera camera = view->camera;
    if (pointing.x_px == 0 && pointing.y_px == 0 && pointing.roll_deg == 0)
        return camera;
    const struct window *window = &view->window;
    const struct pointing back = pointing_unturned(pointing);
    const struct vector ahead =
        camera_ray(&camera, camera.width / 2.0 - back.x_px * window->width / window->out_width,
                   camera.height / 2.0 - back.y_px * window->height / window->out_height);
    const struct vector right = right_of(camera.heading_deg, camera.pitch_deg, camera.roll_deg);
    camera.heading_deg = degrees(atan2(ahead.east, ahead.north));
    camera.pitch_deg = degrees(atan2(ahead.up, hypot(ahead.east, ahead.north)));
    camera.roll_deg =
        degrees(atan2(dot(right, right_of(camera.heading_deg, camera.pitch_deg, 90)),
                      dot(right, right_of(camera.heading_deg, camera.pitch_deg, 0)))) -
        pointing.roll_deg;
    return camera_rounded(camera);
}

bool flight_hold_exposure(struct renderer *renderer, const struct request *request,
                          struct texts *settings, struct error *error)
{
    const struct parameter *meter = NULL;
    int place = 0;
    while ((meter = program_parameter(request->program, place)) &&
           strcmp(meter->name, METER_PARAMETER) != 0)
        place++;
    if (!meter || settings_place(&request->settings, METER_PARAMETER) >= 0)
        return true;
    const struct rendering *rendering = renderer_update(renderer, request, error);
    if (!rendering)
        return false;
    char text[32 * (NUMBERS_MOST + 1)] = METER_PARAMETER, number[G_ASCII_DTOSTR_BUF_SIZE];
    for (int i = 0; i < meter->count; i++) {
        g_strlcat(text, i ? "," : "=", sizeof text);
        g_ascii_dtostr(number, sizeof number, host_parameter(rendering->host, place, i));
        g_strlcat(text, number, sizeof text);
    }
    return texts_add(settings, text, error);
}
