/* How physical values are coded on their way into the ALU, and what its result then stands for. */
#pragma once

#include "host/compile/fill.h"

struct word {
    int top;      /* the largest code */
    int lane_top; /* where the ALU saturates: above `top` when a short word sits in a longer lane */
    bool has_multiplier;
};

/* A table's curve, with the codes that it will meet. */
struct operand {
    const struct curve *curve;
    struct code_range codes;
};

struct scaling {
    struct encoder a, b;
    enum alu_operation operation;
    struct domain result;
};

struct scaling scale_single(struct word word, struct operand a);
struct scaling scale_sum(struct word word, bool subtract, struct operand a, struct operand b);
struct scaling scale_logic(struct word word, enum alu_operation operation, struct operand a,
                           struct operand b);

struct scaling scale_multiplier(struct word word, struct operand a, struct operand b);
/* A product without a multiplier: log, add, exp. Neither operand may cross zero. */
struct scaling scale_logarithms(struct word word, struct operand a, struct operand b);

/* For values from 0 to 1. The display takes a lane's high byte. */
struct scaling scale_display(struct word word);

static inline bool crosses_zero(struct value_range range)
{
    return range.low < 0 && range.high > 0;
}
