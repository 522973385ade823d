/* A formula with its known parts worked out: a constant, or a function of a table's input. */
#pragma once

#include "base/arena.h"
#include "language/function.h"
#include "machine/kernels/arithmetic.h"

/* A spectrum, a legend or the like, on its way to a built-in function. */
struct datum {
    uint64_t key;
    const char *kind;
    const void *data;
};

struct term {
    const struct node *node; /* NULL for a constant */
    double number;
    const struct datum *datum;
};

enum node_kind { NODE_INPUT, NODE_ARITHMETIC, NODE_FUNCTION };

struct node {
    uint64_t key;
    enum node_kind kind;
    int which; /* an enum arithmetic, or the input: 0, and 1 for the north of a direction's pair */
    int count, depth;
    bool jumps; /* so that samples cannot be trusted to find its shape */
    const struct function *function;
    const struct term *arguments;
};

static inline struct term term_of_number(double number)
{
    return (struct term){ .number = number };
}

static inline bool term_is(struct term term, double number)
{
    return !term.node && term.number == number;
}

struct term term_of_input(int which);
uint64_t term_key(struct term term);

/* These give 0 if the arena runs out of memory. */
struct term term_unary(struct arena *arena, enum arithmetic operation, struct term a);
struct term term_binary(struct arena *arena, enum arithmetic operation, struct term a,
                        struct term b);
struct term term_select(struct arena *arena, struct term test, struct term then,
                        struct term otherwise);
struct term term_clamp(struct arena *arena, struct term term, double low, double high);
struct term term_power(struct arena *arena, struct term base, struct term exponent);
struct term term_call(struct arena *arena, const struct function *function,
                      const struct term *arguments);

/* The node's operation or function, on other arguments. */
struct term term_with_arguments(struct arena *arena, const struct node *node,
                                const struct term *arguments);

/* Linear light as a display code from 0 to 1. */
struct term term_for_display(struct arena *arena, struct term light);

void function_apply(const struct function *function, const struct call *call, double *results);
