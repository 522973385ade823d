#include "view/worker/probe.h"

#include <stdlib.h>

#include "terrain/raycast/lens.h"
#include "view/rounding.h"

/* NaN when the scene lacks the bank. */
static double value_at(struct scene *scene, const char *name, int plane, struct rect cell)
{
    struct error unused;
    uint16_t code = 0;
    const struct bank *bank = scene_has_bank(scene, name) ? scene_bank(scene, name, &unused) : NULL;
    if (!bank || !scene_read(scene, bank, plane, 0, cell, &code, &unused))
        return NAN;
    return coding_decode(&bank->coding, code);
}

/* A stored perspective has no grid to look a place up in, so it is worked out from the camera. */
static void place_from_camera(const struct scene_facts *facts, double x, double y,
                              struct probe *probe)
{
    const struct lens lens = lens_of(&facts->camera);
    const struct vector way = lens_direction(&lens, x, y);
    const double arc_deg = degrees(probe->distance_m / facts->metric.radius_m);
    probe->latitude_deg = facts->latitude_deg + arc_deg * way.north;
    probe->longitude_deg =
        facts->longitude_deg + arc_deg * way.east / cos(radians(probe->latitude_deg));
}

static void find_place(struct scene *whole, double x, double y, struct rect cell,
                       struct probe *probe)
{
    const struct scene_facts *facts = &whole->facts;
    if (facts->perspective) {
        probe->distance_m = value_at(whole, "depth", 0, cell);
        place_from_camera(facts, x, y, probe);
    } else {
        const struct metric_knot knot =
            metric_at(&facts->metric, x / facts->width, y / facts->height);
        probe->latitude_deg = knot.latitude_deg;
        probe->longitude_deg = knot.longitude_deg;
    }
    probe->longitude_deg = facts->placed ? remainder(probe->longitude_deg, 360) : NAN;
    probe->column = x;
    probe->row = y;
}

/* From the scene's own cells, whatever the zoom. */
static void read_ground(struct scene *whole, double x, double y, struct probe *probe)
{
    if (x < 0 || y < 0 || x >= whole->facts.width || y >= whole->facts.height)
        return;
    const struct rect cell = { (int)x, (int)y, 1, 1 };
    probe->on_ground = value_at(whole, "ground", 0, cell) != 0;
    if (!probe->on_ground)
        return;
    find_place(whole, x, y, cell, probe);
    probe->height_m = value_at(whole, "height", 0, cell);
    const struct vector normal =
        direction_from_pair(value_at(whole, "normal", 0, cell), value_at(whole, "normal", 1, cell));
    probe->slope_deg = degrees(atan2(hypot(normal.east, normal.north), normal.up));
    probe->facing_deg = wrap(degrees(atan2(normal.east, normal.north)), 360);
}

static void locate(const struct subject *subject, const struct view *view, double across,
                   double down, struct probe *probe)
{
    const struct window *window = &view->window;
    const int supersample = subject->scene->facts.supersample;
    struct target target;
    probe->distance_m = NAN;
    if (!view->has_camera) {
        read_ground(subject->scene, (window->x + across * window->width) * supersample,
                    (window->y + down * window->height) * supersample, probe);
    } else if (perspective_pick(subject->perspective, &view->camera, across * view->camera.width,
                                down * view->camera.height, &target)) {
        probe->distance_m = target.distance_m;
        read_ground(subject->scene, target.column, target.row, probe);
    }
}

/* The reference, on the one pixel of the picture's window. */
static bool draw_reference(struct renderer *renderer, struct request request, struct window all,
                           double across, double down, struct probe *probe, struct error *error)
{
    const double width = all.width / all.out_width, height = all.height / all.out_height;
    const int threads = request.machine.threads;
    request.view.window = (struct window){ all.x + floor(across * all.out_width) * width,
                                           all.y + floor(down * all.out_height) * height,
                                           width,
                                           height,
                                           1,
                                           1 };
    request.machine = machine_default(MACHINE_REFERENCE);
    request.machine.threads = threads;
    request.sensor = NULL;
    if (!renderer_draw(renderer, &request, &probe->exact_pixel, 1, error))
        return false;
    request.samples = SAMPLES_FLOAT;
    const struct rendering *rendering = renderer_update(renderer, &request, error);
    probe->channels = rendering ? rendering->picture.bands : 0;
    return rendering && renderer_draw(renderer, &request, probe->exact_values, 1, error);
}

struct probe *probe_new(const struct view_scene *scene, const struct request *request,
                        double across, double down, struct error *error)
{
    const struct rendering *rendering = renderer_update(scene->renderer, request, error);
    if (!rendering)
        return NULL;
    const int passes = inspect_pass_count(rendering->host);
    struct probe *probe =
        allocate(1, sizeof *probe + (size_t)passes * sizeof(struct pass_trace), error);
    if (!probe)
        return NULL;
    const struct scene_facts *facts = rendering->picture.facts;
    const size_t pixel =
        cell_index((int)(across * facts->width), (int)(down * facts->height), facts->width);
    probe->pass_count = passes;
    locate(&scene->subject, &request->view, across, down, probe);
    if ((!passes || inspect_pixels(rendering->host, &pixel, 1, probe->traces, error)) &&
        draw_reference(scene->renderer, *request, rendering->window, across, down, probe, error))
        return probe;
    free(probe);
    return NULL;
}
