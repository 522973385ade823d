#include "view/studio.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "raster/picture.h"
#include "view/command.h"
#include "view/film.h"
#include "view/probe.h"

static const double SHARP_WITHIN_S = 0.12, COARSE_WITHIN_S = 0.04, PROGRESS_EVERY_S = 0.05;
static const double FIRST_GUESS_S = 1e-6, DIAGRAM_SHARE_OF_TIME = 0.25;
enum { COARSENESS_MOST = 8 };

static void pass_on_remark(void *context, enum remark_kind kind, const char *text)
{
    const struct studio *studio = context;
    report_remark(studio->kit.terminal, kind, "%s", text);
    if (kind == REMARK_WARNING)
        news_send_copy(&studio->outlet, NEWS_REMARK, text, strlen(text) + 1);
}

static void pass_on_progress(void *context, const char *task, double share_done)
{
    struct studio *studio = context;
    if (clock_now_s() < studio->next_progress_s)
        return;
    studio->next_progress_s = clock_now_s() + PROGRESS_EVERY_S;
    news_send_progress(&studio->outlet, task, share_done);
}

void studio_begin(struct studio *studio, struct outlet outlet, const struct kit *kit)
{
    studio->outlet = outlet;
    studio->kit = *kit;
    studio->reporter = (struct reporter){ pass_on_remark, pass_on_progress, studio };
    studio->rig.outlet = &studio->outlet;
    studio->rig.model = kit->machine;
    studio->cast_s = studio->exact_s = FIRST_GUESS_S;
}

void studio_end(struct studio *studio)
{
    rig_close(&studio->rig);
    stage_close(studio->stage);
}

static void announce_scene(const struct studio *studio, const char *name)
{
    struct arrival arrival = { studio->stage->whole->facts, studio->generation,
                               studio->stage->came_with_camera, "" };
    arrival.facts.crs_wkt = arrival.facts.legend = arrival.facts.provenance = NULL;
    snprintf(arrival.name, sizeof arrival.name, "%s", name);
    news_send_copy(&studio->outlet, NEWS_SCENE, &arrival, sizeof arrival);
}

void studio_open(struct studio *studio, const struct texts *inputs,
                 const struct prepare_options *options)
{
    const char *name = inputs->count ? basename(inputs->at[0]) : "the built-in landscape";
    char task[NAME_MAX + 16];
    snprintf(task, sizeof task, "Opening %s", name);
    news_send_progress(&studio->outlet, task, NAN);
    struct error error = { 0 };
    struct stage *stage = stage_open(inputs, options, &studio->reporter, &error);
    if (!stage) {
        news_send_copy(&studio->outlet, NEWS_FAILURE, &error, sizeof error);
        return;
    }
    rig_leave_scene(&studio->rig);
    stage_close(studio->stage);
    studio->stage = stage;
    studio->take = NULL;
    studio->owed = CHANGE_ALL;
    studio->generation++;
    announce_scene(studio, inputs->count ? name : "Built-in landscape");
}

/* A camera sees the sun from its own place, as in `render`. */
static const struct take *set_up(struct studio *studio, const struct settings *wanted,
                                 int coarseness, const atomic_bool *cancel, struct error *error)
{
    const struct take *take = stage_take(studio->stage, &wanted->shot, coarseness, cancel, error);
    if (!take)
        return NULL;
    struct settings settings = *wanted;
    if (settings.timed &&
        !aspect_set_time(&settings.aspect, &take->scene->facts, settings.instant.unix_s, error))
        return NULL;
    return rig_follow(&studio->rig, take->scene, &settings, error) ? take : NULL;
}

static double seconds_a_sample(const struct studio *studio, double since_s)
{
    const struct scene_facts *facts = &studio->rig.chosen.scene->facts;
    return (clock_now_s() - since_s) / (double)area(facts->width, facts->height);
}

static bool draw_machine(struct studio *studio, struct view_frame *frame, struct error *error)
{
    const double start_s = clock_now_s();
    if (!renderer_draw(studio->rig.chosen.renderer, frame->pixels, (size_t)frame->width, error))
        return false;
    studio->draw_s = seconds_a_sample(studio, start_s);
    return true;
}

