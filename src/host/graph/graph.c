/* Passes and banks, as stages. Only what the display needs is ever looked at. */
#include <stdio.h>

#include "base/suggest.h"
#include "host/graph/evaluator.h"
#include "host/graph/projection.h"

/* Passes nest thousands deep, so what is not part of that recursion keeps its locals out of it. */
#define OWN_FRAME __attribute__((noinline))

static struct signal signal_of_pass(struct evaluator *evaluator, const struct definition *pass,
                                    const double indices[PASS_INDICES_MOST]);

static const struct program *program_of(const struct evaluator *evaluator)
{
    return evaluator->inputs->settings->program;
}

/* The one stage with this key. */
static const struct stage *share(struct evaluator *evaluator, const struct stage *stage)
{
    if (!stage)
        return NULL;
    struct memo *memo = keyed_set_find(evaluator->memos, stage->key);
    if (memo)
        return memo->stage;
    if (++evaluator->stage_count > STAGES_MOST)
        evaluator_fail(evaluator, "the program needs more than %d passes and banks. Use fewer.",
                       STAGES_MOST);
    if ((memo = evaluator_remember(evaluator, stage->key)))
        memo->stage = stage;
    return stage;
}

/* The scene's own message stands, unless the name is nearer to a pass's. */
static void complain_of_bank(struct evaluator *evaluator, const char *name)
{
    struct suggestion pass = suggestion_for(name);
    for (const struct definition *known = program_of(evaluator)->latest; known;
         known = known->earlier)
        if (definition_is_seen(known, DEFINES_PASS, program_of(evaluator)->name))
            suggestion_offer(&pass, "", known->name);
        else if (known->kind == DEFINES_PASS && strcmp(known->name, name) == 0)
            evaluator_fail(evaluator, "the pass %s is private to %s. Define your own.", name,
                           known->place.file);
    if (program_find(program_of(evaluator), DEFINES_PASS, name))
        evaluator_fail(evaluator, "the pass %s is defined further down. Move it above this line.",
                       name);
    else if (*pass.text && !strstr(evaluator->error->message, "Did you mean"))
        evaluator_fail(evaluator, "there is no pass or bank named %s.%s", name, pass.text);
    else if (!evaluator->failed)
        evaluator_blame(evaluator);
}

static const struct bank *aim(struct evaluator *evaluator, const struct bank *bank)
{
    const struct frame_inputs *inputs = evaluator->inputs;
    struct bank *aimed = inputs->aiming ? arena_take(evaluator->arena, 1, sizeof *aimed) : NULL;
    evaluator->reads_aimable = true;
    if (!aimed)
        return bank;
    *aimed = bank_aimed(bank, inputs->aiming == AIMING_SUN ? inputs->aspect.sun_azimuth_deg : 0);
    aimed->planes = inputs->aiming == AIMING_SUN ? 1 : 360;
    return aimed;
}

/* NULL when the scene lacks it. `stand_in` is then the program's constant, if it gives one. */
static const struct bank *find_bank(struct evaluator *evaluator, const char *name,
                                    struct value *stand_in)
{
    const struct frame_inputs *inputs = evaluator->inputs;
    const struct definition *fallback = program_find(program_of(evaluator), DEFINES_BANK, name);
    const bool present = scene_has_bank(inputs->scene, name);
    *stand_in = (struct value){ 0 };
    if (evaluator->failed)
        return NULL;
    if (fallback && !present) {
        *stand_in = evaluate(evaluator, fallback->formula, &(struct scope){ 0 });
        return NULL;
    }
    const struct bank *bank = scene_bank(inputs->scene, name, evaluator->error);
    if (!bank && !present)
        complain_of_bank(evaluator, name);
    evaluator->failed |= !bank; /* a bank that cannot be made is not the program's fault */
    return bank && bank->aimable ? aim(evaluator, bank) : bank;
}

struct value evaluate_bank_fact(struct evaluator *evaluator, const char *name, enum bank_fact fact)
{
    if (fact == BANK_HAS)
        return value_of(term_of_number(scene_has_bank(evaluator->inputs->scene, name)));
    struct value stand_in;
    const struct bank *bank = find_bank(evaluator, name, &stand_in);
    const bool directions = bank && bank->coding.kind == CODING_DIRECTION;
    if (fact == BANK_COUNT)
        return value_of(term_of_number(bank && !directions ? bank->planes : 1));
    if (!bank)
        return stand_in;
    if (directions)
        return evaluator_fail(evaluator, "%s holds directions, which have no low or high.", name);
    const struct code_range range =
        fact == BANK_LOW || fact == BANK_HIGH ? bank->used[0] : bank->bulk[0];
    return value_of(term_of_number(coding_decode(
        &bank->coding, fact == BANK_LOW || fact == BANK_BULK_LOW ? range.low : range.high)));
}

