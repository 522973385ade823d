/* Runs a worker on a thread of its own, so that nothing slow ever holds up input. Requests that
 * arrive while it works are merged: only the latest counts. */
#pragma once

#include "view/worker/worker.h"

struct worker_thread;

struct worker_thread *worker_thread_start(struct message_queue queue,
                                          const struct worker_config *config, struct error *error);

void worker_thread_request(struct worker_thread *thread, const struct view_request *request);

/* These tasks run in turn. The first takes `inputs`, and leaves it empty. */
void worker_thread_open(struct worker_thread *thread, struct texts *inputs,
                        const struct prepare_options *options);
void worker_thread_save(struct worker_thread *thread, const struct view_settings *settings);

/* Finishes every save. False when the thread is still deep in other work, such as preparing a large
 * terrain: then it is left running, and the process has to end without its exit handlers. */
bool worker_thread_stop(struct worker_thread *thread);
