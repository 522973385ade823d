/* What the two halves of evaluation share: formulas (evaluate.c) and passes (graph.c). After a
 * failure every function returns zeros at once, so callers check only at the end. */
#pragma once

#include "base/key.h"
#include "host/graph/graph.h"

enum { EVALUATION_DEPTH_MOST = 2000, EVALUATION_STEPS_MOST = 5000000 };

/* A number, or a vector's east, north and up. */
struct value {
    bool is_vector;
    struct term at[3];
};

/* What a let, a parameter, a pass or a stage came to. */
struct memo {
    uint64_t key;
    bool busy;
    struct value value;
    const struct stage *stage;
};

struct evaluator {
    const struct frame_inputs *inputs;
    struct arena *arena;
    GHashTable *memos;
    struct error *error;
    bool failed;
    struct source_line place; /* the latest in the user's text */
    int depth, steps, stage_count;
    const struct gap_plane *gaps;
    uint32_t banks_read; /* a bit for each place in the scene */
    bool reads_aimable, reads_beside_sun;
};

/* A table's source is looked up when its formula first uses x. */
struct scope {
    const struct value *locals;
    const struct input *input;
    bool resolved;
    struct value x;
    const struct stage *stage;
};

static inline struct value value_of(struct term term)
{
    return (struct value){ .at = { term } };
}

struct value evaluate(struct evaluator *evaluator, const struct formula *formula,
                      struct scope *scope);
struct term evaluate_number(struct evaluator *evaluator, const struct formula *formula,
                            struct scope *scope);
struct value evaluate_parameter(struct evaluator *evaluator, const struct definition *definition,
                                int element);

struct value evaluate_input(struct evaluator *evaluator, struct scope *scope);
struct value evaluate_bank_fact(struct evaluator *evaluator, const char *name, enum bank_fact fact);

/* NULL after a failure. */
struct memo *evaluator_remember(struct evaluator *evaluator, uint64_t key);

/* Returns zero, for `return evaluator_fail(...)`. */
struct value evaluator_fail(struct evaluator *evaluator, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Takes over a failure whose message is already in the evaluator's error. */
struct value evaluator_blame(struct evaluator *evaluator);
