/* A machine's picture against the mathematics, with the error split by where it arises.
 *
 *   exact normals --- coding ---> the machine's banks --- arithmetic ---> the machine
 *   `--machine reference`, which reads the same banks as `wide` --- headline --^ */
#pragma once

#include "analysis/compare/sweep.h"

enum gap { GAP_HEADLINE, GAP_CODING, GAP_ARITHMETIC, GAP_TOTAL, GAP_COUNT };

/* The paper's processor makes a pass in one video frame. */
#define CLASSIC_PASSES_PER_SECOND 30.0

struct comparison {
    struct trial trial; /* its view is a sample, when the whole is too large to hold */
    struct frame tried, reference;
    struct difference gaps[GAP_COUNT];
    int pass_count;
    struct error_size *passes;
    struct sun_sweep *sun_sweep; /* these two are NULL until the caller sets them */
    struct bits_sweep *bits_sweep;
};

/* What the trial points to must outlive the result. */
struct comparison *comparison_new(const struct trial *trial, const struct reporter *reporter,
                                  struct error *error);
void comparison_free(struct comparison *comparison);

/* For host/inspect.h: the machine under study. It holds until anything else is drawn. */
struct host *comparison_host(const struct comparison *comparison, struct error *error);

struct gap_words {
    const char *title, *meaning;
};

struct gap_words gap_words(enum gap gap);

/* Of one classic processor that writes back. A cascade makes a frame in the time of one pass. */
double comparison_frames_per_second(const struct comparison *comparison);
