/* Compiled passes, wired into a processor. */
#pragma once

#include "host/compile/compile.h"
#include "machine/processor.h"

struct circuit {
    struct wiring wiring;
    const struct unit **units; /* by bank number: the loaded ones, then the passes */
    struct processor *processor;
};

/* Wires what `outputs` need, and nothing else. */
bool circuit_build(struct circuit *circuit, const struct compiler *compiler,
                   const struct unit *const *outputs, int output_count);
