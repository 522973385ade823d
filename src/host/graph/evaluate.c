/* Formulas, as terms. */
#include <stdarg.h>
#include <stdio.h>

#include "host/graph/evaluator.h"

static const struct value ZERO;

struct value evaluator_blame(struct evaluator *evaluator)
{
    error_prefix(evaluator->error, "%s:%d: ", evaluator->place.file, evaluator->place.line);
    evaluator->failed = true;
    return ZERO;
}

struct value evaluator_fail(struct evaluator *evaluator, const char *format, ...)
{
    if (evaluator->failed)
        return ZERO;
    char cause[sizeof evaluator->error->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    error_set(evaluator->error, false, "%s", cause);
    return evaluator_blame(evaluator);
}

struct memo *evaluator_remember(struct evaluator *evaluator, uint64_t key)
{
    struct memo *memo = evaluator->failed ? NULL : arena_take(evaluator->arena, 1, sizeof *memo);
    if (memo) {
        memo->key = key;
        g_hash_table_add(evaluator->memos, memo);
    }
    return memo;
}

static struct value evaluate_plain(struct evaluator *evaluator, const struct formula *formula,
                                   struct scope *scope)
{
    const struct value value = evaluate(evaluator, formula, scope);
    if (!value.at[0].datum)
        return value;
    return evaluator_fail(evaluator, "a %s is not a number. Hand it to a function that takes one.",
                          value.at[0].datum->kind);
}

struct term evaluate_number(struct evaluator *evaluator, const struct formula *formula,
                            struct scope *scope)
{
    const struct value value = evaluate_plain(evaluator, formula, scope);
    if (value.is_vector)
        return evaluator_fail(
                   evaluator,
                   "a vector stands where a number should. Use dot(sun, x), up(x) or the like.")
            .at[0];
    return value.at[0];
}

static struct term component(const struct value *value, int axis)
{
    return value->at[value->is_vector ? axis : 0];
}

static struct value evaluate_arithmetic(struct evaluator *evaluator, const struct formula *formula,
                                        struct scope *scope)
{
    const enum arithmetic operation = (enum arithmetic)formula->which;
    const struct value a = evaluate_plain(evaluator, formula->arguments[0], scope);
    const struct value b =
        formula->count > 1 ? evaluate_plain(evaluator, formula->arguments[1], scope) : ZERO;
    struct value result = { .is_vector = a.is_vector || b.is_vector };
    for (int axis = 0; axis < (result.is_vector ? 3 : 1); axis++)
        result.at[axis] = formula->count > 1 ? term_binary(evaluator->arena, operation,
                                                           component(&a, axis), component(&b, axis))
                                             : term_unary(evaluator->arena, operation, a.at[axis]);
    return result;
}

static struct value select_value(struct evaluator *evaluator, struct term test, struct value then,
                                 struct value otherwise)
{
    struct value result = { .is_vector = then.is_vector || otherwise.is_vector };
    for (int axis = 0; axis < (result.is_vector ? 3 : 1); axis++)
        result.at[axis] = term_select(evaluator->arena, test, component(&then, axis),
                                      component(&otherwise, axis));
    return result;
}

static struct value evaluate_if(struct evaluator *evaluator, const struct formula *formula,
                                struct scope *scope)
{
    const struct term test = evaluate_number(evaluator, formula->arguments[0], scope);
    if (!test.node)
        return evaluate(evaluator, formula->arguments[test.number != 0 ? 1 : 2], scope);
    const struct value then = evaluate_plain(evaluator, formula->arguments[1], scope);
    return select_value(evaluator, test, then,
                        evaluate_plain(evaluator, formula->arguments[2], scope));
}

struct value evaluate_parameter(struct evaluator *evaluator, const struct definition *definition,
                                int element)
{
    struct settings *settings = evaluator->inputs->settings;
    const struct setting *setting = &settings->at[definition->parameter_place];
    if (definition->parameter.kind == PARAMETER_DATA) {
        const struct datum *datum =
            settings_datum(settings, definition->parameter_place, evaluator->error);
        return datum ? value_of((struct term){ .datum = datum }) : evaluator_blame(evaluator);
    }
    if (setting->given)
        return value_of(term_of_number(setting->values[element]));
    const uint64_t key = key_with((uintptr_t)definition, (uint64_t)element);
    struct memo *memo = keyed_set_find(evaluator->memos, key);
    if (memo)
        return memo->value;
    const struct value k = value_of(term_of_number(element));
    const struct value value = value_of(
        evaluate_number(evaluator, definition->defaults[element], &(struct scope){ .locals = &k }));
    if ((memo = evaluator_remember(evaluator, key)))
        memo->value = value;
    return value;
}

static struct value evaluate_option(struct evaluator *evaluator, const struct formula *formula,
                                    int place, struct scope *scope)
{
    return formula->kind == FORMULA_PICK
               ? evaluate(evaluator, formula->arguments[1 + place], scope)
               : evaluate_parameter(evaluator, formula->definition, place);
}

/* pick(), or one of a parameter's values. */
static struct value evaluate_indexed(struct evaluator *evaluator, const struct formula *formula,
                                     struct scope *scope)
{
    const bool pick = formula->kind == FORMULA_PICK;
    const int count = pick ? formula->count - 1 : formula->definition->parameter.count;
    const struct term index = formula->count
                                  ? evaluate_number(evaluator, formula->arguments[0], scope)
                                  : term_of_number(0);
    if (evaluator->failed)
        return ZERO;
    if (!index.node && !pick && !(index.number >= 0 && index.number < count))
        return evaluator_fail(evaluator, "%s has the values 0 to %d, not %g.",
                              formula->definition->name, count - 1, index.number);
    if (!index.node)
        return evaluate_option(evaluator, formula, (int)clamp(index.number, 0, count - 1), scope);
    struct value result = evaluate_option(evaluator, formula, count - 1, scope);
    for (int place = count - 2; place >= 0; place--) {
        const struct term test =
            term_binary(evaluator->arena, ARITHMETIC_LESS, index, term_of_number(place + 1));
        result = select_value(evaluator, test, evaluate_option(evaluator, formula, place, scope),
                              result);
    }
    return result;
}

static struct value evaluate_let(struct evaluator *evaluator, const struct formula *formula,
                                 struct scope *scope)
{
    struct value locals[LOCALS_MOST];
    uint64_t key = scramble((uintptr_t)formula->definition);
    for (int i = 0; i < formula->count; i++) {
        locals[i] = evaluate(evaluator, formula->arguments[i], scope);
        for (int axis = 0; axis < (locals[i].is_vector ? 3 : 1); axis++)
            key = key_with(key + locals[i].is_vector, term_key(locals[i].at[axis]));
    }
    struct memo *memo = keyed_set_find(evaluator->memos, key);
    if (memo)
        return memo->value;
    const struct value value =
        evaluate(evaluator, formula->definition->formula, &(struct scope){ .locals = locals });
    if ((memo = evaluator_remember(evaluator, key)))
        memo->value = value;
    return value;
}

static struct value evaluate_function(struct evaluator *evaluator, const struct formula *formula,
                                      struct scope *scope)
{
    const struct function *function = formula->function;
    struct term arguments[FUNCTION_ARGUMENTS_MOST];
    for (int i = 0; i < formula->count; i++) {
        const char *kind = function->data_kinds[i];
        arguments[i] = kind ? evaluate(evaluator, formula->arguments[i], scope).at[0]
                            : evaluate_number(evaluator, formula->arguments[i], scope);
        if (kind && (!arguments[i].datum || strcmp(arguments[i].datum->kind, kind) != 0))
            evaluator_fail(evaluator, "the argument %s of %s must be a %s.",
                           function->argument_names[i], function->name, kind);
    }
    return evaluator->failed ? ZERO : value_of(term_call(evaluator->arena, function, arguments));
}

static struct term legend_term(struct evaluator *evaluator)
{
    const char *legend = evaluator->inputs->scene->facts.legend;
    const size_t length = legend ? strlen(legend) : 0;
    struct datum *datum = arena_take(evaluator->arena, 1, sizeof *datum);
    char *text = arena_take(evaluator->arena, length + 1, 1);
    if (!datum || !text)
        return term_of_number(0);
    memcpy(text, legend ? legend : "", length + 1);
    *datum = (struct datum){ key_with_text(5, text), "legend", text };
    return (struct term){ .datum = datum };
}

static struct term fact_term(struct evaluator *evaluator, enum fact fact)
{
    const struct frame_inputs *inputs = evaluator->inputs;
    const double numbers[] = {
        [FACT_SUN_AZIMUTH] = inputs->aspect.sun_azimuth_deg,
        [FACT_SUN_ELEVATION] = inputs->aspect.sun_elevation_deg,
        [FACT_VISIBILITY] = inputs->aspect.visibility_km,
        [FACT_PERSPECTIVE] = inputs->scene->facts.perspective,
        [FACT_LATITUDE] = inputs->scene->facts.latitude_deg,
        [FACT_OBSERVER_ALTITUDE] = inputs->scene->facts.observer_altitude_m,
        [FACT_WORD_BITS] = inputs->machine->word_bits,
        [FACT_REFERENCE] = inputs->machine->kind == MACHINE_REFERENCE,
    };
    return fact == FACT_LEGEND ? legend_term(evaluator) : term_of_number(numbers[fact]);
}

/* A vector's parts, or the two sides of a power. */
static struct value evaluate_numbers(struct evaluator *evaluator, const struct formula *formula,
                                     struct scope *scope)
{
    struct value parts = { .is_vector = true };
    for (int i = 0; i < formula->count; i++)
        parts.at[i] = evaluate_number(evaluator, formula->arguments[i], scope);
    return formula->kind == FORMULA_VECTOR
               ? parts
               : value_of(term_power(evaluator->arena, parts.at[0], parts.at[1]));
}

static struct value evaluate_component(struct evaluator *evaluator, const struct formula *formula,
                                       struct scope *scope)
{
    const struct value vector = evaluate(evaluator, formula->arguments[0], scope);
    if (!vector.is_vector)
        return evaluator_fail(evaluator, "a number stands where a vector should. x is a vector "
                                         "only from a bank such as normal.");
    return value_of(vector.at[formula->which]);
}

static struct value evaluate_leaf(struct evaluator *evaluator, const struct formula *formula,
                                  struct scope *scope)
{
    switch (formula->kind) {
    case FORMULA_NUMBER:
        return value_of(term_of_number(formula->number));
    case FORMULA_INPUT:
        return evaluate_input(evaluator, scope);
    case FORMULA_LOCAL:
        return scope->locals[formula->which];
    case FORMULA_FACT:
        return value_of(fact_term(evaluator, (enum fact)formula->which));
    default:
        return evaluate_bank_fact(evaluator, formula->bank, (enum bank_fact)formula->which);
    }
}

struct value evaluate(struct evaluator *evaluator, const struct formula *formula,
                      struct scope *scope)
{
    static struct value (*const BY_KIND[])(struct evaluator *, const struct formula *,
                                           struct scope *) = {
        [FORMULA_NUMBER] = evaluate_leaf,
        [FORMULA_INPUT] = evaluate_leaf,
        [FORMULA_LOCAL] = evaluate_leaf,
        [FORMULA_FACT] = evaluate_leaf,
        [FORMULA_BANK_FACT] = evaluate_leaf,
        [FORMULA_PARAMETER] = evaluate_indexed,
        [FORMULA_PICK] = evaluate_indexed,
        [FORMULA_LET] = evaluate_let,
        [FORMULA_POWER] = evaluate_numbers,
        [FORMULA_VECTOR] = evaluate_numbers,
        [FORMULA_FUNCTION] = evaluate_function,
        [FORMULA_ARITHMETIC] = evaluate_arithmetic,
        [FORMULA_IF] = evaluate_if,
        [FORMULA_COMPONENT] = evaluate_component,
    };
    if (evaluator->failed)
        return ZERO;
    if (evaluator->depth >= EVALUATION_DEPTH_MOST)
        return evaluator_fail(evaluator,
                              "formulas and passes nest deeper than %d. A pass may read itself "
                              "only at a lower index.",
                              EVALUATION_DEPTH_MOST);
    if (++evaluator->steps > EVALUATION_STEPS_MOST || evaluator->arena->spent)
        return evaluator_fail(
            evaluator,
            "the program is too large to work out. Use fewer passes or shorter formulas.");
    const struct source_line outer = evaluator->place;
    if (formula->place.file)
        evaluator->place = formula->place;
    evaluator->depth++;
    const struct value value = BY_KIND[formula->kind](evaluator, formula, scope);
    evaluator->depth--;
    evaluator->place = outer;
    return value;
}
