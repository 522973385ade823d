#include "view/worker/worker.h"

#include <glib.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "raster/vector/place.h"
#include "view/worker/command.h"
#include "view/worker/probe.h"

static const double SHARP_WITHIN_S = 0.12, COARSE_WITHIN_S = 0.04, PROGRESS_EVERY_S = 0.05;
static const double ONE_RAY_WITHIN_S = 0.08;
static const double FIRST_GUESS_S = 1e-6, DIAGRAM_SHARE_OF_TIME = 0.25;
enum { COARSENESS_MOST = 8 };

static void pass_on_remark(void *context, enum remark_kind kind, const char *text)
{
    const struct worker *worker = context;
    report_remark(worker->config.terminal, kind, "%s", text);
    if (kind == REMARK_WARNING)
        message_send_copy(&worker->queue, MESSAGE_REMARK, text, strlen(text) + 1);
}

static void pass_on_progress(void *context, const char *task, double share_done)
{
    struct worker *worker = context;
    if (clock_now_s() < worker->next_progress_s)
        return;
    worker->next_progress_s = clock_now_s() + PROGRESS_EVERY_S;
    message_send_progress(&worker->queue, task, share_done);
}

void worker_begin(struct worker *worker, struct message_queue queue,
                  const struct worker_config *config)
{
    worker->queue = queue;
    worker->config = *config;
    worker->reporter = (struct reporter){ pass_on_remark, pass_on_progress, worker };
    worker->running.queue = &worker->queue;
    worker->cast_s = worker->exact_s = FIRST_GUESS_S;
}

void worker_end(struct worker *worker)
{
    view_scene_close(worker->scene);
    program_free(worker->running.program);
}

/* On a later scene, the observer starts in the middle. */
static struct lookout first_lookout(const struct worker *worker)
{
    const struct scene_facts *facts = &worker->scene->subject.scene->facts;
    const struct locator locator = locator_of(facts);
    struct grid_point cell = { facts->width / 2.0, facts->height / 2.0 };
    struct error error = { 0 };
    if (!worker->config.observer.count)
        return (struct lookout){ 0 };
    if (worker->generation == 1 &&
        !place_inside(&locator, "--observer", &worker->config.observer, &cell, &error)) {
        message_send_copy(&worker->queue, MESSAGE_FAILURE, &error, sizeof error);
        return (struct lookout){ 0 };
    }
    return (struct lookout){ cell.x, cell.y, worker->config.observer_above_m, INFINITY,
                             REFRACTION_DEFAULT };
}

static void announce_scene(const struct worker *worker, const char *name)
{
    const struct subject *subject = &worker->scene->subject;
    struct opened opened = { subject->facts, worker->generation,
                             camera_is_asked_for(&subject->recipe.options.camera), "",
                             first_lookout(worker) };
    opened.facts.crs_wkt = opened.facts.legend = opened.facts.provenance = NULL;
    snprintf(opened.name, sizeof opened.name, "%s", name);
    message_send_copy(&worker->queue, MESSAGE_SCENE, &opened, sizeof opened);
}

void worker_open(struct worker *worker, struct texts *inputs, const struct prepare_options *options)
{
    const char *name = inputs->count ? basename(inputs->at[0]) : "the built-in landscape";
    char task[NAME_MAX + 16];
    snprintf(task, sizeof task, "Opening %s", name);
    message_send_progress(&worker->queue, task, NAN);
    struct error error = { 0 };
    struct view_scene *scene = view_scene_open(inputs, options, &worker->reporter, &error);
    if (!scene) {
        message_send_copy(&worker->queue, MESSAGE_FAILURE, &error, sizeof error);
        return;
    }
    view_scene_close(worker->scene);
    worker->scene = scene;
    worker->running.loads_tried = 0; /* the wanted program may suit this scene */
    worker->coarseness = 0;
    worker->sharp = worker->coarse = (struct shot){ 0 };
    worker->outdated = CHANGE_ALL;
    worker->generation++;
    announce_scene(worker, scene->inputs.count ? name : "Built-in landscape");
}

