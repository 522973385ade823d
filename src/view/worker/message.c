#include "view/worker/message.h"

#include <glib.h>

void message_send_copy(const struct message_queue *queue, enum message_kind kind, const void *from,
                       size_t bytes)
{
    queue->send(kind, g_memdup2(from, bytes));
}

void message_send_progress(const struct message_queue *queue, const char *task, double share_done)
{
    struct progress progress = { .share_done = share_done };
    g_strlcpy(progress.task, task, sizeof progress.task);
    message_send_copy(queue, MESSAGE_BUSY, &progress, sizeof progress);
}
