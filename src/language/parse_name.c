/* What a name in a formula means: a local, a definition, or something built in, in that order. */
#include <string.h>

#include "base/maths.h"
#include "base/suggest.h"
#include "language/parser.h"

enum { ANY_COUNT = -1 };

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

/* The arguments after a name, in round or square brackets. */
static struct formula *parse_call(struct parser *parser, const char *name, enum formula_kind kind,
                                  int which, int wanted)
{
    const struct formula *arguments[CHOICES_MOST + 1];
    int count = 0;
    const bool square = lexer_takes(&parser->lexer, "[");
    if (square || lexer_takes(&parser->lexer, "(")) {
        do {
            if (!(arguments[count++] = parse_formula(parser)))
                return NULL;
        } while (count <= CHOICES_MOST && lexer_takes(&parser->lexer, ","));
        if (!parser_expect(parser, square ? "]" : ")"))
            return NULL;
    }
    if (wanted == ANY_COUNT ? count >= 2 : count == wanted)
        return formula_new(parser, kind, which, count, arguments);
    if (kind == FORMULA_PARAMETER && wanted == 1)
        parser_complain(parser, "%s has several values. Pick one, as in %s[k].", name, name);
    else
        parser_complain(parser, "%s takes %d%s value%s in brackets, not %d.", name,
                        wanted == ANY_COUNT ? 2 : wanted, wanted == ANY_COUNT ? " or more" : "",
                        wanted == 1 ? "" : "s", count);
    return NULL;
}

static const struct formula *parse_intrinsic(struct parser *parser,
                                             const struct intrinsic *built_in)
{
    if (built_in->kind != FORMULA_BANK_FACT)
        return parse_call(parser, built_in->name, built_in->kind, built_in->which,
                          built_in->argument_count);
    if (!parser_expect(parser, "(") || !parser_expect_name(parser, "a bank's name"))
        return NULL;
    struct formula *formula = formula_new(parser, FORMULA_BANK_FACT, built_in->which, 0, NULL);
    return formula && (formula->bank = parser_keep_taken(parser)) && parser_expect(parser, ")")
               ? formula
               : NULL;
}

static const struct formula *parse_defined(struct parser *parser, const struct definition *defined)
{
    struct formula *formula = parse_call(
        parser, defined->name, defined->kind == DEFINES_LET ? FORMULA_LET : FORMULA_PARAMETER, 0,
        defined->argument_count);
    if (formula)
        formula->definition = defined;
    return formula;
}

static const struct formula *parse_function(struct parser *parser, const struct function *function)
{
    struct formula *formula =
        parse_call(parser, function->name, FORMULA_FUNCTION, 0, function->argument_count);
    if (formula)
        formula->function = function;
    return formula;
}

static void complain_of_name(struct parser *parser, const char *name)
{
    struct suggestion suggestion = suggestion_for(name);
    for (int i = 0; i < parser->local_count; i++)
        suggestion_offer(&suggestion, "", parser->locals[i]);
    for (const struct definition *known = parser->program->latest; known; known = known->earlier)
        if (known->kind == DEFINES_LET || known->kind == DEFINES_PARAMETER)
            suggestion_offer(&suggestion, "", known->name);
    for (size_t i = 0; i < COUNT_OF(INTRINSICS); i++)
        suggestion_offer(&suggestion, "", INTRINSICS[i].name);
    for (int i = 0; function_at(i); i++)
        suggestion_offer(&suggestion, "", function_at(i)->name);

    if (strcmp(name, "x") == 0)
        parser_complain(parser,
                        "x has a meaning only in a table's formula. Pass it as an argument.");
    else if (program_find(parser->program, DEFINES_PASS, name))
        parser_complain(parser, "%s is a pass. Read it through a table, as in a(%s: x).", name,
                        name);
    else
        parser_complain(parser, "unknown name %s.%s", name,
                        *suggestion.text ? suggestion.text
                                         : " Define it above, with param or let.");
}

const struct formula *parse_named(struct parser *parser)
{
    const char *name = parser->lexer.taken.text;
    for (int i = 0; i < parser->local_count; i++)
        if (strcmp(parser->locals[i], name) == 0)
            return formula_new(parser, FORMULA_LOCAL, i, 0, NULL);
    if (parser->in_table && strcmp(name, "x") == 0)
        return formula_new(parser, FORMULA_INPUT, 0, 0, NULL);
    const struct definition *defined = program_find(parser->program, DEFINES_LET, name);
    if (defined)
        return parse_defined(parser, defined);
    for (size_t i = 0; i < COUNT_OF(INTRINSICS); i++)
        if (strcmp(INTRINSICS[i].name, name) == 0)
            return parse_intrinsic(parser, &INTRINSICS[i]);
    if (function_named(name))
        return parse_function(parser, function_named(name));
    complain_of_name(parser, name);
    return NULL;
}