static struct machine machine_of(const struct worker *worker, enum machine_kind kind)
{
    struct machine machine = machine_default(kind);
    machine.threads = worker->config.machine.threads;
    machine.write_back = worker->config.machine.write_back;
    return machine;
}

/* All but the program and its settings, which running_follow() adds. */
static struct request request_of(const struct worker *worker, const struct view_settings *settings,
                                 int coarseness)
{
    struct view view = view_of_shot(worker->scene, &settings->shot, coarseness);
    view.lookout = settings->lookout;
    return (struct request){ .machine = machine_of(worker, settings->machine),
                             .aspect = settings->aspect,
                             .timed = settings->timed,
                             .unix_s = settings->instant.unix_s,
                             .view = view,
                             .labels = worker->scene->subject.labels,
                             .coarseness = coarseness,
                             .sensor = worker->config.sensor };
}

static bool shows_draft(const struct worker *worker)
{
    return worker->request.quality == QUALITY_DRAFT && worker->reads_aimable;
}

/* Also measures the seconds that a sample takes. */
static bool draw(struct worker *worker, const struct request *request, double samples,
                 struct view_frame *frame, uint32_t *pixels, struct error *error)
{
    const double start_s = clock_now_s();
    if (!renderer_draw(worker->scene->renderer, request, pixels, (size_t)frame->width, error))
        return false;
    *(request->machine.kind == MACHINE_REFERENCE ? &worker->exact_s : &worker->draw_s) =
        (clock_now_s() - start_s) / samples;
    return true;
}

/* Draws the worker's request, which `rendering` describes, and posts the frame. */
static bool send_frame(struct worker *worker, const struct rendering *rendering,
                       bool with_reference, double start_s, struct error *error)
{
    const struct picture *picture = &rendering->picture;
    const double samples = (double)area(picture->facts->width, picture->facts->height);
    g_autofree struct view_frame *frame =
        frame_new(picture->width, picture->height, with_reference, error);
    if (!frame)
        return false;
    frame->shot = worker->running.settings.shot;
    frame->generation = worker->generation;
    frame->latitude_deg = picture->facts->latitude_deg;
    frame->longitude_deg = picture->facts->longitude_deg;
    frame->camera = worker->request.view.camera;
    if (frame->shot.orbiting)
        frame->ground_m =
            subject_ground_m(&worker->scene->subject, frame->camera.column, frame->camera.row);
    frame->alpha = picture->alpha;
    frame->draft = shows_draft(worker);
    frame->machine = worker->request.machine.kind;
    frame->passes = worker->pass_count = inspect_pass_count(rendering->host);
    struct request exact = worker->request;
    exact.machine = machine_of(worker, MACHINE_REFERENCE);
    bool ok = draw(worker, &worker->request, samples, frame, frame->pixels, error);
    frame->took_s = clock_now_s() - start_s;
    if (!ok || (with_reference && !draw(worker, &exact, samples, frame, frame->reference, error)))
        return false;
    if (with_reference)
        frame_measure(frame);
    thumbnail_of_frame(frame, &worker->thumbnail);
    worker->queue.send(MESSAGE_FRAME, g_steal_pointer(&frame));
    return true;
}

static bool needs_casting(const struct worker *worker, const struct shot *shot)
{
    return shot->orbiting && !shots_equal(&worker->sharp, shot);
}

/* A camera sees a timed sun from its own place. */
static bool same_azimuth(const struct view_settings *a, const struct view_settings *b)
{
    if (a->generation != b->generation || a->timed != b->timed)
        return false;
    if (!a->timed)
        return a->aspect.sun_azimuth_deg == b->aspect.sun_azimuth_deg;
    return a->instant.unix_s == b->instant.unix_s &&
           (!(a->shot.orbiting || b->shot.orbiting) || shots_equal(&a->shot, &b->shot));
}

