/* What the worker's thread tells the window's. Each message is one block, for free(). */
#pragma once

#include "terrain/sight/lookout.h"
#include "view/request.h"

enum message_kind {
    MESSAGE_SCENE,   /* struct opened */
    MESSAGE_HOME,    /* struct orbit: where the camera begins */
    MESSAGE_FRAME,   /* struct view_frame */
    MESSAGE_OUTLINE, /* struct outline */
    MESSAGE_DIAGRAM, /* struct diagram */
    MESSAGE_PROBE,   /* struct probe */
    MESSAGE_BUSY,    /* struct progress */
    MESSAGE_IDLE,    /* nothing */
    MESSAGE_REMARK,  /* text */
    MESSAGE_FAILURE, /* struct error: a scene could not be opened, or a frame saved */
    MESSAGE_FAULT,   /* struct error: the request cannot be met, or with no message, now it is */
    MESSAGE_REFUSAL, /* struct refusal */
    MESSAGE_SAVED,   /* struct saved */
};

struct opened {
    struct scene_facts facts; /* without its texts */
    unsigned generation;      /* rises with each scene */
    bool orbiting;            /* it came with a camera */
    char name[NAME_MAX + 1];
    struct lookout lookout;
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
    void (*send)(enum message_kind kind, void *block);
};

void message_send_copy(const struct message_queue *queue, enum message_kind kind, const void *from,
                       size_t bytes);
void message_send_progress(const struct message_queue *queue, const char *task, double share_done);
