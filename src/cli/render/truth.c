#include "cli/render/truth.h"

#include "base/output.h"
#include "raster/vector/place.h"

static const char CAMERA_COLUMNS[] =
    ",heading,pitch,x,y,z,latitude,longitude,camera_heading,camera_pitch,camera_roll,fov,width,"
    "height,fx,fy,cx,cy,east_per_x,north_per_x,east_per_y,north_per_y,radius";

/* Where the ray through the middle of the moved frame points. */
static void print_direction(FILE *table, const struct camera *camera, const struct window *window,
                            struct pointing moved)
{
    const struct pointing back = pointing_unturned(moved);
    const struct vector way =
        camera_ray(camera, window->x + (0.5 - back.x_px / window->out_width) * window->width,
                   window->y + (0.5 - back.y_px / window->out_height) * window->height);
    const double level = hypot(way.east, way.north);
    const double heading_deg =
        level > 1e-9 ? degrees(atan2(way.east, way.north)) : camera->heading_deg;
    fprintf(table, ",%.6f,%.6f", fmod(round(heading_deg * 1e6) / 1e6 + 360, 360),
            degrees(atan2(way.up, level)));
}

/* A picture that is turned and moved is that of a rolled camera with another principal point. */
static void print_lens(FILE *table, const struct camera *camera, const struct window *window,
                       struct pointing moved)
{
    const double across = window->out_width / window->width;
    const double down = window->out_height / window->height;
    const double focal_px =
        camera->width / (2 * (camera->panorama ? M_PI : tan(radians(camera->fov_deg) / 2)));
    const struct pointing off_centre = pointing_unturned((struct pointing){
        (camera->width / 2.0 - window->x) * across - window->out_width / 2.0,
        (camera->height / 2.0 - window->y) * down - window->out_height / 2.0, -moved.roll_deg });
    fprintf(table, ",%.6f,%.6f,%.6f,%.5f,%d,%d,%.5f,%.5f,%.4f,%.4f", camera->heading_deg,
            camera->pitch_deg, camera->roll_deg - moved.roll_deg,
            camera->panorama ? 360 : camera->fov_deg, window->out_width, window->out_height,
            focal_px * across, fmax(focal_px, camera->panorama ? camera->height / M_PI : 0) * down,
            window->out_width / 2.0 + off_centre.x_px + moved.x_px,
            window->out_height / 2.0 + off_centre.y_px + moved.y_px);
}

/* A scene that was stored in perspective has lost its map, and keeps only the latitude. */
static void print_place(FILE *table, const struct scene_facts *scene,
                        const struct scene_facts *seen)
{
    const struct grid_point cell = { seen->camera.column, seen->camera.row };
    const struct locator locator = locator_of(scene);
    struct place place = { 2, { seen->longitude_deg, seen->latitude_deg }, true };
    if (scene->perspective) {
        fputs(",,", table);
    } else {
        place = place_at(&locator, cell, false);
        fprintf(table, ",%.12g,%.12g", place.at[0], place.at[1]);
        place = place_at(&locator, cell, true);
    }
    fprintf(table, ",%.3f", seen->camera.altitude_m);
    if (seen->placed)
        fprintf(table, ",%.9f,%.9f", place.at[1], place.at[0]);
    else
        fputs(",,", table);
}

/* Metres towards true east and north for a step of 1 in each of the map's coordinates. */
static void print_map_axes(FILE *table, const struct scene_facts *scene,
                           const struct camera *camera)
{
    const struct grid grid = locator_of(scene).grid;
    const struct cell_axes axes =
        metric_at(&scene->metric, camera->column / scene->width, camera->row / scene->height).axes;
    const double *t = grid.transform, determinant = t[1] * t[5] - t[2] * t[4];
    const struct grid_point steps[] = { { t[5], -t[4] }, { -t[2], t[1] } };
    for (size_t i = 0; i < COUNT_OF(steps); i++)
        if (scene->perspective)
            fputs(",,", table);
        else
            fprintf(table, ",%.10g,%.10g",
                    (steps[i].x * axes.column_east_m + steps[i].y * axes.row_east_m) / determinant,
                    (steps[i].x * axes.column_north_m + steps[i].y * axes.row_north_m) /
                        determinant);
    fprintf(table, ",%.1f", scene->metric.radius_m);
}

/* Whether this is a crop that is lit by the sun at the centre of all its terrain. */
static bool has_shared_sun(const struct scene_facts *facts)
{
    const struct metric_knot place = scene_place(facts);
    return facts->placed &&
           hypot(place.latitude_deg - facts->latitude_deg,
                 remainder(place.longitude_deg - facts->longitude_deg, 360)) > 1e-6;
}

static bool print_frame(FILE *table, const struct job *job, const struct timetable *timetable,
                        int frame, struct pointing pointing, struct error *error)
{
    const struct request request = timetable_request(timetable, job, frame);
    const struct instant instant = timetable_instant(timetable, frame);
    const struct scene_facts *scene = &job->subject.scene->facts;
    const struct scene_facts seen =
        request.view.has_camera ? perspective_facts(scene, &request.view.camera) : *scene;
    const struct pointing moved = timetable->path.count ? (struct pointing){ 0 } : pointing;
    const bool picture_turns = !timetable->path.count && job->sensor &&
                               sensor_settings(job->sensor)->jitter_roll_deg.count;
    struct aspect aspect;
    char time[INSTANT_TEXT_BYTES] = "";
    if (!request_aspect(&request, &seen, &aspect, error))
        return false;
    if (timetable->timed)
        instant_format(&instant, time);
    fprintf(table, "%d,%s,%.4f,%.4f,%.4f,%.4f,%.6f", frame, time, aspect.sun_azimuth_deg,
            aspect.sun_elevation_deg, pointing.x_px, pointing.y_px,
            picture_turns ? pointing.roll_deg : seen.camera.roll_deg);
    if (seen.perspective) {
        print_direction(table, &seen.camera, &request.view.window, moved);
        print_place(table, scene, &seen);
        print_lens(table, &seen.camera, &request.view.window, moved);
        print_map_axes(table, scene, &seen.camera);
    }
    if (has_shared_sun(&seen))
        fprintf(table, ",%.6f,%.6f", scene_place(&seen).latitude_deg,
                scene_place(&seen).longitude_deg);
    fputc('\n', table);
    return true;
}

bool truth_write(const char *path, const struct job *job, const struct timetable *timetable,
                 struct error *error)
{
    struct sensor *sensor = job->sensor;
    struct output output;
    FILE *table = output_open(&output, path, error);
    if (!table)
        return false;
    fprintf(table, "frame,time,sun_azimuth,sun_elevation,shift_x,shift_y,roll%s%s\n",
            job->subject.facts.perspective ? CAMERA_COLUMNS : "",
            has_shared_sun(&job->subject.facts) ? ",latitude,longitude" : "");
    bool ok = true;
    for (int frame = 0; ok && frame < timetable->frames; frame++)
        ok = print_frame(table, job, timetable, frame,
                         sensor ? sensor_pointing(sensor, frame) : (struct pointing){ 0 }, error);
    return output_close(&output, table, ok, error);
}