/* A sun that moves gets drafts. While only the haze or the view moves, shadows stay as they are. */
static enum quality quality_for(const struct worker *worker, const struct view_request *asked,
                                bool at_rest)
{
    const bool first = worker->last_final.generation != worker->generation;
    return !asked->playing &&
                   (at_rest || first || same_azimuth(&worker->last_final, &asked->settings))
               ? QUALITY_FINAL
               : QUALITY_DRAFT;
}

/* Whether the frame's banks have to be loaded, which is no part of its time. */
static bool loads_banks(const struct worker *worker, const struct view_settings *wanted,
                        int coarseness, enum quality quality)
{
    const struct view_settings *before = &worker->running.settings;
    return worker->running.loads_tried != wanted->loads || before->machine != wanted->machine ||
           worker->coarseness != coarseness || !shots_equal(&before->shot, &wanted->shot) ||
           (quality == QUALITY_FINAL && !same_azimuth(&worker->last_final, wanted));
}

static bool draw_frame(struct worker *worker, const struct view_request *asked, int coarseness,
                       enum quality quality, const atomic_bool *cancel, struct error *error)
{
    const struct view_settings *wanted = &asked->settings;
    const double start_s = clock_now_s();
    const bool same_coarse = shots_equal(&worker->coarse, &wanted->shot);
    const bool casts = needs_casting(worker, &wanted->shot) && (coarseness == 1 || !same_coarse);
    /* A coarse view that is cast already is worth keeping, if it is near enough. */
    if (coarseness > 1 && same_coarse && worker->coarse_level <= 2 * coarseness &&
        coarseness <= worker->coarse_level + 1)
        coarseness = worker->coarse_level;
    const bool loads = loads_banks(worker, wanted, coarseness, quality);
    struct request *request = &worker->request;
    worker->coarseness = 0;
    worker->frames_played = asked->playing ? worker->frames_played + 1 : 0;
    *request = request_of(worker, wanted, coarseness);
    request->quality = quality;
    request->frame_number = worker->frames_played;
    request->cancel = cancel;
    if (asked->with_reference) { /* the machines are compared with nothing in the way */
        request->sensor = NULL;
        request->labels = NULL;
    }
    const struct rendering *rendering =
        running_follow(&worker->running, worker->scene->renderer, wanted, request, error);
    if (!rendering)
        return false;
    const struct scene_facts *facts = rendering->picture.facts;
    /* A small frame's time is mostly that of its tables, so it only gives an upper bound. */
    const double cast_s = (clock_now_s() - start_s) / (double)area(facts->width, facts->height);
    if (casts &&
        (rendering->picture.width == wanted->shot.window.out_width || cast_s < worker->cast_s))
        worker->cast_s = cast_s;
    *(coarseness > 1 ? &worker->coarse : &worker->sharp) = wanted->shot;
    worker->coarse_level = coarseness > 1 ? coarseness : worker->coarse_level;
    worker->reads_aimable = host_reads_aimable(rendering->host);
    g_autofree struct outline *outline = outline_new(request->program, rendering->host, error);
    if (!outline || !send_frame(worker, rendering, asked->with_reference,
                                loads ? clock_now_s() : start_s, error))
        return false;
    outline->edits = wanted->edits;
    worker->queue.send(MESSAGE_OUTLINE, g_steal_pointer(&outline));
    if (quality == QUALITY_FINAL)
        worker->last_final = *wanted;
    worker->coarseness = coarseness;
    request->cancel = NULL;
    return true;
}

static double drawing_s(const struct worker *worker, const struct view_request *request)
{
    if (request->settings.machine == MACHINE_REFERENCE)
        return worker->exact_s;
    return worker->draw_s + (request->with_reference ? worker->exact_s : 0);
}