/* The bank's input, or the constant when it has only one code. */
static struct term bank_term(const struct bank *bank, int axis)
{
    const struct code_range used = bank->used[axis];
    return used.low == used.high ? term_of_number(coding_decode(&bank->coding, used.low))
                                 : term_of_input(axis);
}

/* As direction_from_pair(). */
static struct value direction_value(struct arena *arena, struct term east, struct term north)
{
    const struct term one = term_of_number(1);
    const struct term squares =
        term_binary(arena, ARITHMETIC_ADD, term_binary(arena, ARITHMETIC_MULTIPLY, east, east),
                    term_binary(arena, ARITHMETIC_MULTIPLY, north, north));
    const struct term scale = term_binary(arena, ARITHMETIC_DIVIDE, term_of_number(2),
                                          term_binary(arena, ARITHMETIC_ADD, squares, one));
    return (struct value){ true,
                           { term_binary(arena, ARITHMETIC_MULTIPLY, east, scale),
                             term_binary(arena, ARITHMETIC_MULTIPLY, north, scale),
                             term_binary(arena, ARITHMETIC_SUBTRACT, scale, one) } };
}

static int wrapped_plane(double index, int planes)
{
    return (int)clamp(floor(index) - planes * floor(index / planes), 0, planes - 1);
}

/* A gap in `temperature` is no loss: the heat balance fills it. */
static void note_gaps(struct evaluator *evaluator, const struct bank *bank, int plane)
{
    struct scene *scene = evaluator->inputs->scene;
    const int place = scene_bank_place(scene, bank->name);
    char name[BANK_NAME_BYTES + 4];
    snprintf(name, sizeof name, "%s_gap", bank->name);
    evaluator->banks_read |= place < 0 ? 0 : 1U << place;
    if (!scene_has_bank(scene, name) || names_match(bank->name, "temperature"))
        return;
    const struct bank *marks = scene_bank(scene, name, evaluator->error);
    evaluator->failed |= !marks;
    for (const struct gap_plane *gap = evaluator->gaps; gap; gap = gap->next)
        if (marks && gap->bank == marks && gap->plane == plane % marks->planes)
            return;
    struct gap_plane *gap = marks ? arena_take(evaluator->arena, 1, sizeof *gap) : NULL;
    if (gap) {
        *gap = (struct gap_plane){ marks, plane % marks->planes, evaluator->gaps };
        evaluator->gaps = gap;
    }
}

static const struct gap_plane *unread_gaps(const struct evaluator *evaluator)
{
    const struct gap_plane *unread = NULL;
    for (const struct gap_plane *gap = evaluator->gaps; gap; gap = gap->next) {
        const int place = scene_bank_place(evaluator->inputs->scene, gap->bank->name);
        struct gap_plane *copy = evaluator->banks_read >> place & 1U
                                     ? NULL
                                     : arena_take(evaluator->arena, 1, sizeof *copy);
        if (copy) {
            *copy = (struct gap_plane){ gap->bank, gap->plane, unread };
            unread = copy;
        }
    }
    return unread;
}

OWN_FRAME static void read_bank(struct evaluator *evaluator, struct scope *scope, double index)
{
    const char *name = scope->input->name;
    const struct bank *bank = find_bank(evaluator, name, &scope->x);
    struct stage *stage = bank ? arena_take(evaluator->arena, 1, sizeof *stage) : NULL;
    if (!stage)
        return;
    const bool directions = bank->coding.kind == CODING_DIRECTION;
    const int plane = directions ? 0 : wrapped_plane(index, bank->planes);
    *stage = (struct stage){ bank_plane_key(bank, plane), .place = evaluator->place, .bank = bank,
                             .plane = plane };
    snprintf(stage->name, sizeof stage->name, directions || bank->planes == 1 ? "%s" : "%s[%d]",
             name, plane);
    const double beside_deg =
        remainder(bank_azimuth_deg(bank, plane) - evaluator->inputs->aspect.sun_azimuth_deg, 360);
    evaluator->reads_beside_sun |= bank->aimable && fabs(beside_deg) > 360.0 / bank->planes;
    note_gaps(evaluator, bank, plane);
    scope->stage = share(evaluator, stage);
    scope->x = directions
                   ? direction_value(evaluator->arena, bank_term(bank, 0), bank_term(bank, 1))
                   : value_of(bank_term(bank, 0));
}