static bool draw_exact(struct studio *studio, uint32_t *pixels, const atomic_bool *cancel,
                       struct error *error)
{
    const double start_s = clock_now_s();
    if (!rig_draw_exact(&studio->rig, pixels, cancel, error))
        return false;
    studio->exact_s = seconds_a_sample(studio, start_s);
    return true;
}

static struct view_frame *draw_frame(struct studio *studio, bool with_reference, double start_s,
                                     const atomic_bool *cancel, struct error *error)
{
    const struct unit *chosen = &studio->rig.chosen;
    const struct frame_shape shape = renderer_shape(chosen->renderer);
    struct view_frame *frame = frame_new(shape.width, shape.height, with_reference, error);
    if (!frame)
        return NULL;
    const bool drawn = chosen->kind == MACHINE_REFERENCE
                           ? draw_exact(studio, frame->pixels, cancel, error)
                           : draw_machine(studio, frame, error);
    frame->took_s = clock_now_s() - start_s;
    if (!drawn || (with_reference && !draw_exact(studio, frame->reference, cancel, error))) {
        free(frame);
        return NULL;
    }
    if (with_reference)
        frame_measure(frame);
    frame->shot = studio->rig.running.shot;
    frame->generation = studio->generation;
    frame->latitude_deg = chosen->scene->facts.latitude_deg;
    frame->longitude_deg = chosen->scene->facts.longitude_deg;
    frame->alpha = shape.alpha;
    frame->machine = chosen->kind;
    frame->passes = inspect_pass_count(chosen->renderer);
    return frame;
}

static bool send_outline(struct studio *studio, struct error *error)
{
    struct rig *rig = &studio->rig;
    struct outline *outline = outline_new(rig->program, rig->chosen.renderer, error);
    if (!outline)
        return false;
    outline->edits = rig->running.edits;
    studio->outlet.send(NEWS_OUTLINE, outline);
    return true;
}

static bool needs_casting(const struct studio *studio, const struct shot *shot)
{
    return shot->orbiting && !take_shows(&studio->stage->sharp, shot);
}

/* The machines are compared with no sensor in the way. */
static bool film(struct studio *studio, const struct request *request, struct view_frame *frame,
                 struct error *error)
{
    const double start_s = clock_now_s();
    if (!studio->kit.sensor || request->with_reference)
        return true;
    studio->frames_played = request->playing ? studio->frames_played + 1 : 0;
    const bool ok = film_develop(studio->kit.sensor, studio->rig.chosen.renderer,
                                 studio->frames_played, frame, error);
    studio->draw_s += seconds_a_sample(studio, start_s);
    frame->took_s += clock_now_s() - start_s;
    return ok;
}

static bool shoot(struct studio *studio, const struct request *request, int coarseness,
                  const atomic_bool *cancel, struct error *error)
{
    const struct shot *shot = &request->settings.shot;
    const double start_s = clock_now_s();
    const bool casts = needs_casting(studio, shot) && !take_shows(&studio->stage->coarse, shot);
    const struct rig *rig = &studio->rig;
    const struct scene *scene_before = rig->chosen.scene;
    const bool same_wiring = rig->loads_tried == request->settings.loads &&
                             rig->chosen.kind == request->settings.machine;
    studio->take = set_up(studio, &request->settings, coarseness, cancel, error);
    if (!studio->take)
        return false;
    if (casts)
        studio->cast_s = seconds_a_sample(studio, start_s);
    /* Loading new banks is no part of a frame's time. */
    const bool loaded = !same_wiring || rig->chosen.scene != scene_before;
    struct view_frame *frame = draw_frame(studio, request->with_reference,
                                          loaded ? clock_now_s() : start_s, cancel, error);
    if (!frame)
        return false;
    thumbnail_of_frame(frame, &studio->thumbnail);
    if (!film(studio, request, frame, error)) {
        free(frame);
        return false;
    }
    studio->outlet.send(NEWS_FRAME, frame);
    return send_outline(studio, error);
}

