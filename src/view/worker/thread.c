#include "view/worker/thread.h"

#include <glib.h>
#include <omp.h>
#include <pthread.h>
#include <stdlib.h>
#include <time.h>

static const double REST_AFTER_S = 0.15, PATIENCE_S = 1;

/* Opens a scene if it has options, or else saves a frame. */
struct task {
    struct texts inputs;
    const struct prepare_options *options;
    struct view_settings settings;
};

struct worker_thread {
    struct worker worker; /* the thread's own */
    int threads;
    pthread_t id;
    atomic_bool cancel;

    pthread_mutex_t lock; /* for the rest */
    pthread_cond_t changed;
    struct view_request request;
    bool request_waits, stopping, stopped;
    double rests_at_s;
    GQueue tasks;
    int saves_left;
};

static void wait_until(struct worker_thread *thread, double moment_s)
{
    struct timespec until;
    clock_gettime(CLOCK_MONOTONIC, &until);
    const double later_s = (double)until.tv_nsec * 1e-9 + clamp(moment_s - clock_now_s(), 0, 3600);
    until.tv_sec += (time_t)later_s;
    until.tv_nsec = (long)((later_s - floor(later_s)) * 1e9);
    pthread_cond_clockwait(&thread->changed, &thread->lock, CLOCK_MONOTONIC, &until);
}

static void run_task(struct worker_thread *thread)
{
    struct task *task = g_queue_pop_head(&thread->tasks);
    const bool may_open = !thread->stopping;
    pthread_mutex_unlock(&thread->lock);
    if (!task->options)
        worker_save(&thread->worker, &task->settings);
    else if (may_open)
        worker_open(&thread->worker, &task->inputs, task->options);
    pthread_mutex_lock(&thread->lock);
    thread->saves_left -= !task->options;
    thread->request_waits = true;
    pthread_cond_broadcast(&thread->changed);
    texts_free(&task->inputs);
    g_free(task);
}

/* The next frame waits until the paper's processor would have finished this one. */
static void keep_pace(struct worker_thread *thread, double start_s)
{
    if (!thread->worker.coarseness)
        return;
    const double end_s = start_s + thread->worker.pass_count * PAPER_PASS_S;
    while (thread->request.paced && !thread->stopping && !thread->tasks.length &&
           clock_now_s() < end_s)
        wait_until(thread, end_s);
}

/* Returns whether work is left for when the input has stopped. */
static bool meet_request(struct worker_thread *thread)
{
    const double start_s = clock_now_s();
    const struct view_request request = thread->request;
    const bool at_rest = start_s >= thread->rests_at_s;
    const bool redraws = request_changes(&thread->worker.last_asked, &request) & CHANGE_PICTURE;
    thread->request_waits = false;
    thread->cancel = false;
    pthread_mutex_unlock(&thread->lock);
    const bool work_left = worker_update(&thread->worker, &request, at_rest, &thread->cancel);
    if (request.settings.generation == thread->worker.generation)
        thread->worker.queue.send(MESSAGE_IDLE, NULL);
    pthread_mutex_lock(&thread->lock);
    if (redraws)
        keep_pace(thread, start_s);
    return work_left;
}

static void *work(void *context)
{
    struct worker_thread *thread = context;
    bool work_left = false;
    omp_set_num_threads(thread->threads);
    pthread_mutex_lock(&thread->lock);
    while (thread->tasks.length || !thread->stopping) {
        if (thread->tasks.length)
            run_task(thread);
        else if (thread->request_waits || (work_left && clock_now_s() >= thread->rests_at_s))
            work_left = meet_request(thread);
        else
            wait_until(thread, work_left ? thread->rests_at_s : INFINITY);
    }
    thread->stopped = true;
    pthread_cond_broadcast(&thread->changed);
    pthread_mutex_unlock(&thread->lock);
    return NULL;
}

struct worker_thread *worker_thread_start(struct message_queue queue,
                                          const struct worker_config *config, struct error *error)
{
    struct worker_thread *thread = allocate(1, sizeof *thread, error);
    if (!thread)
        return NULL;
    worker_begin(&thread->worker, queue, config);
    thread->threads = omp_get_max_threads();
    pthread_mutex_init(&thread->lock, NULL);
    pthread_cond_init(&thread->changed, NULL);
    if (pthread_create(&thread->id, NULL, work, thread) == 0)
        return thread;
    free(thread);
    error_set(error, false, "cannot start a thread. Close some programs, or raise ulimit -u.");
    return NULL;
}

/* Whether the user changed the picture. A sun that plays by itself does not count. */
static bool disturbs(const struct view_request *before, const struct view_request *after)
{
    if (after->playing)
        return !shots_equal(&before->settings.shot, &after->settings.shot);
    return request_changes(before, after) & CHANGE_PICTURE;
}

void worker_thread_request(struct worker_thread *thread, const struct view_request *request)
{
    pthread_mutex_lock(&thread->lock);
    const struct view_request *before = &thread->request;
    if (disturbs(before, request)) {
        thread->cancel = true;
        thread->rests_at_s = clock_now_s() + REST_AFTER_S;
    }
    if (request_changes(before, request)) {
        thread->request_waits = true;
        pthread_cond_broadcast(&thread->changed);
    }
    thread->request = *request;
    pthread_mutex_unlock(&thread->lock);
}

static void add_task(struct worker_thread *thread, const struct task *task)
{
    pthread_mutex_lock(&thread->lock);
    g_queue_push_tail(&thread->tasks, g_memdup2(task, sizeof *task));
    thread->saves_left += !task->options;
    pthread_cond_broadcast(&thread->changed);
    pthread_mutex_unlock(&thread->lock);
}

void worker_thread_open(struct worker_thread *thread, struct texts *inputs,
                        const struct prepare_options *options)
{
    add_task(thread, &(struct task){ .inputs = *inputs, .options = options });
    *inputs = (struct texts){ 0 };
}

void worker_thread_save(struct worker_thread *thread, const struct view_settings *settings)
{
    add_task(thread, &(struct task){ .settings = *settings });
}

bool worker_thread_stop(struct worker_thread *thread)
{
    pthread_mutex_lock(&thread->lock);
    thread->stopping = true;
    thread->cancel = true;
    pthread_cond_broadcast(&thread->changed);
    while (thread->saves_left)
        wait_until(thread, INFINITY);
    const double give_up_s = clock_now_s() + PATIENCE_S;
    while (!thread->stopped && clock_now_s() < give_up_s)
        wait_until(thread, give_up_s);
    const bool stopped = thread->stopped;
    pthread_mutex_unlock(&thread->lock);
    if (!stopped)
        return false;
    pthread_join(thread->id, NULL);
    worker_end(&thread->worker);
    pthread_cond_destroy(&thread->changed);
    pthread_mutex_destroy(&thread->lock);
    free(thread);
    return true;
}
