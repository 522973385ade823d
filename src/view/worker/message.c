#include "view/worker/message.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void message_send_copy(const struct message_queue *queue, enum message_kind kind, const void *from,
                       size_t bytes)
{
    void *block = malloc(bytes);
    if (block)
        queue->send(kind, memcpy(block, from, bytes));
}

void message_send_progress(const struct message_queue *queue, const char *task, double share_done)
{
    struct progress progress = { .share_done = share_done };
    snprintf(progress.task, sizeof progress.task, "%s", task);
    message_send_copy(queue, MESSAGE_BUSY, &progress, sizeof progress);
}
