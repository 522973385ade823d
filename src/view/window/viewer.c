#include "view/window/viewer.h"

#include <glib.h>
#include <unistd.h>

#include "base/output.h"
#include "view/input/devices.h"
#include "view/input/typing.h"
#include "view/window/screen.h"

/* A command that fails at once never flashes a window. */
static const double SHOW_AFTER_S = 0.4;
static const double REDRAW_S = 1.0 / 120;

struct viewer {
    struct session session;
    struct screen *screen;
    struct devices devices;
    struct texts dropped;
    double show_at_s, next_draw_s;
};

static void send_message(enum message_kind kind, void *block)
{
    SDL_Event event = { .user = { .type = SDL_USEREVENT, .code = (Sint32)kind, .data1 = block } };
    if (SDL_PushEvent(&event) != 1)
        free(block);
}

static void follow_size(struct viewer *viewer)
{
    const struct screen_size size = screen_size(viewer->screen);
    viewer->devices.density = size.density;
    session_apply(&viewer->session, &(struct event){ .kind = EVENT_RESIZE,
                                                     .at = { size.width, size.height },
                                                     .value = size.scale });
}

/* File managers copy a file as its URI. */
static void add_path(struct viewer *viewer, const char *text)
{
    struct error unused;
    g_autofree char *path = g_filename_from_uri(text, NULL, NULL);
    texts_add(&viewer->dropped, path ? path : text, &unused);
}

static void paste(struct viewer *viewer)
{
    struct state *state = &viewer->session.state;
    char *text = SDL_GetClipboardText(), *rest = NULL;
    for (char *line = strtok_r(text, "\r\n", &rest); line; line = strtok_r(NULL, "\r\n", &rest))
        if (state->typing)
            typing_add(state, line);
        else
            add_path(viewer, line);
    SDL_free(text);
    if (!state->typing && !viewer->dropped.count)
        state_say(state, TONE_PROBLEM, "Nothing was copied. Copy a file or its path first.");
    session_open(&viewer->session, &viewer->dropped);
    state->paste_asked = false;
}

static void handle(struct viewer *viewer, const SDL_Event *from)
{
    struct session *session = &viewer->session;
    struct event event;
    if (from->type == SDL_USEREVENT) {
        session_receive(session, (enum message_kind)from->user.code, from->user.data1);
        if (from->user.code == MESSAGE_FRAME)
            screen_forget_frame(viewer->screen);
    } else if (from->type == SDL_WINDOWEVENT || from->type == SDL_RENDER_TARGETS_RESET) {
        follow_size(viewer);
    } else if (from->type == SDL_DROPFILE) {
        add_path(viewer, from->drop.file);
    } else if (from->type == SDL_DROPCOMPLETE) {
        session_open(session, &viewer->dropped);
    } else if (devices_translate(&viewer->devices, from, &event)) {
        session_apply(session, &event);
    }
    if (from->type == SDL_DROPFILE || from->type == SDL_DROPTEXT)
        SDL_free(from->drop.file);
    if (session->state.paste_asked)
        paste(viewer);
}

/* Sleeps until something happens, then takes all that has. */
static void take_events(struct viewer *viewer, double sleep_s)
{
    SDL_Event event;
    if (!SDL_WaitEventTimeout(&event, isinf(sleep_s) ? -1 : (int)ceil(1000 * fmax(sleep_s, 0))))
        return;
    do
        handle(viewer, &event);
    while (!viewer->session.state.quit_asked && SDL_PollEvent(&event));
}

/* Returns how long until it has to be called again. Waiting as long as a draw took leaves time for
 * the worker on a display that is drawn in software. */
static double draw_when_due(struct viewer *viewer)
{
    struct session *session = &viewer->session;
    const double now_s = clock_now_s();
    const double due_s =
        session->results.frame ? viewer->next_draw_s : fmax(viewer->next_draw_s, viewer->show_at_s);
    if (!session->stale)
        return INFINITY;
    if (now_s < due_s)
        return due_s - now_s;
    session->stale = false;
    screen_show(viewer->screen, true);
    screen_set_modes(viewer->screen, &session->state);
    session->failed =
        !screen_draw(viewer->screen, &session->state, &session->results, &session->error);
    screen_set_title(viewer->screen, session->title);
    viewer->next_draw_s = now_s + fmax(REDRAW_S, 1.5 * (clock_now_s() - now_s));
    return session->failed ? 0 : INFINITY;
}

static void run_loop(struct viewer *viewer)
{
    struct session *session = &viewer->session;
    while (!session->state.quit_asked && !session->failed) {
        const double sleep_s = session_step(session);
        take_events(viewer, fmin(sleep_s, draw_when_due(viewer)));
    }
}

/* A worker that cannot be stopped may be inside any library, so none is shut down under it. */
static _Noreturn void leave_at_once(const struct session *session)
{
    if (session->failed)
        fprintf(stderr, "terralut: %s\n", session->error.message);
    output_abandon_all();
    _exit(!session->failed ? 0 : session->error.usage ? 2 : 1);
}

static void finish(struct viewer *viewer)
{
    struct session *session = &viewer->session;
    screen_show(viewer->screen, false);
    const bool stopped = !session->thread || worker_thread_stop(session->thread);
    SDL_Event event;
    while (SDL_PeepEvents(&event, 1, SDL_GETEVENT, SDL_USEREVENT, SDL_USEREVENT) == 1) {
        if (event.user.code == MESSAGE_FAILURE)
            report_remark(session->flags->config.terminal, REMARK_WARNING, "%s",
                          ((const struct error *)event.user.data1)->message);
        if (event.user.code == MESSAGE_SAVED)
            session_receive(session, MESSAGE_SAVED, event.user.data1);
        else
            free(event.user.data1);
    }
    if (!stopped)
        leave_at_once(session);
    session_end(session);
    texts_free(&viewer->dropped);
}

bool viewer_run(const struct viewer_flags *flags, int width, int height, struct error *error)
{
    g_autofree struct viewer *viewer = allocate(1, sizeof *viewer, error);
    if (!viewer || !(viewer->screen = screen_open(width, height, error)))
        return false;
    const struct screen_size size = screen_size(viewer->screen);
    viewer->devices.density = size.density;
    viewer->show_at_s = clock_now_s() + SHOW_AFTER_S;
    state_begin(&viewer->session.state, size.width, size.height, size.scale);
    if (session_begin(&viewer->session, flags, (struct message_queue){ send_message }))
        run_loop(viewer);
    finish(viewer);
    *error = viewer->session.error;
    screen_close(viewer->screen);
    return !viewer->session.failed;
}