struct value evaluate_input(struct evaluator *evaluator, struct scope *scope)
{
    if (scope->resolved)
        return scope->x;
    scope->resolved = true;
    const struct input *input = scope->input;
    evaluator->place = input->place;
    double indices[PASS_INDICES_MOST] = { 0 };
    for (int i = 0; i < PASS_INDICES_MOST && input->indices[i]; i++)
        indices[i] = evaluate_number(evaluator, input->indices[i], scope).number;
    if (input->pass) {
        const struct signal signal = signal_of_pass(evaluator, input->pass, indices);
        scope->stage = signal.stage;
        scope->x = value_of(signal.term);
    } else {
        read_bank(evaluator, scope, indices[0]);
    }
    return scope->x;
}

static struct signal run_table(struct evaluator *evaluator, const struct formula *formula,
                               struct scope scope)
{
    evaluator->place = formula->place;
    const struct term term = evaluate_number(evaluator, formula, &scope);
    const struct signal signal =
        signal_of(scope.stage, term_unary(evaluator->arena, ARITHMETIC_FINITE, term));
    return signal.stage && scope.x.is_vector && machine_has_components(evaluator->inputs->machine)
               ? signal_by_components(evaluator->arena, signal, scope.x.at)
               : signal;
}

static struct signal read_input(struct evaluator *evaluator, const struct input *input,
                                const struct value *locals)
{
    return run_table(evaluator, input->table, (struct scope){ locals, input, .resolved = false });
}

static struct signal continue_with(struct evaluator *evaluator, struct signal signal,
                                   const struct formula *formula, const struct value *locals)
{
    return run_table(evaluator, formula,
                     (struct scope){ locals, .resolved = true, .x = value_of(signal.term),
                                     .stage = signal.stage });
}

static struct signal as_word(struct evaluator *evaluator, struct signal signal)
{
    struct arena *arena = evaluator->arena;
    const struct term rounded =
        term_unary(arena, ARITHMETIC_FLOOR,
                   term_binary(arena, ARITHMETIC_ADD, signal.term, term_of_number(0.5)));
    return signal_of(signal.stage, term_clamp(arena, rounded, 0,
                                              (1 << evaluator->inputs->machine->word_bits) - 1));
}

OWN_FRAME static struct signal add_pass(struct evaluator *evaluator, const struct definition *pass,
                                        const struct value *locals, struct signal a,
                                        struct signal b)
{
    static const char *const FORMATS[] = { "%s", "%s[%g]", "%s[%g,%g]" };
    struct stage like = { .place = pass->place };
    snprintf(like.name, sizeof like.name, FORMATS[pass->argument_count], pass->name,
             locals[0].at[0].number, locals[1].at[0].number);
    const struct stage *stage =
        share(evaluator, stage_of_pass(evaluator->arena, &like, pass->operation, a, b));
    return signal_of(stage, stage ? term_of_input(0) : term_of_number(0));
}

/* What leaves the ALU. It takes a pass only when tables alone cannot do it, or the program asks. */
static struct signal run_alu(struct evaluator *evaluator, const struct definition *pass,
                             const struct value *locals)
{
    static const enum arithmetic AS_TERM[] = { [OPERATION_ADD] = ARITHMETIC_ADD,
                                               [OPERATION_SUBTRACT] = ARITHMETIC_SUBTRACT,
                                               [OPERATION_MULTIPLY] = ARITHMETIC_MULTIPLY };
    const enum operation operation = pass->operation;
    struct signal b = operation ? read_input(evaluator, &pass->b, locals) : (struct signal){ 0 };
    if (operation == OPERATION_MULTIPLY && term_is(b.term, 0))
        return b;
    struct signal a = read_input(evaluator, &pass->a, locals);
    if (operation == OPERATION_NONE)
        return !a.stage || pass->a.table->kind == FORMULA_INPUT || a.stage->is_dot ||
                       pass->name == program_of(evaluator)->display->name
                   ? a
                   : add_pass(evaluator, pass, locals, a, b);
    if (operation >= OPERATION_AND) {
        a = as_word(evaluator, a);
        b = as_word(evaluator, b);
        if (!a.stage && !b.stage)
            return signal_of(
                NULL, term_of_number(operation_result(operation, a.term.number, b.term.number)));
    } else if (!a.stage || !b.stage) {
        return signal_of(a.stage ? a.stage : b.stage,
                         term_binary(evaluator->arena, AS_TERM[operation], a.term, b.term));
    }
    return add_pass(evaluator, pass, locals, a, b);
}

