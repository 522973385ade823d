/* What the engine's thread tells the window's. Each piece is one block, for free(). */
#pragma once

#include "view/request.h"

enum news_kind {
    NEWS_SCENE,   /* struct arrival */
    NEWS_HOME,    /* struct orbit: where the camera begins */
    NEWS_FRAME,   /* struct view_frame */
    NEWS_OUTLINE, /* struct outline */
    NEWS_DIAGRAM, /* struct diagram */
    NEWS_PROBE,   /* struct probe */
    NEWS_BUSY,    /* struct progress */
    NEWS_IDLE,    /* nothing */
    NEWS_REMARK,  /* text */
    NEWS_FAILURE, /* struct error: an order could not be carried out */
    NEWS_FAULT,   /* struct error: the request cannot be met, or with no message, now it is */
    NEWS_REFUSAL, /* struct refusal */
    NEWS_SAVED,   /* struct saved */
};

struct arrival {
    struct scene_facts facts; /* without its texts */
    unsigned generation;      /* rises with each scene */
    bool orbiting;            /* it came with a camera */
    char name[NAME_MAX + 1];
};

struct progress {
    char task[160];
    double share_done; /* or NaN */
};

struct refusal {
    struct error error;
    char reset[128]; /* "NAME=", for the parameter whose value was refused */
};

struct message_queue {
    void (*send)(enum news_kind kind, void *block);
};

void news_send_copy(const struct message_queue *outlet, enum news_kind kind, const void *from,
                    size_t bytes);
void news_send_progress(const struct message_queue *outlet, const char *task, double share_done);