/* 1 when the sharp frame is quick enough to keep up with the input. */
static int coarseness_to_keep_up(const struct worker *worker, const struct view_request *request)
{
    const struct shot *shot = &request->settings.shot;
    const double sample_s =
        drawing_s(worker, request) + (needs_casting(worker, shot) ? worker->cast_s : 0);
    const double pixels = (double)area(shot->window.out_width, shot->window.out_height);
    if (sample_s * samples_of_shot(worker->scene, shot) <=
        (needs_casting(worker, shot) ? COARSE_WITHIN_S : SHARP_WITHIN_S))
        return 1;
    const bool exact = request->with_reference || request->settings.machine == MACHINE_REFERENCE;
    if (shot->orbiting && ((shot->roaming && !exact) || sample_s * pixels <= ONE_RAY_WITHIN_S))
        return COARSENESS_ONE_RAY;
    return (int)clamp(ceil(sqrt(sample_s * pixels / COARSE_WITHIN_S)), 2, COARSENESS_MOST);
}

/* A playing sun never rests, so it gets the sharp view only if it can keep up once that is made. */
static bool update_picture(struct worker *worker, const struct view_request *request, bool at_rest,
                           const atomic_bool *cancel, struct error *error)
{
    const struct shot *shot = &request->settings.shot;
    const bool changed = worker->outdated & CHANGE_PICTURE;
    const bool plays_sharp =
        drawing_s(worker, request) * samples_of_shot(worker->scene, shot) <= SHARP_WITHIN_S;
    const int coarseness = coarseness_to_keep_up(worker, request);
    const bool sharpen = coarseness > 1 && at_rest && (request->playing ? plays_sharp : !changed);
    const enum quality quality = quality_for(worker, request, at_rest && !changed);
    const bool improves = worker->coarseness > 1 ? sharpen || coarseness == 1
                                                 : shows_draft(worker) && quality == QUALITY_FINAL;
    if (!changed && !(at_rest && improves))
        return true;
    if (changed && !sharpen)
        message_send_progress(&worker->queue, "", NAN);
    worker->outdated = CHANGE_ALL;
    if (!draw_frame(worker, request, sharpen ? 1 : coarseness, quality, sharpen ? cancel : NULL,
                    error))
        return false;
    worker->outdated &= ~(unsigned)CHANGE_PICTURE;
    message_send_copy(&worker->queue, MESSAGE_FAULT, &worker->running.fault,
                      sizeof worker->running.fault);
    return true;
}

static bool update_probe(struct worker *worker, const struct view_request *request,
                         struct error *error)
{
    if (!(worker->outdated & CHANGE_PROBE) || !request->probing)
        return true;
    const struct window *screen = &request->settings.shot.window;
    struct probe *probe =
        probe_new(worker->scene, &worker->request, (request->probe_x + 0.5) / screen->out_width,
                  (request->probe_y + 0.5) / screen->out_height, error);
    if (!probe)
        return false;
    worker->outdated &= ~(unsigned)CHANGE_PROBE;
    worker->queue.send(MESSAGE_PROBE, probe);
    return true;
}

static bool diagram_is_outdated(const struct worker *worker, const struct view_request *request)
{
    return worker->outdated & CHANGE_DIAGRAM && request->pass_rows > 0;
}

static bool update_diagram(struct worker *worker, const struct view_request *request, bool at_rest,
                           struct error *error)
{
    const double start_s = clock_now_s();
    const bool due = start_s >= worker->next_diagram_s || (at_rest && !request->playing);
    if (!diagram_is_outdated(worker, request) || !due)
        return true;
    const struct rendering *rendering =
        renderer_update(worker->scene->renderer, &worker->request, error);
    struct diagram *diagram =
        rendering ? diagram_new(rendering->host, rendering->picture.facts, &worker->thumbnail,
                                request->first_pass, request->pass_rows, error)
                  : NULL;
    if (!diagram)
        return false;
    worker->outdated &= ~(unsigned)CHANGE_DIAGRAM;
    worker->next_diagram_s = start_s + (clock_now_s() - start_s) / DIAGRAM_SHARE_OF_TIME;
    worker->queue.send(MESSAGE_DIAGRAM, diagram);
    return true;
}