static double drawing_s(const struct studio *studio, const struct request *request)
{
    if (request->settings.machine == MACHINE_REFERENCE)
        return studio->exact_s;
    return studio->draw_s + (request->with_reference ? studio->exact_s : 0);
}

/* 1 when the sharp frame is quick enough to follow the hand. */
static int coarseness_to_keep_up(const struct studio *studio, const struct request *request)
{
    const struct shot *shot = &request->settings.shot;
    const double sample_s =
        drawing_s(studio, request) + (needs_casting(studio, shot) ? studio->cast_s : 0);
    if (sample_s * stage_samples(studio->stage, shot) <= SHARP_WITHIN_S)
        return 1;
    const double pixels = (double)area(shot->window.out_width, shot->window.out_height);
    return (int)clamp(ceil(sqrt(sample_s * pixels / COARSE_WITHIN_S)), 2, COARSENESS_MOST);
}

/* A playing sun never rests, so it gets the sharp take only if it can keep up once that is made. */
static bool serve_picture(struct studio *studio, const struct request *request, bool at_rest,
                          const atomic_bool *cancel, struct error *error)
{
    const struct shot *shot = &request->settings.shot;
    const bool changed = studio->owed & CHANGE_PICTURE;
    const bool plays_sharp =
        drawing_s(studio, request) * stage_samples(studio->stage, shot) <= SHARP_WITHIN_S;
    const int coarseness = coarseness_to_keep_up(studio, request);
    const bool sharpen = coarseness > 1 && at_rest && (request->playing ? plays_sharp : !changed);
    if (!changed && !(at_rest && studio->take->coarseness > 1 && (sharpen || coarseness == 1)))
        return true;
    if (changed && !sharpen)
        news_send_progress(&studio->outlet, "", NAN);
    studio->owed = CHANGE_ALL;
    if (!shoot(studio, request, sharpen ? 1 : coarseness, sharpen ? cancel : NULL, error))
        return false;
    studio->owed &= ~(unsigned)CHANGE_PICTURE;
    news_send_copy(&studio->outlet, NEWS_FAULT, &studio->rig.fault, sizeof studio->rig.fault);
    return true;
}

static bool serve_probe(struct studio *studio, const struct request *request, struct error *error)
{
    if (!(studio->owed & CHANGE_PROBE) || !request->probing)
        return true;
    struct probe *probe = probe_new(studio->stage, studio->take, &studio->rig, request->probe_x,
                                    request->probe_y, error);
    if (!probe)
        return false;
    studio->owed &= ~(unsigned)CHANGE_PROBE;
    studio->outlet.send(NEWS_PROBE, probe);
    return true;
}

static bool owes_diagram(const struct studio *studio, const struct request *request)
{
    return studio->owed & CHANGE_DIAGRAM && request->pass_rows > 0;
}

static bool serve_diagram(struct studio *studio, const struct request *request, bool at_rest,
                          struct error *error)
{
    const double start_s = clock_now_s();
    const bool due = start_s >= studio->next_diagram_s || (at_rest && !request->playing);
    if (!owes_diagram(studio, request) || !due)
        return true;
    struct diagram *diagram =
        diagram_new(studio->rig.chosen.renderer, &studio->take->scene->facts, &studio->thumbnail,
                    request->first_pass, request->pass_rows, error);
    if (!diagram)
        return false;
    studio->owed &= ~(unsigned)CHANGE_DIAGRAM;
    studio->next_diagram_s = start_s + (clock_now_s() - start_s) / DIAGRAM_SHARE_OF_TIME;
    studio->outlet.send(NEWS_DIAGRAM, diagram);
    return true;
}

static bool complete_shot(struct studio *studio, struct shot *shot, struct error *error)
{
    if (!shot->orbiting || orbit_is_set(&shot->orbit))
        return true;
    news_send_progress(&studio->outlet, "Placing the camera", NAN);
    if (!stage_complete_shot(studio->stage, shot, error))
        return false;
    news_send_copy(&studio->outlet, NEWS_HOME, &shot->orbit, sizeof shot->orbit);
    return true;
}

