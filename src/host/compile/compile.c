#include "host/compile/compile.h"

static const struct unit ZEROS = { .domain = { .coding = { .kind = CODING_CLASS } },
                                   .channel = -1 };

static const struct unit *compile_stage(struct compiler *compiler, const struct stage *stage);

static struct word word_of(const struct compiler *compiler)
{
    const struct machine *machine = compiler->machine;
    return (struct word){ (1 << machine->word_bits) - 1,
                          machine_word_bytes(machine) == 1 ? UINT8_MAX : UINT16_MAX,
                          machine->kind != MACHINE_CLASSIC };
}

static void *take(struct compiler *compiler, size_t bytes)
{
    void *memory = arena_take(compiler->tables->arena, 1, bytes);
    return memory ? memory
                  : fail_null(compiler->error,
                              "there is not enough memory to compile the program. Shorten it.");
}

static bool blame(struct compiler *compiler, const struct stage *stage)
{
    if (stage)
        error_prefix(compiler->error, "%s:%d: ", stage->place.file, stage->place.line);
    return false;
}

/* A curve that proves level reads no bank, so the passes before it drop out. */
static bool sample_feed(struct compiler *compiler, struct signal signal, enum curve_use use,
                        struct feed *feed)
{
    *feed = (struct feed){ signal.stage ? compile_stage(compiler, signal.stage) : &ZEROS, signal,
                           .curve = NULL };
    if (!feed->source)
        return false;
    use = word_of(compiler).has_multiplier ? use : CURVE_AT_EVERY_CODE;
    feed->curve =
        curve_of(compiler->tables, signal.term, &feed->source->domain, use, compiler->error);
    if (!feed->curve)
        return blame(compiler, signal.stage);
    if (!signal.stage || feed->curve->range.low < feed->curve->range.high)
        return true;
    return sample_feed(compiler, signal_of(NULL, term_of_number(feed->curve->range.low)), use,
                       feed);
}

static bool fill_feed(struct compiler *compiler, struct feed *feed, struct encoder encoder)
{
    feed->encoder = encoder;
    feed->table = table_of(compiler->tables, feed->curve, feed->source->domain.range, &encoder,
                           machine_word_bytes(compiler->machine), compiler->error);
    return feed->table || blame(compiler, feed->signal.stage);
}

static struct operand operand_of(const struct feed *feed)
{
    return (struct operand){ feed->curve, feed->source->domain.range };
}

static struct scaling scale_pass(struct word word, const struct unit *unit)
{
    static const enum alu_operation LOGIC[] = {
        [OPERATION_AND] = ALU_AND, [OPERATION_OR] = ALU_OR, [OPERATION_XOR] = ALU_XOR
    };
    const enum operation operation = unit->stage->operation;
    if (operation == OPERATION_NONE)
        return scale_single(word, operand_of(&unit->a));
    const struct operand a = operand_of(&unit->a), b = operand_of(&unit->b);
    if (operation == OPERATION_MULTIPLY)
        return word.has_multiplier ? scale_multiplier(word, a, b) : scale_logarithms(word, a, b);
    return operation >= OPERATION_AND ? scale_logic(word, LOGIC[operation], a, b)
                                      : scale_sum(word, operation == OPERATION_SUBTRACT, a, b);
}

/* A logarithm cannot take a negative number (the paper's case 2). So where p crosses zero,
 * p q = (p - lowest) q + lowest q, which costs one more pass. */