/* Gives the home orbit to an orbiting shot that has none yet. */
static bool complete_orbit(struct worker *worker, struct shot *shot, struct error *error)
{
    if (!shot->orbiting || orbit_is_set(&shot->orbit))
        return true;
    message_send_progress(&worker->queue, "Placing the camera", NAN);
    if (!orbit_is_set(&worker->scene->home) &&
        !view_scene_find_home(worker->scene, &shot->window, error))
        return false;
    shot->orbit = worker->scene->home;
    message_send_copy(&worker->queue, MESSAGE_HOME, &shot->orbit, sizeof shot->orbit);
    return true;
}

static bool complete_shot(struct worker *worker, struct view_settings *settings,
                          struct error *error)
{
    return complete_orbit(worker, &settings->shot, error) &&
           (!settings->shot.roaming || view_scene_find_pose(worker->scene, settings, error));
}

/* A bare DTM sweeps a horizon when it is first read, which would make the first drag stutter. */
static bool look_ahead(struct worker *worker, bool at_rest)
{
    return worker->reads_aimable &&
           (!at_rest ||
            view_scene_sweep_ahead(worker->scene, worker->request.aspect.sun_azimuth_deg));
}

bool worker_update(struct worker *worker, const struct view_request *asked, bool at_rest,
                   const atomic_bool *cancel)
{
    if (!worker->scene || asked->settings.generation != worker->generation)
        return false;
    struct view_request request = *asked;
    struct error error = { 0 };
    bool ok = complete_shot(worker, &request.settings, &error);
    worker->outdated |= request_changes(&worker->last_asked, &request);
    worker->last_asked = request;
    ok = ok && update_picture(worker, &request, at_rest, cancel, &error) &&
         update_probe(worker, &request, &error) &&
         update_diagram(worker, &request, at_rest, &error);
    if (!ok && !*cancel)
        message_send_copy(&worker->queue, MESSAGE_FAULT, &error, sizeof error);
    if (!ok || request.playing)
        return false;
    return worker->coarseness > 1 || shows_draft(worker) || diagram_is_outdated(worker, &request) ||
           look_ahead(worker, at_rest);
}

static void choose_unused_path(char *path, size_t capacity, const char *extension)
{
    struct stat status;
    int number = 1;
    do
        snprintf(path, capacity, "terralut-%04d.%s", number++, extension);
    while (lstat(path, &status) == 0);
}

static bool save(struct worker *worker, struct view_settings settings, struct error *error)
{
    if (!complete_shot(worker, &settings, error))
        return false;
    const struct running *running = &worker->running;
    struct renderer *renderer = worker->scene->renderer;
    struct request request = request_of(worker, &settings, 1);
    if (request.sensor && sensor_settings(request.sensor)->bits)
        request.samples = SAMPLES_UINT16;
    if (!running_follow(&worker->running, renderer, &settings, &request, error))
        return false;
    struct saved saved = { .reproducible =
                               !running->fault.message[0] ||
                               strcmp(running->settings.program, settings.program) != 0 };
    struct view_scene *scene = worker->scene;
    choose_unused_path(saved.path, sizeof saved.path, settings.saves_path ? "csv" : "png");
    if (settings.saves_path
            ? !route_follow(&scene->route, &settings.tour, &scene->subject, error) ||
                  !route_write(&scene->route, saved.path, settings.instant.offset_s, error)
            : !renderer_write(renderer, &request, saved.path, error))
        return false;
    GString *message = g_string_new_len((const char *)&saved, offsetof(struct saved, command));
    command_put_render(message, worker->scene, &request.view, &running->settings,
                       worker->config.sensor_flags, saved.path);
    worker->queue.send(MESSAGE_SAVED, g_string_free(message, FALSE));
    return true;
}

void worker_save(struct worker *worker, const struct view_settings *settings)
{
    if (!worker->scene || settings->generation != worker->generation)
        return;
    struct error error = { 0 };
    message_send_progress(&worker->queue, "Saving", NAN);
    if (!save(worker, *settings, &error))
        message_send_copy(&worker->queue, MESSAGE_FAILURE, &error, sizeof error);
    worker->outdated = CHANGE_ALL;
}
