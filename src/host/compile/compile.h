/* Turns stages into the machine's passes: works out each bank's range, and fills each table. */
#pragma once

#include "host/compile/plane.h"
#include "host/compile/scaling.h"
#include "host/graph/stage.h"

/* A selector and its table. */
struct feed {
    const struct unit *source;
    struct signal signal;
    const struct curve *curve;
    struct encoder encoder;
    const struct table *table;
};

/* One of the machine's banks: a loaded plane, a pass's result, or the zeros that a constant reads.
 */
struct unit {
    uint64_t key;
    const struct stage *stage; /* for its name and place; NULL for the zeros */
    struct signal meaning;     /* the exact value of its codes */
    struct domain domain;
    const struct plane *plane;
    struct feed a, b, out; /* those that it does not have are without a table */
    enum alu_operation operation;
    int channel; /* of the display, or -1 */
};

struct compiler {
    const struct machine *machine;
    struct table_store *tables;
    struct plane_store *planes;
    GHashTable *units;
    struct error *error;
};

/* A pass whose output table drives one channel of the display. */
const struct unit *compile_display(struct compiler *compiler, struct signal shown, int channel);

/* The bank that a value depends on, and a curve with the value of each of its codes. */
bool compile_value(struct compiler *compiler, struct signal value, struct feed *feed);
