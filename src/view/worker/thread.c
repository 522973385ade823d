#include "view/worker/thread.h"

#include <omp.h>
#include <pthread.h>
#include <stdlib.h>
#include <time.h>

static const double REST_AFTER_S = 0.15, PATIENCE_S = 1;

/* Opens a scene if it has options, or else saves a frame. */
struct order {
    struct order *next;
    struct texts inputs;
    const struct prepare_options *options;
    struct view_settings settings;
};

struct engine {
    struct worker worker; /* the thread's own */
    int threads;
    pthread_t thread;
    atomic_bool cancel;

    pthread_mutex_t lock; /* for the rest */
    pthread_cond_t changed;
    struct view_request request;
    bool request_waits, stopping, stopped;
    double rests_at_s;
    struct order *orders;
    int saves_left;
};

static void wait_until(struct engine *engine, double moment_s)
{
    struct timespec until;
    clock_gettime(CLOCK_MONOTONIC, &until);
    const double later_s = (double)until.tv_nsec * 1e-9 + clamp(moment_s - clock_now_s(), 0, 3600);
    until.tv_sec += (time_t)later_s;
    until.tv_nsec = (long)((later_s - floor(later_s)) * 1e9);
    pthread_cond_clockwait(&engine->changed, &engine->lock, CLOCK_MONOTONIC, &until);
}

static void carry_out_order(struct engine *engine)
{
    struct order *order = engine->orders;
    const bool may_open = !engine->stopping;
    engine->orders = order->next;
    pthread_mutex_unlock(&engine->lock);
    if (!order->options)
        worker_save(&engine->worker, &order->settings);
    else if (may_open)
        worker_open(&engine->worker, &order->inputs, order->options);
    pthread_mutex_lock(&engine->lock);
    engine->saves_left -= !order->options;
    engine->request_waits = true;
    pthread_cond_broadcast(&engine->changed);
    texts_free(&order->inputs);
    free(order);
}

/* The next frame waits until the paper's processor would have finished this one. */
static void keep_pace(struct engine *engine, double start_s)
{
    const struct host *renderer = engine->worker.rig.chosen.renderer;
    if (!engine->worker.take || !renderer)
        return;
    const double end_s = start_s + inspect_pass_count(renderer) * PAPER_PASS_S;
    while (engine->request.paced && !engine->stopping && !engine->orders && clock_now_s() < end_s)
        wait_until(engine, end_s);
}

/* Returns whether work is left for when the hand rests. */
static bool serve(struct engine *engine)
{
    const double start_s = clock_now_s();
    const struct view_request request = engine->request;
    const bool at_rest = start_s >= engine->rests_at_s;
    const bool redraws = request_changes(&engine->worker.served, &request) & CHANGE_PICTURE;
    engine->request_waits = false;
    engine->cancel = false;
    pthread_mutex_unlock(&engine->lock);
    const bool work_left = worker_serve(&engine->worker, &request, at_rest, &engine->cancel);
    if (request.settings.generation == engine->worker.generation)
        engine->worker.outlet.send(NEWS_IDLE, NULL);
    pthread_mutex_lock(&engine->lock);
    if (redraws)
        keep_pace(engine, start_s);
    return work_left;
}

static void *work(void *context)
{
    struct engine *engine = context;
    bool work_left = false;
    omp_set_num_threads(engine->threads);
    pthread_mutex_lock(&engine->lock);
    while (engine->orders || !engine->stopping) {
        if (engine->orders)
            carry_out_order(engine);
        else if (engine->request_waits || (work_left && clock_now_s() >= engine->rests_at_s))
            work_left = serve(engine);
        else
            wait_until(engine, work_left ? engine->rests_at_s : INFINITY);
    }
    engine->stopped = true;
    pthread_cond_broadcast(&engine->changed);
    pthread_mutex_unlock(&engine->lock);
    return NULL;
}

struct engine *engine_start(struct message_queue outlet, const struct kit *kit, struct error *error)
{
    struct engine *engine = allocate(1, sizeof *engine, error);
    if (!engine)
        return NULL;
    worker_begin(&engine->worker, outlet, kit);
    engine->threads = omp_get_max_threads();
    pthread_mutex_init(&engine->lock, NULL);
    pthread_cond_init(&engine->changed, NULL);
    if (pthread_create(&engine->thread, NULL, work, engine) == 0)
        return engine;
    free(engine);
    error_set(error, false, "cannot start a thread. Close some programs, or raise ulimit -u.");
    return NULL;
}

/* A sun that plays by itself does not count as a moving hand. */
static bool disturbs(const struct view_request *before, const struct view_request *after)
{
    if (after->playing)
        return !shots_equal(&before->settings.shot, &after->settings.shot);
    return request_changes(before, after) & CHANGE_PICTURE;
}

void engine_request(struct engine *engine, const struct view_request *request)
{
    pthread_mutex_lock(&engine->lock);
    const struct view_request *before = &engine->request;
    if (disturbs(before, request)) {
        engine->cancel = true;
        engine->rests_at_s = clock_now_s() + REST_AFTER_S;
    }
    if (request_changes(before, request)) {
        engine->request_waits = true;
        pthread_cond_broadcast(&engine->changed);
    }
    engine->request = *request;
    pthread_mutex_unlock(&engine->lock);
}

static void add_order(struct engine *engine, struct order *order)
{
    pthread_mutex_lock(&engine->lock);
    struct order **end = &engine->orders;
    while (*end)
        end = &(*end)->next;
    *end = order;
    engine->saves_left += !order->options;
    pthread_cond_broadcast(&engine->changed);
    pthread_mutex_unlock(&engine->lock);
}

bool engine_order_open(struct engine *engine, struct texts *inputs,
                       const struct prepare_options *options, struct error *error)
{
    struct order *order = allocate(1, sizeof *order, error);
    if (!order)
        return false;
    order->inputs = *inputs;
    order->options = options;
    *inputs = (struct texts){ 0 };
    add_order(engine, order);
    return true;
}

bool engine_order_save(struct engine *engine, const struct view_settings *settings,
                       struct error *error)
{
    struct order *order = allocate(1, sizeof *order, error);
    if (!order)
        return false;
    order->settings = *settings;
    add_order(engine, order);
    return true;
}

bool engine_stop(struct engine *engine)
{
    pthread_mutex_lock(&engine->lock);
    engine->stopping = true;
    engine->cancel = true;
    pthread_cond_broadcast(&engine->changed);
    while (engine->saves_left)
        wait_until(engine, INFINITY);
    const double give_up_s = clock_now_s() + PATIENCE_S;
    while (!engine->stopped && clock_now_s() < give_up_s)
        wait_until(engine, give_up_s);
    const bool stopped = engine->stopped;
    pthread_mutex_unlock(&engine->lock);
    if (!stopped)
        return false;
    pthread_join(engine->thread, NULL);
    worker_end(&engine->worker);
    pthread_cond_destroy(&engine->changed);
    pthread_mutex_destroy(&engine->lock);
    free(engine);
    return true;
}