static bool compile_split_product(struct compiler *compiler, struct unit *unit, struct feed p,
                                  struct feed q)
{
    struct arena *arena = compiler->tables->arena;
    const struct term lowest = term_of_number(p.curve->range.low);
    const struct signal lifted =
        signal_of(p.signal.stage, term_binary(arena, ARITHMETIC_SUBTRACT, p.signal.term, lowest));
    const struct signal rest =
        signal_of(q.signal.stage, term_binary(arena, ARITHMETIC_MULTIPLY, q.signal.term, lowest));
    struct stage *product = stage_of_pass(arena, unit->stage, OPERATION_MULTIPLY, lifted, q.signal);
    const struct stage *sum = product ? stage_of_pass(arena, unit->stage, OPERATION_ADD,
                                                      signal_of(product, term_of_input(0)), rest)
                                      : NULL;
    if (!sum)
        return fail(compiler->error,
                    "there is not enough memory to compile the program. Shorten it.");
    g_strlcat(product->name, "'", sizeof product->name);
    const struct unit *result = compile_stage(compiler, sum);
    if (result)
        *unit = *result;
    return result != NULL;
}

static bool compile_pass(struct compiler *compiler, struct unit *unit)
{
    const struct stage *stage = unit->stage;
    const struct word word = word_of(compiler);
    const bool product = stage->operation == OPERATION_MULTIPLY;
    const enum curve_use use = product ? CURVE_FOR_PRODUCT : CURVE_FOR_PASS;
    if (stage->operation && !sample_feed(compiler, stage->b, use, &unit->b))
        return false;
    const bool nothing = product && term_is(unit->b.signal.term, 0);
    if (!sample_feed(compiler, nothing ? unit->b.signal : stage->a, use, &unit->a))
        return false;
    if (product && term_is(unit->a.signal.term, 0)) {
        unit->domain = ZEROS.domain; /* every table that reads it is level, so it never runs */
        return true;
    }
    if (product && !word.has_multiplier && crosses_zero(unit->a.curve->range))
        return compile_split_product(compiler, unit, unit->a, unit->b);
    if (product && !word.has_multiplier && crosses_zero(unit->b.curve->range))
        return compile_split_product(compiler, unit, unit->b, unit->a);
    const struct scaling scaling = scale_pass(word, unit);
    unit->operation = scaling.operation;
    unit->domain = scaling.result;
    return fill_feed(compiler, &unit->a, scaling.a) &&
           (!stage->operation || fill_feed(compiler, &unit->b, scaling.b));
}

static const struct unit *compile_stage(struct compiler *compiler, const struct stage *stage)
{
    struct unit *unit = keyed_set_find(compiler->units, stage->key);
    if (unit || !(unit = take(compiler, sizeof *unit)))
        return unit;
    unit->stage = stage;
    unit->meaning = signal_of(stage, term_of_input(0));
    unit->channel = -1;
    if (stage->bank) {
        if (!(unit->plane =
                  plane_load(compiler->planes, stage->bank, stage->plane, compiler->error)))
            return NULL;
        unit->domain = unit->plane->domain;
    } else if (!compile_pass(compiler, unit)) {
        return NULL;
    }
    unit->key = stage->key;
    g_hash_table_add(compiler->units, unit);
    return unit;
}

const struct unit *compile_display(struct compiler *compiler, struct signal shown, int channel)
{
    const uint64_t key = key_with(signal_key(shown), 7);
    struct unit *unit = keyed_set_find(compiler->units, key);
    if (unit || !(unit = take(compiler, sizeof *unit)))
        return unit;
    const struct scaling scaling = scale_display(word_of(compiler));
    struct feed feed;
    if (!sample_feed(compiler, shown, CURVE_FOR_DISPLAY, &feed) ||
        !fill_feed(compiler, &feed, scaling.a))
        return NULL;
    if (feed.source->a.table) {
        *unit = *feed.source;
        unit->out = feed;
    } else {
        *unit = (struct unit){ .meaning = shown, .domain = scaling.result, .a = feed };
    }
    unit->key = key;
    unit->channel = channel;
    g_hash_table_add(compiler->units, unit);
    return unit;
}

bool compile_value(struct compiler *compiler, struct signal value, struct feed *feed)
{
    return sample_feed(compiler, value, CURVE_AT_EVERY_CODE, feed);
}
