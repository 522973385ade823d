#include "host/graph/projection.h"

#include <stdio.h>

#include "base/key.h"

enum { DEPTH_MOST = 200 }; /* a deeper formula keeps its table, and the stack stays small */

/* A part of the formula: dot(weights, x) + constant while it is linear, and after that a term. */
struct part {
    uint64_t key;
    bool linear;
    double weights[3], constant;
    struct term term;
};

struct search {
    struct arena *arena;
    const struct term *x;
    GHashTable *parts;
    double v[3];
    struct signal dot; /* without a stage until v is found */
    const struct stage *bank;
    bool failed;
};

static double dot_of(const double a[3], const double b[3])
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static struct term times(struct arena *arena, double factor, struct term term)
{
    return term_binary(arena, ARITHMETIC_MULTIPLY, term_of_number(factor), term);
}

static struct signal component_of(const struct search *search, int axis, double weight)
{
    static const char *const NAMES[] = { "east", "north", "up" };
    struct stage *stage = arena_take(search->arena, 1, sizeof *stage);
    if (!stage)
        return (struct signal){ 0 };
    *stage = *search->bank;
    stage->plane = PLANE_EAST + axis;
    stage->key = key_with(stage->key, (uint64_t)stage->plane);
    snprintf(stage->name, sizeof stage->name, "%s.%s", stage->bank->name, NAMES[axis]);
    return signal_of(stage, times(search->arena, weight, term_of_input(0)));
}

/* Up comes first and the others are added or subtracted, as rising lines are the cheapest tables.
 * The sum's codes reach further than a unit vector can, so it is clamped before f sees it. */
static struct signal sum_of_components(const struct search *search)
{
    const double *v = search->v, length = sqrt(dot_of(v, v));
    struct signal sum = { 0 };
    for (int axis = 2; axis >= 0; axis--) {
        if (fabs(v[axis]) <= 1e-12 * length)
            continue;
        if (!sum.stage) {
            sum = component_of(search, axis, v[axis]);
            continue;
        }
        struct stage *pass = stage_of_pass(search->arena, search->bank,
                                           v[axis] < 0 ? OPERATION_SUBTRACT : OPERATION_ADD, sum,
                                           component_of(search, axis, fabs(v[axis])));
        if (!pass)
            return (struct signal){ 0 };
        pass->is_dot = true;
        g_strlcat(pass->name, sum.stage->bank ? ".sum" : ".dot", sizeof pass->name);
        sum = signal_of(pass, term_of_input(0));
    }
    return signal_of(sum.stage, term_clamp(search->arena, sum.term, -length, length));
}

/* The first linear part that is needed as a term sets v. All others must be parallel to it. */
static struct term term_of_part(struct search *search, const struct part *part)
{
    if (!part->linear)
        return part->term;
    const double squared = dot_of(part->weights, part->weights);
    if (squared == 0)
        return part->term.datum ? part->term : term_of_number(part->constant);
    if (!search->dot.stage) {
        memcpy(search->v, part->weights, sizeof search->v);
        search->dot = sum_of_components(search);
    }
    const double factor = dot_of(part->weights, search->v) / dot_of(search->v, search->v);
    for (int axis = 0; axis < 3; axis++)
        search->failed |=
            !(fabs(part->weights[axis] - factor * search->v[axis]) < 1e-12 * sqrt(squared));
    return term_binary(search->arena, ARITHMETIC_ADD,
                       times(search->arena, factor, search->dot.term),
                       term_of_number(part->constant));
}

static struct part blend(const struct part *a, double of_a, const struct part *b, double of_b)
{
    struct part sum = { .linear = true, .constant = of_a * a->constant + of_b * b->constant };
    for (int axis = 0; axis < 3; axis++)
        sum.weights[axis] = of_a * a->weights[axis] + of_b * b->weights[axis];
    return sum;
}

/* Not linear unless the operation keeps it so. */
static struct part combine(const struct node *node, const struct part *a, const struct part *b)
{
    if (node->kind != NODE_ARITHMETIC || node->count != 2 || !a->linear || !b->linear)
        return (struct part){ 0 };
    if (node->which == ARITHMETIC_ADD || node->which == ARITHMETIC_SUBTRACT)
        return blend(a, 1, b, node->which == ARITHMETIC_ADD ? 1 : -1);
    if (node->which == ARITHMETIC_MULTIPLY && !node->arguments[0].node)
        return blend(a, 0, b, a->constant);
    if (node->which == ARITHMETIC_MULTIPLY && !node->arguments[1].node)
        return blend(a, b->constant, b, 0);
    if (node->which == ARITHMETIC_DIVIDE && !node->arguments[1].node)
        return blend(a, 1 / b->constant, b, 0);
    return (struct part){ 0 };
}

static const struct part *part_of(struct search *search, struct term term);

static struct part examine(struct search *search, struct term term)
{
    struct part part = { .linear = true, .constant = term.number, .term = term };
    if (!term.node)
        return part;
    for (int axis = 0; axis < 3; axis++)
        if (term_key(term) == term_key(search->x[axis])) {
            part.weights[axis] = 1;
            return part;
        }
    search->failed |= term.node->kind == NODE_INPUT;
    const int count = term.node->count;
    const struct part *parts[FUNCTION_ARGUMENTS_MOST] = { &part, &part };
    for (int i = 0; i < count && !search->failed; i++)
        parts[i] = part_of(search, term.node->arguments[i]);
    if (search->failed)
        return part;
    part = combine(term.node, parts[0], parts[1]);
    if (part.linear)
        return part;
    struct term arguments[FUNCTION_ARGUMENTS_MOST] = { 0 };
    for (int i = 0; i < count; i++)
        arguments[i] = term_of_part(search, parts[i]);
    return (struct part){ .term = term_with_arguments(search->arena, term.node, arguments) };
}

static const struct part *part_of(struct search *search, struct term term)
{
    static const struct part NOTHING;
    struct part *part = keyed_set_find(search->parts, term_key(term));
    if (part)
        return part;
    if (!(part = arena_take(search->arena, 1, sizeof *part))) {
        search->failed = true;
        return &NOTHING;
    }
    *part = examine(search, term);
    part->key = term_key(term);
    g_hash_table_add(search->parts, part);
    return part;
}

struct signal signal_by_components(struct arena *arena, struct signal signal,
                                   const struct term x[3])
{
    if (signal.term.node->depth > DEPTH_MOST)
        return signal;
    struct search search = { arena, x, keyed_set_new(NULL), .bank = signal.stage };
    const struct term term = term_of_part(&search, part_of(&search, signal.term));
    g_hash_table_destroy(search.parts);
    return search.failed || !search.dot.stage ? signal : signal_of(search.dot.stage, term);
}
