/* What a name in a formula means: a local, a definition, or something built in, in that order. */
#include <string.h>

#include "base/maths.h"
#include "base/suggest.h"
#include "language/parser.h"

static const struct intrinsic {
    const char *name;
    enum formula_kind kind;
    int which, argument_count;
} INTRINSICS[] = {
    { "sun_azimuth", FORMULA_FACT, FACT_SUN_AZIMUTH, 0 },
    { "sun_elevation", FORMULA_FACT, FACT_SUN_ELEVATION, 0 },
    { "visibility", FORMULA_FACT, FACT_VISIBILITY, 0 },
    { "perspective", FORMULA_FACT, FACT_PERSPECTIVE, 0 },
    { "latitude", FORMULA_FACT, FACT_LATITUDE, 0 },
    { "observer_altitude", FORMULA_FACT, FACT_OBSERVER_ALTITUDE, 0 },
    { "word_bits", FORMULA_FACT, FACT_WORD_BITS, 0 },
    { "reference", FORMULA_FACT, FACT_REFERENCE, 0 },
    { "legend", FORMULA_FACT, FACT_LEGEND, 0 },
    { "has", FORMULA_BANK_FACT, BANK_HAS, 0 },
    { "count", FORMULA_BANK_FACT, BANK_COUNT, 0 },
    { "low", FORMULA_BANK_FACT, BANK_LOW, 0 },
    { "high", FORMULA_BANK_FACT, BANK_HIGH, 0 },
    { "bulk_low", FORMULA_BANK_FACT, BANK_BULK_LOW, 0 },
    { "bulk_high", FORMULA_BANK_FACT, BANK_BULK_HIGH, 0 },
    { "min", FORMULA_ARITHMETIC, ARITHMETIC_MIN, 2 },
    { "max", FORMULA_ARITHMETIC, ARITHMETIC_MAX, 2 },
    { "abs", FORMULA_ARITHMETIC, ARITHMETIC_ABS, 1 },
    { "sqrt", FORMULA_ARITHMETIC, ARITHMETIC_SQRT, 1 },
    { "floor", FORMULA_ARITHMETIC, ARITHMETIC_FLOOR, 1 },
    { "if", FORMULA_IF, 0, 3 },
    { "pick", FORMULA_PICK, 0, ANY_COUNT },
    { "vector", FORMULA_VECTOR, 0, 3 },
    { "east", FORMULA_COMPONENT, 0, 1 },
    { "north", FORMULA_COMPONENT, 1, 1 },
    { "up", FORMULA_COMPONENT, 2, 1 },
};

static const struct formula *parse_intrinsic(struct parser *parser,
                                             const struct intrinsic *built_in)
{
    if (built_in->kind != FORMULA_BANK_FACT)
        return parse_call(parser,
                          (struct signature){ built_in->name, .count = built_in->argument_count },
                          built_in->kind, built_in->which);
    if (!parser_expect(parser, "(") || !parser_expect_name(parser, "a bank's name"))
        return NULL;
    struct formula *formula = formula_new(parser, FORMULA_BANK_FACT, built_in->which, 0, NULL);
    return formula && (formula->bank = parser_keep_taken(parser)) && parser_expect(parser, ")")
               ? formula
               : NULL;
}

/* A program may replace a function that a part calls. The part goes on using the original's names
 * for the arguments. */
static struct signature signature_for_caller(const struct parser *parser,
                                             const struct definition *defined)
{
    struct signature signature = signature_of(defined);
    const char *program = parser->program->name;
    if (parser->file == program || defined->place.file != program)
        return signature;
    const struct definition *original = defined->earlier;
    while (original && !(definition_is_seen(original, DEFINES_LET, parser->file) &&
                         strcmp(original->name, defined->name) == 0))
        original = original->earlier;
    const struct function *function = function_named(parser->builtins, defined->name);
    if (original && original->kind == DEFINES_LET && original->argument_count == signature.count)
        signature.names = original->argument_names;
    else if (function && function_argument_count(function) == signature.count)
        signature.names = function->argument_names;
    return signature;
}

static const struct formula *parse_defined(struct parser *parser, const struct definition *defined)
{
    const bool several = defined->kind == DEFINES_PARAMETER && defined->argument_count;
    if (defined->fields)
        return parser_fail_null(
            parser,
            "%s is a record, not a number. Hand it to a function, on its own between the commas.",
            defined->name);
    if (several && !lexer_sees(&parser->lexer, "[") && !lexer_sees(&parser->lexer, "("))
        return parser_fail_null(parser, "%s has several values. Pick one, as in %s[k].",
                                defined->name, defined->name);
    struct formula *formula =
        parse_call(parser, signature_for_caller(parser, defined),
                   defined->kind == DEFINES_LET ? FORMULA_LET : FORMULA_PARAMETER, 0);
    if (formula)
        formula->definition = defined;
    return formula;
}

static const struct formula *parse_function(struct parser *parser, const struct function *function)
{
    const struct signature signature = { function->name, function_argument_count(function),
                                         .names = function->argument_names };
    struct formula *formula = parse_call(parser, signature, FORMULA_FUNCTION, 0);
    if (formula)
        formula->function = function;
    return formula;
}

static void complain_of_name(struct parser *parser, const char *name)
{
    struct suggestion suggestion = suggestion_for(name);
    for (int i = 0; i < parser->local_count; i++)
        suggestion_offer(&suggestion, "", parser->locals[i]);
    const struct definition *hidden = NULL;
    for (const struct definition *known = parser->program->latest; known; known = known->earlier)
        if (definition_is_seen(known, DEFINES_LET, parser->file))
            suggestion_offer(&suggestion, "", known->name);
        else if (known->is_private && strcmp(known->name, name) == 0)
            hidden = known;
    for (size_t i = 0; i < COUNT_OF(INTRINSICS); i++)
        suggestion_offer(&suggestion, "", INTRINSICS[i].name);
    for (const struct function *const *table = parser->builtins->function_tables; *table; table++)
        for (const struct function *function = *table; function->name; function++)
            suggestion_offer(&suggestion, "", function->name);

    if (strcmp(name, "x") == 0)
        parser_complain(parser,
                        "x has a meaning only in a table's formula. Pass it as an argument.");
    else if (parser_find(parser, DEFINES_PASS, name))
        parser_complain(parser, "%s is a pass. Read it through a table, as in a(%s: x).", name,
                        name);
    else if (hidden)
        parser_complain(parser, "%s is private to %s. Define your own.", name, hidden->place.file);
    else
        parser_complain(parser, "unknown name %s.%s", name,
                        *suggestion.text ? suggestion.text
                                         : " Define it above, with param or let.");
}

const struct formula *parse_named(struct parser *parser)
{
    const char *name = parser->lexer.taken.text;
    const int local = parser_find_local(parser, name);
    if (local >= 0)
        return formula_new(parser, FORMULA_LOCAL, local, 0, NULL);
    if (parser->in_table && strcmp(name, "x") == 0)
        return formula_new(parser, FORMULA_INPUT, 0, 0, NULL);
    const struct definition *defined = parser_find(parser, DEFINES_LET, name);
    if (defined)
        return parse_defined(parser, defined);
    for (size_t i = 0; i < COUNT_OF(INTRINSICS); i++)
        if (strcmp(INTRINSICS[i].name, name) == 0)
            return parse_intrinsic(parser, &INTRINSICS[i]);
    const struct function *function = function_named(parser->builtins, name);
    if (function)
        return parse_function(parser, function);
    complain_of_name(parser, name);
    return NULL;
}
