#include "view/worker/message.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void news_send_copy(const struct message_queue *outlet, enum news_kind kind, const void *from,
                    size_t bytes)
{
    void *block = malloc(bytes);
    if (block)
        outlet->send(kind, memcpy(block, from, bytes));
}

void news_send_progress(const struct message_queue *outlet, const char *task, double share_done)
{
    struct progress progress = { .share_done = share_done };
    snprintf(progress.task, sizeof progress.task, "%s", task);
    news_send_copy(outlet, NEWS_BUSY, &progress, sizeof progress);
}
