#include "view/window/session.h"
#include "optics/sun/position.h"

#include <ctype.h>
#include <glib.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static const double MOVING_STEP_S = 1.0 / 60, WORK_STEP_S = 0.1, WATCH_STEP_S = 0.25;
static const double WORK_SHOWS_AFTER_S = 0.5;

static const struct prepare_options NO_OPTIONS;

static bool apply_flags(struct session *session, const struct viewer_flags *flags)
{
    struct state *state = &session->state;
    struct tuning *tuning = &state->tuning;
    state->machine = flags->config.machine.kind;
    state->sun.zone = flags->zone;
    tuning_choose(tuning, flags->program);
    stat(tuning->file, &session->watched);
    for (int i = 0; i < flags->assignments->count; i++) {
        const char *text = flags->assignments->at[i];
        if (!strchr(text, '='))
            return fail_usage(&session->error, "--set takes NAME=VALUE, not \"%s\".", text);
        if (!assignments_put(&tuning->assignments[tuning->place], text))
            return fail_usage(&session->error,
                              "the --set values are longer than %d bytes together.",
                              ASSIGNMENTS_BYTES);
    }
    return true;
}

bool session_begin(struct session *session, const struct viewer_flags *flags,
                   struct message_queue queue)
{
    struct error *error = &session->error;
    struct texts inputs = { 0 };
    session->flags = flags;
    session->ticked_s = clock_now_s();
    snprintf(session->title, sizeof session->title, "Opening…");
    bool ok = apply_flags(session, flags);
    for (int i = 0; ok && i < flags->inputs->count; i++)
        ok = texts_add(&inputs, flags->inputs->at[i], error);
    ok = ok && (session->thread = worker_thread_start(queue, &flags->config, error));
    if (ok)
        worker_thread_open(session->thread, &inputs, flags->options);
    texts_free(&inputs);
    session->failed = !ok;
    return ok;
}

void session_end(struct session *session)
{
    free(session->results.frame);
    free(session->results.diagram);
    free(session->results.probe);
    free(session->state.tuning.outline);
}

/* Before the first frame there is nothing to go on with, so the command fails. */
static void report_failure(struct session *session, const struct error *error)
{
    if (session->results.frame) {
        state_say(&session->state, TONE_PROBLEM, "%s", error->message);
    } else if (!session->failed) {
        session->error = *error;
        session->failed = true;
    }
}

static void tick(struct session *session)
{
    const double now_s = clock_now_s();
    const bool noticed = session->state.notice.text[0];
    input_apply(&session->state,
                &(struct event){ .kind = EVENT_TICK, .value = now_s - session->ticked_s });
    session->ticked_s = now_s;
    if (state_is_moving(&session->state) || (noticed && !session->state.notice.text[0]))
        session->stale = true;
}

void session_apply(struct session *session, const struct event *event)
{
    struct state *state = &session->state;
    tick(session);
    const bool quits = event->key == 'q' || event->key == KEY_ESCAPE || event->kind == EVENT_QUIT;
    if (!state->generation && !quits && event->kind != EVENT_RESIZE)
        return;
    input_apply(state, event);
    session->stale = true;
    if (state->save_asked) {
        struct view_request request;
        state_request(state, &request);
        worker_thread_save(session->thread, &request.settings);
    }
    state->save_asked = state->saves_path = false;
}

static void set_first_sun(struct session *session, const struct scene_facts *facts)
{
    const struct viewer_flags *flags = session->flags;
    struct sun_control *control = &session->state.sun;
    struct error error = { 0 };
    control->aspect = flags->aspect;
    if (flags->instant && !aspect_set_time(&control->aspect, facts, flags->instant->unix_s, &error))
        report_failure(session, &error);
    control->on_clock = flags->instant && control->has_clock;
    struct instant now = { .unix_s = (double)time(NULL), .offset_s = control->offset_s };
    instant_in_zone(&now, flags->zone, &error);
    sun_set_instant(control,
                    flags->instant ? instant_or_noon(*flags->instant, facts->longitude_deg) : now);
}

static void take_scene(struct session *session, const struct opened *opened)
{
    struct state *state = &session->state;
    if (state->generation)
        state->sun.zone = NULL; /* another scene may lie anywhere */
    state_place(state, &opened->facts);
    if (!state->generation)
        set_first_sun(session, &opened->facts);
    state->generation = opened->generation;
    state->viewpoint.orbiting = opened->orbiting;
    state->lookout = opened->lookout;
    memcpy(session->scene_name, opened->name, sizeof session->scene_name);
}

static void take_home(struct viewpoint *viewpoint, const struct orbit *home)
{
    viewpoint->home = *home;
    if (!orbit_is_set(&viewpoint->orbit))
        viewpoint->orbit = *home;
}

static void take_frame(struct session *session, struct view_frame *frame)
{
    struct state *state = &session->state;
    if (!session->results.frame && !state->notice.text[0]) {
        state_say(state, TONE_PLAIN,
                  state_shows_viewshed(state)
                      ? "Drag to move the observer. The wheel changes the haze."
                      : "Drag to move the sun. The wheel changes the haze, and Ctrl-wheel zooms.");
        state->notice.left_s = INFINITY;
    }
    free(session->results.frame);
    session->results.frame = frame;
    session->busy_since_s = 0;
    state->pass_count = frame->passes;
    if (frame->shot.orbiting && frame->generation == state->generation)
        roaming_see(&state->roaming, frame->shot.roaming ? &frame->shot.pose : NULL, &frame->camera,
                    frame->ground_m);
    if (frame->width == frame->shot.window.out_width)
        sun_move(&state->sun, frame->latitude_deg, frame->longitude_deg);
    snprintf(session->title, sizeof session->title, "%s - terralut", session->scene_name);
}

