#include "view/worker/worker.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "raster/write/picture.h"
#include "view/worker/command.h"
#include "view/worker/film.h"
#include "view/worker/probe.h"

static const double SHARP_WITHIN_S = 0.12, COARSE_WITHIN_S = 0.04, PROGRESS_EVERY_S = 0.05;
static const double FIRST_GUESS_S = 1e-6, DIAGRAM_SHARE_OF_TIME = 0.25;
enum { COARSENESS_MOST = 8 };

static void pass_on_remark(void *context, enum remark_kind kind, const char *text)
{
    const struct worker *worker = context;
    report_remark(worker->kit.terminal, kind, "%s", text);
    if (kind == REMARK_WARNING)
        news_send_copy(&worker->outlet, NEWS_REMARK, text, strlen(text) + 1);
}

static void pass_on_progress(void *context, const char *task, double share_done)
{
    struct worker *worker = context;
    if (clock_now_s() < worker->next_progress_s)
        return;
    worker->next_progress_s = clock_now_s() + PROGRESS_EVERY_S;
    news_send_progress(&worker->outlet, task, share_done);
}

void worker_begin(struct worker *worker, struct message_queue outlet, const struct kit *kit)
{
    worker->outlet = outlet;
    worker->kit = *kit;
    worker->reporter = (struct reporter){ pass_on_remark, pass_on_progress, worker };
    worker->rig.outlet = &worker->outlet;
    worker->rig.model = kit->machine;
    worker->cast_s = worker->exact_s = FIRST_GUESS_S;
}

void worker_end(struct worker *worker)
{
    rig_close(&worker->rig);
    stage_close(worker->stage);
}

static void announce_scene(const struct worker *worker, const char *name)
{
    struct arrival arrival = { worker->stage->whole->facts, worker->generation,
                               worker->stage->came_with_camera, "" };
    arrival.facts.crs_wkt = arrival.facts.legend = arrival.facts.provenance = NULL;
    snprintf(arrival.name, sizeof arrival.name, "%s", name);
    news_send_copy(&worker->outlet, NEWS_SCENE, &arrival, sizeof arrival);
}

void worker_open(struct worker *worker, const struct texts *inputs,
                 const struct prepare_options *options)
{
    const char *name = inputs->count ? basename(inputs->at[0]) : "the built-in landscape";
    char task[NAME_MAX + 16];
    snprintf(task, sizeof task, "Opening %s", name);
    news_send_progress(&worker->outlet, task, NAN);
    struct error error = { 0 };
    struct open_terrain *stage = stage_open(inputs, options, &worker->reporter, &error);
    if (!stage) {
        news_send_copy(&worker->outlet, NEWS_FAILURE, &error, sizeof error);
        return;
    }
    rig_leave_scene(&worker->rig);
    stage_close(worker->stage);
    worker->stage = stage;
    worker->take = NULL;
    worker->owed = CHANGE_ALL;
    worker->generation++;
    announce_scene(worker, inputs->count ? name : "Built-in landscape");
}

/* A camera sees the sun from its own place, as in `render`. */
static const struct take *set_up(struct worker *worker, const struct view_settings *wanted,
                                 int coarseness, const atomic_bool *cancel, struct error *error)
{
    const struct take *take = stage_take(worker->stage, &wanted->shot, coarseness, cancel, error);
    if (!take)
        return NULL;
    struct view_settings settings = *wanted;
    if (settings.timed &&
        !aspect_set_time(&settings.aspect, &take->scene->facts, settings.instant.unix_s, error))
        return NULL;
    return rig_follow(&worker->rig, take->scene, &settings, error) ? take : NULL;
}

static double seconds_a_sample(const struct worker *worker, double since_s)
{
    const struct scene_facts *facts = &worker->rig.chosen.scene->facts;
    return (clock_now_s() - since_s) / (double)area(facts->width, facts->height);
}

static bool draw_machine(struct worker *worker, struct view_frame *frame, struct error *error)
{
    const double start_s = clock_now_s();
    if (!host_draw(worker->rig.chosen.renderer, frame->pixels, (size_t)frame->width, error))
        return false;
    worker->draw_s = seconds_a_sample(worker, start_s);
    return true;
}

