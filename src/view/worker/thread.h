/* Runs a worker on a thread of its own, so that nothing slow ever holds up input. Requests that
 * arrive while it works are merged: only the latest counts. */
#pragma once

#include "view/worker/worker.h"

struct engine;

struct engine *engine_start(struct message_queue outlet, const struct kit *kit,
                            struct error *error);

void engine_request(struct engine *engine, const struct view_request *request);

/* Orders are carried out in turn. The first takes `inputs`, and leaves it empty. */
bool engine_order_open(struct engine *engine, struct texts *inputs,
                       const struct prepare_options *options, struct error *error);
bool engine_order_save(struct engine *engine, const struct view_settings *settings,
                       struct error *error);

/* Finishes every save. False when the thread is still deep in other work, such as preparing a large
 * terrain: then it is left running, and the process has to end without its exit handlers. */
bool engine_stop(struct engine *engine);