static void take_outline(struct state *state, struct outline *outline)
{
    const struct outline *before = state->tuning.outline;
    if (before && strcmp(before->name, outline->name) != 0)
        state_say(state, TONE_PLAIN, "%s", outline->summary);
    tuning_take_outline(&state->tuning, outline);
}

static void take_progress(struct session *session, const struct progress *progress)
{
    if (!session->busy_since_s || progress->task[0])
        session->progress = *progress;
    if (!session->busy_since_s)
        session->busy_since_s = clock_now_s();
}

static void take_fault(struct session *session, const struct error *error)
{
    struct notice *fault = &session->state.fault;
    if (error->message[0] && !session->results.frame)
        report_failure(session, error);
    if (error->message[0] && strcmp(error->message, fault->text) != 0)
        session->state.notice = (struct notice){ 0 };
    memcpy(fault->text, error->message, sizeof fault->text);
    fault->tone = TONE_PROBLEM;
}

static void take_refusal(struct session *session, const struct refusal *refusal)
{
    struct tuning *tuning = &session->state.tuning;
    assignments_put(&tuning->assignments[tuning->place], refusal->reset);
    tuning->edits++;
    report_failure(session, &refusal->error);
}

static void take_saved(struct session *session, const struct saved *saved)
{
    puts(saved->command);
    fflush(stdout);
    if (saved->reproducible)
        state_say(&session->state, TONE_PLAIN, "Saved %s, and printed the command that draws it.",
                  saved->path);
    else
        state_say(&session->state, TONE_PROBLEM,
                  "Saved %s. Its command needs the program's last good version.", saved->path);
}

void session_receive(struct session *session, enum message_kind kind, void *block)
{
    tick(session);
    session->stale = session->stale || (kind != MESSAGE_BUSY && kind != MESSAGE_IDLE);
    switch (kind) {
    case MESSAGE_SCENE:
        take_scene(session, block);
        break;
    case MESSAGE_HOME:
        take_home(&session->state.viewpoint, block);
        break;
    case MESSAGE_BUSY:
        take_progress(session, block);
        break;
    case MESSAGE_IDLE:
        session->busy_since_s = 0;
        break;
    case MESSAGE_REMARK:
        state_say(&session->state, TONE_PLAIN, "%s", (const char *)block);
        break;
    case MESSAGE_FAILURE:
        report_failure(session, block);
        break;
    case MESSAGE_FAULT:
        take_fault(session, block);
        break;
    case MESSAGE_REFUSAL:
        take_refusal(session, block);
        break;
    case MESSAGE_SAVED:
        take_saved(session, block);
        break;
    case MESSAGE_FRAME:
        take_frame(session, g_steal_pointer(&block));
        break;
    case MESSAGE_OUTLINE:
        take_outline(&session->state, g_steal_pointer(&block));
        if (session->state.roaming.on && session->results.frame->shot.roaming)
            tuning_hold_exposure(&session->state.tuning);
        break;
    case MESSAGE_DIAGRAM:
        free(session->results.diagram);
        session->results.diagram = g_steal_pointer(&block);
        break;
    case MESSAGE_PROBE:
        free(session->results.probe);
        session->results.probe = g_steal_pointer(&block);
        break;
    }
    free(block);
}

static bool has_extension(const char *path, const char *extension)
{
    const char *dot = strrchr(path, '.');
    return dot && strcasecmp(dot + 1, extension) == 0;
}

void session_open(struct session *session, struct texts *paths)
{
    struct state *state = &session->state;
    const struct knob *knob = state->knobs_shown ? tuning_selected(&state->tuning) : NULL;
    if (!paths->count)
        return;
    session->stale = true;
    if (has_extension(paths->at[0], "lut")) {
        tuning_choose(&state->tuning, paths->at[0]);
        stat(state->tuning.file, &session->watched);
    } else if (knob && knob->kind == PARAMETER_DATA) {
        tuning_assign(&state->tuning, paths->at[0]);
    } else {
        worker_thread_open(session->thread, paths, &NO_OPTIONS);
    }
    texts_free(paths);
}

/* By its path, since many editors save by putting a new file in the old one's place. */
static void watch_program(struct session *session)
{
    const struct stat *before = &session->watched;
    struct stat now;
    if (session->state.tuning.place || stat(session->state.tuning.file, &now) != 0)
        return;
    if (now.st_ino != before->st_ino || now.st_size != before->st_size ||
        memcmp(&now.st_mtim, &before->st_mtim, sizeof now.st_mtim) != 0)
        session->state.tuning.loads++;
    session->watched = now;
}

static void show_work(struct session *session)
{
    struct notice *work = &session->state.work;
    const char *task = session->progress.task[0] ? session->progress.task : "Drawing";
    const bool shown =
        session->busy_since_s &&
        (!session->results.frame || clock_now_s() > session->busy_since_s + WORK_SHOWS_AFTER_S);
    session->stale = session->stale || shown || work->text[0];
    *work = (struct notice){ .tone = TONE_WORKING, .share_done = session->progress.share_done };
    if (shown)
        snprintf(work->text, sizeof work->text, "%c%s…", toupper((unsigned char)task[0]), task + 1);
}

double session_step(struct session *session)
{
    const struct state *state = &session->state;
    tick(session);
    watch_program(session);
    show_work(session);
    if (state->generation && !session->failed) {
        struct view_request request;
        state_request(state, &request);
        worker_thread_request(session->thread, &request);
    }
    if (state_is_moving(state))
        return MOVING_STEP_S;
    if (session->busy_since_s)
        return WORK_STEP_S;
    return fmin(state->notice.text[0] ? state->notice.left_s : INFINITY,
                state->tuning.place ? INFINITY : WATCH_STEP_S);
}