static bool draw_exact(struct worker *worker, uint32_t *pixels, const atomic_bool *cancel,
                       struct error *error)
{
    const double start_s = clock_now_s();
    if (!rig_draw_exact(&worker->rig, pixels, cancel, error))
        return false;
    worker->exact_s = seconds_a_sample(worker, start_s);
    return true;
}

static struct view_frame *draw_frame(struct worker *worker, bool with_reference, double start_s,
                                     const atomic_bool *cancel, struct error *error)
{
    const struct running_host *chosen = &worker->rig.chosen;
    const struct frame_shape shape = host_shape(chosen->renderer);
    struct view_frame *frame = frame_new(shape.width, shape.height, with_reference, error);
    if (!frame)
        return NULL;
    const bool drawn = chosen->kind == MACHINE_REFERENCE
                           ? draw_exact(worker, frame->pixels, cancel, error)
                           : draw_machine(worker, frame, error);
    frame->took_s = clock_now_s() - start_s;
    if (!drawn || (with_reference && !draw_exact(worker, frame->reference, cancel, error))) {
        free(frame);
        return NULL;
    }
    if (with_reference)
        frame_measure(frame);
    frame->shot = worker->rig.running.shot;
    frame->generation = worker->generation;
    frame->latitude_deg = chosen->scene->facts.latitude_deg;
    frame->longitude_deg = chosen->scene->facts.longitude_deg;
    frame->alpha = shape.alpha;
    frame->machine = chosen->kind;
    frame->passes = inspect_pass_count(chosen->renderer);
    return frame;
}

static bool send_outline(struct worker *worker, struct error *error)
{
    struct rig *rig = &worker->rig;
    struct outline *outline = outline_new(rig->program, rig->chosen.renderer, error);
    if (!outline)
        return false;
    outline->edits = rig->running.edits;
    worker->outlet.send(NEWS_OUTLINE, outline);
    return true;
}

static bool needs_casting(const struct worker *worker, const struct shot *shot)
{
    return shot->orbiting && !take_shows(&worker->stage->sharp, shot);
}

/* The machines are compared with no sensor in the way. */
static bool film(struct worker *worker, const struct view_request *request,
                 struct view_frame *frame, struct error *error)
{
    const double start_s = clock_now_s();
    if (!worker->kit.sensor || request->with_reference)
        return true;
    worker->frames_played = request->playing ? worker->frames_played + 1 : 0;
    const bool ok = film_develop(worker->kit.sensor, worker->rig.chosen.renderer,
                                 worker->frames_played, frame, error);
    worker->draw_s += seconds_a_sample(worker, start_s);
    frame->took_s += clock_now_s() - start_s;
    return ok;
}

static bool shoot(struct worker *worker, const struct view_request *request, int coarseness,
                  const atomic_bool *cancel, struct error *error)
{
    const struct shot *shot = &request->settings.shot;
    const double start_s = clock_now_s();
    const bool casts = needs_casting(worker, shot) && !take_shows(&worker->stage->coarse, shot);
    const struct rig *rig = &worker->rig;
    const struct scene *scene_before = rig->chosen.scene;
    const bool same_wiring = rig->loads_tried == request->settings.loads &&
                             rig->chosen.kind == request->settings.machine;
    worker->take = set_up(worker, &request->settings, coarseness, cancel, error);
    if (!worker->take)
        return false;
    if (casts)
        worker->cast_s = seconds_a_sample(worker, start_s);
    /* Loading new banks is no part of a frame's time. */
    const bool loaded = !same_wiring || rig->chosen.scene != scene_before;
    struct view_frame *frame = draw_frame(worker, request->with_reference,
                                          loaded ? clock_now_s() : start_s, cancel, error);
    if (!frame)
        return false;
    thumbnail_of_frame(frame, &worker->thumbnail);
    if (!film(worker, request, frame, error)) {
        free(frame);
        return false;
    }
    worker->outlet.send(NEWS_FRAME, frame);
    return send_outline(worker, error);
}

