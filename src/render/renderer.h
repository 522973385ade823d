/* The one way from a scene to a frame:
 *
 *   subject --> view (camera, window) --> banks --+
 *                                                 +--> machine --> sensor --> frame
 *   program, sun, air --> host: tables, passes ---+
 *
 * A renderer keeps what it made for its last requests, and makes again only what differs. One
 * thread at a time may use it. Any number of renderers may share a subject. */
#pragma once

#include "prepare/open.h"
#include "render/request.h"

/* A final picture of the subject through its camera, on `wide`, under the default aspect. */
struct request request_for(const struct subject *subject, const struct program *program);

/* The place of the last of `settings` for the same parameter as `setting`, or -1. */
int settings_place(const struct texts *settings, const char *setting);

struct renderer;

/* The subject must outlive it. `reporter` hears of long work, and may be NULL. */
struct renderer *renderer_new(const struct subject *subject, const struct reporter *reporter,
                              struct error *error);
void renderer_free(struct renderer *renderer);

/* Call before a program is freed, if the renderer is to go on. */
void renderer_forget(struct renderer *renderer, const struct program *program);

/* Checks the request's machine and settings, and reads no bank. Every call below starts with this.
 * `refused` may be NULL, and gets the place of a setting that failed, or -1. */
bool renderer_configure(struct renderer *renderer, const struct request *request, int *refused,
                        struct error *error);

/* What a request comes to. It holds until the renderer's next call. */
struct rendering {
    struct picture picture;
    struct aspect aspect;
    struct window window; /* the view's, with its size */
    struct host *host;    /* for host/inspect.h; of the first piece, if there are several */
};

/* Loads the banks and fills the tables, but draws nothing. NULL on failure. */
const struct rendering *renderer_update(struct renderer *renderer, const struct request *request,
                                        struct error *error);

/* Draws into room for the picture that renderer_update() describes. Only display pixels use
 * `pixels_per_row`: other samples are whole planes. */
bool renderer_draw(struct renderer *renderer, const struct request *request, void *samples,
                   size_t pixels_per_row, struct error *error);

/* A zeroed frame is empty. It keeps its memory when it is drawn again. */
struct frame {
    struct picture picture;
    struct aspect aspect; /* that it was drawn under */
    void *samples;        /* for free() */
    size_t capacity_bytes;
};

bool renderer_draw_frame(struct renderer *renderer, const struct request *request,
                         struct frame *frame, struct error *error);

/* Takes each piece of a picture, with the piece's own planes. */
struct piece_taker {
    bool (*take)(void *context, const struct picture *picture, struct rect rect,
                 const void *samples, struct error *error);
    void *context;
};

/* For a picture that need not fit the memory. With a sensor it does, and comes as one piece. */
bool renderer_stream(struct renderer *renderer, const struct request *request,
                     struct piece_taker taker, struct error *error);
bool renderer_write(struct renderer *renderer, const struct request *request, const char *path,
                    struct error *error);
