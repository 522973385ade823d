#include "cli/render/truth.h"

#include "base/output.h"
#include "terrain/raycast/lens.h"

/* Where the ray through the middle of the moved frame points. */
static void print_direction(FILE *table, const struct job *job, struct pointing pointing)
{
    const struct camera *camera = &job->subject.facts.camera;
    const struct window *window = &job->request.view.window;
    const double sine = sin(radians(pointing.roll_deg)), cosine = cos(radians(pointing.roll_deg));
    const double across = 0.5 - (cosine * pointing.x_px + sine * pointing.y_px) / window->out_width;
    const double down = 0.5 - (cosine * pointing.y_px - sine * pointing.x_px) / window->out_height;
    const struct lens lens = lens_of(camera);
    const struct ray ray =
        lens_ray(&lens, (window->x + across * window->width) * camera->supersample,
                 (window->y + down * window->height) * camera->supersample);
    fprintf(table, ",%.6f,%.6f",
            fmod(camera->heading_deg + degrees(atan2(ray.right, ray.ahead)) + 720, 360),
            degrees(atan2(ray.up, hypot(ray.right, ray.ahead))));
}

static bool print_frame(FILE *table, const struct job *job, const struct timetable *timetable,
                        int frame, struct pointing pointing, struct error *error)
{
    const struct request request = timetable_request(timetable, job, frame);
    const struct instant instant = timetable_instant(timetable, frame);
    struct aspect aspect;
    char time[INSTANT_TEXT_BYTES] = "";
    if (!request_aspect(&request, &job->subject.facts, &aspect, error))
        return false;
    if (timetable->timed)
        instant_format(&instant, time);
    fprintf(table, "%d,%s,%.4f,%.4f,%.4f,%.4f,%.6f", frame, time, aspect.sun_azimuth_deg,
            aspect.sun_elevation_deg, pointing.x_px, pointing.y_px, pointing.roll_deg);
    if (job->subject.facts.perspective)
        print_direction(table, job, pointing);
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
    fprintf(table, "frame,time,sun_azimuth,sun_elevation,shift_x,shift_y,roll%s\n",
            job->subject.facts.perspective ? ",heading,pitch" : "");
    bool ok = true;
    for (int frame = 0; ok && frame < timetable->frames; frame++)
        ok = print_frame(table, job, timetable, frame,
                         sensor ? sensor_pointing(sensor, frame) : (struct pointing){ 0 }, error);
    return output_close(&output, table, ok, error);
}
