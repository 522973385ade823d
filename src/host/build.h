/* Inside a host: what lasts from one update to the next, and what each update builds. */
#pragma once

#include "host/compile/circuit.h"
#include "host/graph/graph.h"
#include "host/reference.h"
#include "machine/scan.h"

/* One way to a result: the display's codes, or the linear values. */
struct route {
    bool ready;
    int channels;
    const struct kernels *kernels;
    struct circuit circuit;
    struct feed values[CHANNELS_MOST];
    const struct reference *reference; /* in place of the circuit */
    block *space;                      /* the reference's, for each thread */
};

struct build {
    struct arena arena;
    struct frame_inputs inputs;
    struct graph graph;
    GHashTable *units;
    struct scan frame;
    struct route picture, values;
};

struct host {
    struct machine machine;
    struct kernels kernels;
    struct settings settings;
    struct plane_store planes;
    struct table_store tables;
    bool aims;
    bool wants_values; /* they have been drawn, so each update prepares them */
    struct build *build;
};

struct build *build_new(struct host *host, const struct aspect *aspect, struct error *error);
bool build_values(struct host *host, struct build *build, struct error *error);
void build_free(struct build *build);
