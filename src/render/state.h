/* Inside a renderer: what it keeps from one request to the next. */
#pragma once

#include "render/annotation.h"
#include "render/renderer.h"

/* Two of each: a machine beside the reference, and a sharp view beside a coarse one. */
enum { HOSTS_KEPT = 2, VIEWS_KEPT = 2 };

/* A host, and what it was last told. */
struct kept_host {
    struct host *host;
    const struct program *program;
    struct machine machine;
    struct texts settings;
    struct scene *whole, *windowed; /* the view, before and after its window */
    struct window window;
    struct rect piece; /* of the window, that the host has as its scene; empty for none */
    struct aspect aspect;
    enum quality quality;
    bool updated; /* with all of the above */
};

/* A view without its window. */
struct kept_view {
    struct view view;
    struct scene *scene;
};

struct renderer {
    const struct subject *subject;
    const struct reporter *reporter;
    struct kept_host hosts[HOSTS_KEPT]; /* both lists start with the one last used */
    struct kept_view views[VIEWS_KEPT];
    struct sight_ground sight_ground;
    struct rendering rendering;
    struct annotation annotation;
    struct frame drawn, light, counts; /* room for the sensor's steps */
};

/* Readies hosts[0] for the request's program and view. */
bool renderer_show_view(struct renderer *renderer, const struct request *request,
                        struct error *error);

/* Then updates it for one piece of the window, and describes the machine's picture. */
bool renderer_show_piece(struct renderer *renderer, const struct request *request,
                         struct rect piece, struct error *error);

bool frame_reserve(struct frame *frame, const struct picture *picture, struct error *error);