static double drawing_s(const struct worker *worker, const struct view_request *request)
{
    if (request->settings.machine == MACHINE_REFERENCE)
        return worker->exact_s;
    return worker->draw_s + (request->with_reference ? worker->exact_s : 0);
}

/* 1 when the sharp frame is quick enough to follow the hand. */
static int coarseness_to_keep_up(const struct worker *worker, const struct view_request *request)
{
    const struct shot *shot = &request->settings.shot;
    const double sample_s =
        drawing_s(worker, request) + (needs_casting(worker, shot) ? worker->cast_s : 0);
    if (sample_s * stage_samples(worker->stage, shot) <= SHARP_WITHIN_S)
        return 1;
    const double pixels = (double)area(shot->window.out_width, shot->window.out_height);
    return (int)clamp(ceil(sqrt(sample_s * pixels / COARSE_WITHIN_S)), 2, COARSENESS_MOST);
}

/* A playing sun never rests, so it gets the sharp take only if it can keep up once that is made. */
static bool serve_picture(struct worker *worker, const struct view_request *request, bool at_rest,
                          const atomic_bool *cancel, struct error *error)
{
    const struct shot *shot = &request->settings.shot;
    const bool changed = worker->owed & CHANGE_PICTURE;
    const bool plays_sharp =
        drawing_s(worker, request) * stage_samples(worker->stage, shot) <= SHARP_WITHIN_S;
    const int coarseness = coarseness_to_keep_up(worker, request);
    const bool sharpen = coarseness > 1 && at_rest && (request->playing ? plays_sharp : !changed);
    if (!changed && !(at_rest && worker->take->coarseness > 1 && (sharpen || coarseness == 1)))
        return true;
    if (changed && !sharpen)
        news_send_progress(&worker->outlet, "", NAN);
    worker->owed = CHANGE_ALL;
    if (!shoot(worker, request, sharpen ? 1 : coarseness, sharpen ? cancel : NULL, error))
        return false;
    worker->owed &= ~(unsigned)CHANGE_PICTURE;
    news_send_copy(&worker->outlet, NEWS_FAULT, &worker->rig.fault, sizeof worker->rig.fault);
    return true;
}

static bool serve_probe(struct worker *worker, const struct view_request *request,
                        struct error *error)
{
    if (!(worker->owed & CHANGE_PROBE) || !request->probing)
        return true;
    struct probe *probe = probe_new(worker->stage, worker->take, &worker->rig, request->probe_x,
                                    request->probe_y, error);
    if (!probe)
        return false;
    worker->owed &= ~(unsigned)CHANGE_PROBE;
    worker->outlet.send(NEWS_PROBE, probe);
    return true;
}

static bool owes_diagram(const struct worker *worker, const struct view_request *request)
{
    return worker->owed & CHANGE_DIAGRAM && request->pass_rows > 0;
}

static bool serve_diagram(struct worker *worker, const struct view_request *request, bool at_rest,
                          struct error *error)
{
    const double start_s = clock_now_s();
    const bool due = start_s >= worker->next_diagram_s || (at_rest && !request->playing);
    if (!owes_diagram(worker, request) || !due)
        return true;
    struct diagram *diagram =
        diagram_new(worker->rig.chosen.renderer, &worker->take->scene->facts, &worker->thumbnail,
                    request->first_pass, request->pass_rows, error);
    if (!diagram)
        return false;
    worker->owed &= ~(unsigned)CHANGE_DIAGRAM;
    worker->next_diagram_s = start_s + (clock_now_s() - start_s) / DIAGRAM_SHARE_OF_TIME;
    worker->outlet.send(NEWS_DIAGRAM, diagram);
    return true;
}

static bool complete_shot(struct worker *worker, struct shot *shot, struct error *error)
{
    if (!shot->orbiting || orbit_is_set(&shot->orbit))
        return true;
    news_send_progress(&worker->outlet, "Placing the camera", NAN);
    if (!stage_complete_shot(worker->stage, shot, error))
        return false;
    news_send_copy(&worker->outlet, NEWS_HOME, &shot->orbit, sizeof shot->orbit);
    return true;
}