OWN_FRAME static const struct definition *
chosen_side(struct evaluator *evaluator, const struct definition *pass, const struct value *locals)
{
    struct scope scope = { .locals = locals };
    while (pass->condition && term_is(evaluate_number(evaluator, pass->condition, &scope), 0))
        pass = pass->otherwise;
    return pass;
}

static struct signal signal_of_pass(struct evaluator *evaluator, const struct definition *pass,
                                    const double indices[PASS_INDICES_MOST])
{
    const struct signal zero = { 0 };
    if (pass->reads_itself && (indices[0] < 0 || indices[1] < 0))
        return zero;
    const uint64_t key = key_with_number(key_with_number((uintptr_t)pass, indices[0]), indices[1]);
    struct memo *memo = keyed_set_find(evaluator->memos, key);
    if (memo && memo->busy)
        evaluator_fail(evaluator, "%s reads itself. Read a lower index, as in %s[j - 1].",
                       pass->name, pass->name);
    if (memo)
        return signal_of(memo->stage, memo->value.at[0]);
    if (!(memo = evaluator_remember(evaluator, key)))
        return zero;
    memo->busy = true;
    const struct value locals[] = { value_of(term_of_number(indices[0])),
                                    value_of(term_of_number(indices[1])) };
    pass = chosen_side(evaluator, pass, locals);
    const struct signal signal =
        continue_with(evaluator, run_alu(evaluator, pass, locals), pass->formula, locals);
    *memo = (struct memo){ key, false, value_of(signal.term), signal.stage };
    return signal;
}

static int count_channels(struct evaluator *evaluator)
{
    const struct program *program = program_of(evaluator);
    if (!program->channels)
        return program->display->argument_count ? DISPLAY_CHANNELS : 1;
    evaluator->place = program->channels->place;
    const double channels =
        evaluate_number(evaluator, program->channels, &(struct scope){ 0 }).number;
    if (!(channels >= 1 && channels <= CHANNELS_MOST))
        evaluator_fail(evaluator, "a program has 1 to %d channels, not %g.", CHANNELS_MOST,
                       channels);
    return (int)clamp(channels, 1, CHANNELS_MOST);
}

static void build(struct evaluator *evaluator, struct graph *graph)
{
    const struct program *program = program_of(evaluator);
    graph->channels = count_channels(evaluator);
    for (int k = 0; k < graph->channels; k++)
        graph->values[k] = signal_of_pass(
            evaluator, program->display, (double[]){ program->display->argument_count ? k : 0, 0 });
    for (int k = 0; k < DISPLAY_CHANNELS; k++) {
        const struct value index = value_of(term_of_number(k));
        const struct signal light = program->show.table
                                        ? read_input(evaluator, &program->show, &index)
                                        : graph->values[min_int(k, graph->channels - 1)];
        graph->shown[k] = signal_of(light.stage, term_for_display(evaluator->arena, light.term));
    }
    graph->gaps = unread_gaps(evaluator);
    graph->reads_aimable = evaluator->reads_aimable;
    graph->reads_beside_sun = evaluator->reads_beside_sun;
    if (evaluator->arena->spent)
        evaluator_fail(evaluator,
                       "there is not enough memory to work the program out. Shorten it.");
}

static struct evaluator evaluator_new(const struct frame_inputs *inputs, struct arena *arena,
                                      struct error *error)
{
    return (struct evaluator){ inputs, arena, keyed_set_new(NULL), error,
                               .place = inputs->settings->program->display->place };
}

bool graph_build(const struct frame_inputs *inputs, struct arena *arena, struct graph *graph,
                 struct error *error)
{
    struct evaluator evaluator = evaluator_new(inputs, arena, error);
    build(&evaluator, graph);
    g_hash_table_destroy(evaluator.memos);
    return !evaluator.failed;
}

double graph_parameter(const struct frame_inputs *inputs, int place, int element)
{
    const struct program *program = inputs->settings->program;
    const struct parameter *parameter = program_parameter(program, place);
    if (!parameter || parameter->kind == PARAMETER_DATA || element < 0 ||
        element >= parameter->count)
        return 0;
    struct arena arena = { 0 };
    struct error ignored;
    struct evaluator evaluator = evaluator_new(inputs, &arena, &ignored);
    const double value =
        evaluate_parameter(&evaluator, program->parameters[place], element).at[0].number;
    g_hash_table_destroy(evaluator.memos);
    arena_free(&arena);
    return value;
}
