#include "host/compile/routine.h"

#include <limits.h>

#include "base/key.h"

enum { INPUT_REGISTERS = 2 };

/* Until registers are assigned, step i's result is number INPUT_REGISTERS + i. */
struct routine_step {
    uint64_t key;
    struct term term;
    int16_t in[FUNCTION_ARGUMENTS_MOST], out;
};

static int argument_count(const struct routine_step *step)
{
    return step->term.node ? step->term.node->count : 0;
}

/* The term's number, or -1 when there are too many. */
static int list_steps(struct routine_step *steps, int *count, struct term term)
{
    if (term.node && term.node->kind == NODE_INPUT)
        return term.node->which;
    struct routine_step step = { term_key(term), term, .out = 0 };
    for (int i = 0; i < *count; i++)
        if (steps[i].key == step.key)
            return INPUT_REGISTERS + i;
    for (int i = 0; term.node && i < term.node->count; i++)
        if ((step.in[i] = (int16_t)list_steps(steps, count, term.node->arguments[i])) < 0)
            return -1;
    steps[(*count)++] = step;
    return *count > ROUTINE_STEPS_MOST ? -1 : INPUT_REGISTERS + *count - 1;
}

/* Reusing registers keeps a long formula in the first-level cache. A constant has its own. */
static void assign_registers(struct routine *routine, struct routine_step *steps)
{
    int16_t last_read[INPUT_REGISTERS + ROUTINE_STEPS_MOST],
        busy_until[INPUT_REGISTERS + ROUTINE_STEPS_MOST];
    for (int i = 0; i < routine->step_count; i++) {
        last_read[INPUT_REGISTERS + i] = INT16_MAX;
        for (int k = 0; k < argument_count(&steps[i]); k++)
            last_read[steps[i].in[k]] = (int16_t)i;
    }
    routine->register_count = INPUT_REGISTERS;
    for (int i = 0; i < routine->step_count; i++) {
        struct routine_step *step = &steps[i];
        for (int k = 0; k < argument_count(step); k++)
            if (step->in[k] >= INPUT_REGISTERS)
                step->in[k] = steps[step->in[k] - INPUT_REGISTERS].out;
        int out = step->term.node ? INPUT_REGISTERS : routine->register_count;
        while (out < routine->register_count && busy_until[out] >= i)
            out++;
        routine->register_count += out == routine->register_count;
        busy_until[out] = (int16_t)(step->term.node ? last_read[INPUT_REGISTERS + i] : INT16_MAX);
        step->out = (int16_t)out;
        routine->result = out;
    }
}

bool routine_build(struct arena *arena, struct term term, struct routine *routine,
                   struct error *error)
{
    struct routine_step *list = g_new(struct routine_step, ROUTINE_STEPS_MOST + 1);
    int count = 0;
    const int result =
        term.node && term.node->depth > ROUTINE_STEPS_MOST ? -1 : list_steps(list, &count, term);
    struct routine_step *steps =
        result < 0 ? NULL : arena_take(arena, (size_t)count, sizeof *steps);
    if (steps) {
        memcpy(steps, list, (size_t)count * sizeof *steps);
        *routine = (struct routine){ steps, count, .result = result };
        assign_registers(routine, steps);
    }
    g_free(list);
    return steps || fail(error,
                         "a table's formula is too long: the limit is %d operations. Split it over "
                         "several passes.",
                         ROUTINE_STEPS_MOST);
}

void routine_start(const struct routine *routine, block *registers)
{
    for (int i = 0; i < routine->step_count; i++) {
        const struct routine_step *step = &routine->steps[i];
        const double number = step->term.number;
        double *out = registers[step->out];
        if (step->term.node)
            continue;
#pragma omp simd
        for (size_t at = 0; at < ROUTINE_BLOCK; at++)
            out[at] = number;
    }
}

static void run_function(const struct routine_step *step, block *registers, size_t count)
{
    const struct node *node = step->term.node;
    struct call call = { .count = count };
    for (int i = 0; i < node->count; i++) {
        call.arguments[i] = registers[step->in[i]];
        call.varying |= (uint32_t)(node->arguments[i].node != NULL) << i;
        call.data[i] = node->arguments[i].datum ? node->arguments[i].datum->data : NULL;
    }
    function_apply(node->function, &call, registers[step->out]);
}

const double *routine_run(const struct routine *routine, const struct kernels *kernels,
                          block *registers, size_t count)
{
    for (int i = 0; i < routine->step_count; i++) {
        const struct routine_step *step = &routine->steps[i];
        const struct node *node = step->term.node;
        if (node && node->kind == NODE_FUNCTION)
            run_function(step, registers, count);
        else if (node)
            kernels->calculate((enum arithmetic)node->which,
                               (const double *[]){ registers[step->in[0]], registers[step->in[1]],
                                                   registers[step->in[2]] },
                               registers[step->out], count);
    }
    return registers[routine->result];
}