/* A bare DTM's horizons are swept when they are first read, which would make the first drag
 * stutter.
 */
static bool look_ahead(struct studio *studio, bool at_rest)
{
    const struct rig *rig = &studio->rig;
    for (int place = 0; inspect_plane(rig->chosen.renderer, place).codes; place++)
        if (strncmp(inspect_plane(rig->chosen.renderer, place).name, "horizon[",
                    strlen("horizon[")) == 0)
            return !at_rest ||
                   stage_sweep_ahead(studio->stage, rig->running.aspect.sun_azimuth_deg);
    return false;
}

bool studio_serve(struct studio *studio, const struct request *asked, bool at_rest,
                  const atomic_bool *cancel)
{
    if (!studio->stage || asked->settings.generation != studio->generation)
        return false;
    struct request request = *asked;
    struct error error = { 0 };
    bool ok = complete_shot(studio, &request.settings.shot, &error);
    studio->owed |= request_changes(&studio->served, &request);
    studio->served = request;
    ok = ok && serve_picture(studio, &request, at_rest, cancel, &error) &&
         serve_probe(studio, &request, &error) && serve_diagram(studio, &request, at_rest, &error);
    if (!ok && !*cancel)
        news_send_copy(&studio->outlet, NEWS_FAULT, &error, sizeof error);
    if (!ok || request.playing)
        return false;
    return studio->take->coarseness > 1 || owes_diagram(studio, &request) ||
           look_ahead(studio, at_rest);
}

static void choose_unused_path(char *path, size_t capacity)
{
    struct stat status;
    int number = 1;
    do
        snprintf(path, capacity, "terralut-%04d.png", number++);
    while (lstat(path, &status) == 0);
}

static bool write_frame(struct studio *studio, const char *path, struct error *error)
{
    struct view_frame *frame = draw_frame(studio, false, clock_now_s(), NULL, error);
    const struct frame_shape shape = renderer_shape(studio->rig.chosen.renderer);
    const struct picture picture = { shape.width,     shape.height,
                                     SAMPLES_DISPLAY, shape.grey ? 1 : 3,
                                     shape.alpha,     .facts = &studio->rig.chosen.scene->facts };
    struct sensor *sensor = studio->kit.sensor;
    const bool ok = frame && (sensor ? film_write(sensor, studio->rig.chosen.renderer,
                                                  picture.facts, frame, path, error)
                                     : picture_write(path, &picture, frame->pixels, error));
    free(frame);
    return ok;
}

static bool save(struct studio *studio, struct settings settings, struct error *error)
{
    if (!complete_shot(studio, &settings.shot, error))
        return false;
    const struct take *take = set_up(studio, &settings, 1, NULL, error);
    if (!take)
        return false;
    const struct rig *rig = &studio->rig;
    struct saved saved = { .reproducible = !rig->fault.message[0] ||
                                           strcmp(rig->running.program, settings.program) != 0 };
    choose_unused_path(saved.path, sizeof saved.path);
    if (!write_frame(studio, saved.path, error))
        return false;
    char *block = NULL;
    size_t bytes = 0;
    FILE *line = open_memstream(&block, &bytes);
    if (!line)
        return fail(error, "saved %s, but had no memory for its command.", saved.path);
    fwrite(&saved, 1, offsetof(struct saved, command), line);
    command_put_render(line, studio->stage, take, &rig->running, studio->kit.sensor_flags,
                       saved.path);
    fclose(line);
    studio->outlet.send(NEWS_SAVED, block);
    return true;
}

void studio_save(struct studio *studio, const struct settings *settings)
{
    if (!studio->stage || settings->generation != studio->generation)
        return;
    struct error error = { 0 };
    news_send_progress(&studio->outlet, "Saving the frame", NAN);
    if (!save(studio, *settings, &error))
        news_send_copy(&studio->outlet, NEWS_FAILURE, &error, sizeof error);
    studio->owed = CHANGE_ALL;
}