/* A bare DTM's horizons are swept when they are first read, which would make the first drag
 * stutter.
 */
static bool look_ahead(struct worker *worker, bool at_rest)
{
    const struct rig *rig = &worker->rig;
    for (int place = 0; inspect_plane(rig->chosen.renderer, place).codes; place++)
        if (strncmp(inspect_plane(rig->chosen.renderer, place).name, "horizon[",
                    strlen("horizon[")) == 0)
            return !at_rest ||
                   stage_sweep_ahead(worker->stage, rig->running.aspect.sun_azimuth_deg);
    return false;
}

bool worker_serve(struct worker *worker, const struct view_request *asked, bool at_rest,
                  const atomic_bool *cancel)
{
    if (!worker->stage || asked->settings.generation != worker->generation)
        return false;
    struct view_request request = *asked;
    struct error error = { 0 };
    bool ok = complete_shot(worker, &request.settings.shot, &error);
    worker->owed |= request_changes(&worker->served, &request);
    worker->served = request;
    ok = ok && serve_picture(worker, &request, at_rest, cancel, &error) &&
         serve_probe(worker, &request, &error) && serve_diagram(worker, &request, at_rest, &error);
    if (!ok && !*cancel)
        news_send_copy(&worker->outlet, NEWS_FAULT, &error, sizeof error);
    if (!ok || request.playing)
        return false;
    return worker->take->coarseness > 1 || owes_diagram(worker, &request) ||
           look_ahead(worker, at_rest);
}

static void choose_unused_path(char *path, size_t capacity)
{
    struct stat status;
    int number = 1;
    do
        snprintf(path, capacity, "terralut-%04d.png", number++);
    while (lstat(path, &status) == 0);
}

static bool write_frame(struct worker *worker, const char *path, struct error *error)
{
    struct view_frame *frame = draw_frame(worker, false, clock_now_s(), NULL, error);
    const struct frame_shape shape = host_shape(worker->rig.chosen.renderer);
    const struct picture picture = { shape.width,     shape.height,
                                     SAMPLES_DISPLAY, shape.grey ? 1 : 3,
                                     shape.alpha,     .facts = &worker->rig.chosen.scene->facts };
    struct sensor *sensor = worker->kit.sensor;
    const bool ok = frame && (sensor ? film_write(sensor, worker->rig.chosen.renderer,
                                                  picture.facts, frame, path, error)
                                     : picture_write(path, &picture, frame->pixels, error));
    free(frame);
    return ok;
}

static bool save(struct worker *worker, struct view_settings settings, struct error *error)
{
    if (!complete_shot(worker, &settings.shot, error))
        return false;
    const struct take *take = set_up(worker, &settings, 1, NULL, error);
    if (!take)
        return false;
    const struct rig *rig = &worker->rig;
    struct saved saved = { .reproducible = !rig->fault.message[0] ||
                                           strcmp(rig->running.program, settings.program) != 0 };
    choose_unused_path(saved.path, sizeof saved.path);
    if (!write_frame(worker, saved.path, error))
        return false;
    char *block = NULL;
    size_t bytes = 0;
    FILE *line = open_memstream(&block, &bytes);
    if (!line)
        return fail(error, "saved %s, but had no memory for its command.", saved.path);
    fwrite(&saved, 1, offsetof(struct saved, command), line);
    command_put_render(line, worker->stage, take, &rig->running, worker->kit.sensor_flags,
                       saved.path);
    fclose(line);
    worker->outlet.send(NEWS_SAVED, block);
    return true;
}

void worker_save(struct worker *worker, const struct view_settings *settings)
{
    if (!worker->stage || settings->generation != worker->generation)
        return;
    struct error error = { 0 };
    news_send_progress(&worker->outlet, "Saving the frame", NAN);
    if (!save(worker, *settings, &error))
        news_send_copy(&worker->outlet, NEWS_FAILURE, &error, sizeof error);
    worker->owed = CHANGE_ALL;
}
