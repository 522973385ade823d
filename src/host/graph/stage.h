/* A program at one aspect: a graph of the banks and passes that it needs, in exact arithmetic. The
 * compiler turns it into tables, and the reference runs it as it is. */
#pragma once

#include "host/graph/term.h"
#include "language/syntax.h"
#include "scene/scene.h"

enum { STAGES_MOST = 4096, STAGE_NAME_BYTES = 64 };

/* A direction bank's plane 0 is its packed pair. Its east, north and up follow from here. */
enum { PLANE_EAST = 1 };

/* A function of one stage, or a constant with no stage. Output tables fold into these. */
struct signal {
    const struct stage *stage;
    struct term term;
};

/* A plane of a scene's bank, or the ALU's result in one pass. */
struct stage {
    uint64_t key;
    char name[STAGE_NAME_BYTES];
    struct source_line place;
    const struct bank *bank; /* NULL for a pass */
    int plane;
    bool is_dot; /* a sum of components, which took the place of a pass with one table */
    enum operation operation;
    struct signal a, b;
};

struct signal signal_of(const struct stage *stage, struct term term);
uint64_t signal_key(struct signal signal);

/* A pass with the name and place of `like`. NULL once the arena is spent. */
struct stage *stage_of_pass(struct arena *arena, const struct stage *like, enum operation operation,
                            struct signal a, struct signal b);

/* What the ALU stands for. Logic takes whole numbers from 0 to 65535. */
static inline double operation_result(enum operation operation, double a, double b)
{
    switch (operation) {
    case OPERATION_NONE:
        return a;
    case OPERATION_ADD:
        return a + b;
    case OPERATION_SUBTRACT:
        return a - b;
    case OPERATION_MULTIPLY:
        return a * b;
    case OPERATION_AND:
        return (uint16_t)a & (uint16_t)b;
    case OPERATION_OR:
        return (uint16_t)a | (uint16_t)b;
    default:
        return (uint16_t)a ^ (uint16_t)b;
    }
}
