#include "host/graph/term.h"

#include "base/key.h"
#include "base/maths.h"
#include "host/builtins/builtins.h"

enum { MULTIPLIED_POWER_MOST = 8 };

struct term term_of_input(int which)
{
    static const struct node INPUTS[] = { { .key = 1, .which = 0 }, { .key = 2, .which = 1 } };
    return (struct term){ .node = &INPUTS[which] };
}

uint64_t term_key(struct term term)
{
    return term.node    ? term.node->key
           : term.datum ? term.datum->key
                        : key_with_number(3, term.number);
}

static struct term term_of_node(struct arena *arena, struct node shape)
{
    struct node *node = arena_take(arena, 1, sizeof *node);
    struct term *arguments = arena_take(arena, (size_t)shape.count, sizeof *arguments);
    if (!node || !arguments)
        return term_of_number(0);
    *node = shape;
    node->key = key_with((uint64_t)shape.which, (uintptr_t)shape.function);
    node->arguments = arguments;
    for (int i = 0; i < shape.count; i++) {
        arguments[i] = shape.arguments[i];
        node->key = key_with(node->key, term_key(arguments[i]));
        if (arguments[i].node) {
            node->depth = max_int(node->depth, arguments[i].node->depth + 1);
            node->jumps |= arguments[i].node->jumps;
        }
    }
    return (struct term){ .node = node };
}

static struct term arithmetic(struct arena *arena, enum arithmetic operation, int count,
                              const struct term in[3])
{
    if (!in[0].node && !in[1].node && !in[2].node)
        return term_of_number(arithmetic_one(operation, in[0].number, in[1].number, in[2].number));
    return term_of_node(arena, (struct node){ .kind = NODE_ARITHMETIC,
                                              .which = (int)operation,
                                              .count = count,
                                              .jumps = operation >= ARITHMETIC_FLOOR,
                                              .arguments = in });
}

struct term term_unary(struct arena *arena, enum arithmetic operation, struct term a)
{
    if (operation == ARITHMETIC_FINITE && a.node &&
        (a.node->kind == NODE_INPUT || a.node->which == ARITHMETIC_FINITE))
        return a;
    return arithmetic(arena, operation, 1, (struct term[3]){ a });
}

struct term term_binary(struct arena *arena, enum arithmetic operation, struct term a,
                        struct term b)
{
    const bool sum = operation == ARITHMETIC_ADD, product = operation == ARITHMETIC_MULTIPLY;
    if (product && (term_is(a, 0) || term_is(b, 0)))
        return term_of_number(0);
    if ((sum && term_is(a, 0)) || (product && term_is(a, 1)))
        return b;
    if (((sum || operation == ARITHMETIC_SUBTRACT) && term_is(b, 0)) ||
        ((product || operation == ARITHMETIC_DIVIDE) && term_is(b, 1)))
        return a;
    return arithmetic(arena, operation, 2, (struct term[3]){ a, b });
}

struct term term_select(struct arena *arena, struct term test, struct term then,
                        struct term otherwise)
{
    return arithmetic(arena, ARITHMETIC_SELECT, 3, (struct term[3]){ test, then, otherwise });
}

struct term term_clamp(struct arena *arena, struct term term, double low, double high)
{
    return term_binary(arena, ARITHMETIC_MIN,
                       term_binary(arena, ARITHMETIC_MAX, term, term_of_number(low)),
                       term_of_number(high));
}

struct term term_power(struct arena *arena, struct term base, struct term exponent)
{
    const double times = exponent.number;
    if (exponent.node || times != floor(times) || times < 0 || times > MULTIPLIED_POWER_MOST)
        return term_call(arena, function_named(&HOST_BUILTINS, "pow"),
                         (struct term[]){ base, exponent });
    struct term power = term_of_number(1);
    for (int i = 0; i < (int)times; i++)
        power = term_binary(arena, ARITHMETIC_MULTIPLY, power, base);
    return power;
}

struct term term_call(struct arena *arena, const struct function *function,
                      const struct term *arguments)
{
    struct call call = { .count = 1 };
    const int count = function_argument_count(function);
    for (int i = 0; i < count; i++) {
        if (arguments[i].node)
            return term_of_node(
                arena, (struct node){ .kind = NODE_FUNCTION,
                                      .count = count,
                                      .function = function,
                                      .jumps = function->jumps && function->jumps(call.data[0]),
                                      .arguments = arguments });
        call.arguments[i] = &arguments[i].number;
        call.data[i] = arguments[i].datum ? arguments[i].datum->data : NULL;
    }
    double result = 0;
    function_apply(function, &call, &result);
    return term_of_number(result);
}

struct term term_with_arguments(struct arena *arena, const struct node *node,
                                const struct term *arguments)
{
    return node->kind == NODE_FUNCTION
               ? term_call(arena, node->function, arguments)
               : arithmetic(arena, (enum arithmetic)node->which, node->count, arguments);
}

struct term term_for_display(struct arena *arena, struct term light)
{
    const struct term shown = term_clamp(arena, light, 0, 1);
    return term_call(arena, function_named(&HOST_BUILTINS, "srgb"), &shown);
}

void function_apply(const struct function *function, const struct call *call, double *results)
{
    if (function->many) {
        function->many(call, results);
        return;
    }
    double arguments[FUNCTION_ARGUMENTS_MOST] = { 0 };
    for (size_t i = 0; i < call->count; i++) {
        for (int k = 0; k < FUNCTION_ARGUMENTS_MOST && call->arguments[k]; k++)
            arguments[k] = call->arguments[k][i];
        results[i] = function->one(arguments);
    }
}
