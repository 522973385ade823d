/* Passes as a list of kernel calls: identity tables dropped, work that passes share done once,
 * cheap tables joined to the ALU, and as few buffers as will do. */
#pragma once

#include "machine/processor.h"

/* Slots below the wiring's loaded_count are its banks. The rest are buffers. */
struct step {
    const struct table *table; /* NULL for the ALU */
    enum alu_operation operation;
    int a, b, out;
    const struct table *inlets[2]; /* that the ALU looks its inputs up in as it goes, or NULL */
};

struct schedule {
    struct step *steps; /* for free() */
    int step_count, buffer_count;
    int outputs[PROCESSOR_OUTPUTS_MOST];
};

bool schedule_build(const struct wiring *wiring, struct schedule *schedule, struct error *error);
