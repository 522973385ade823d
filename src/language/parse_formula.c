/* Operators, by precedence climbing. */

#include "base/maths.h"
#include "language/parser.h"

enum { LEVEL_COMPARE, LEVEL_SUM, LEVEL_PRODUCT, LEVEL_UNARY };

static const struct infix {
    const char *symbol;
    int level;
    enum arithmetic operation;
    bool swapped, negated;
} INFIXES[] = {
    { "<", LEVEL_COMPARE, ARITHMETIC_LESS, false, false },
    { ">", LEVEL_COMPARE, ARITHMETIC_LESS, true, false },
    { "<=", LEVEL_COMPARE, ARITHMETIC_LESS_EQUAL, false, false },
    { ">=", LEVEL_COMPARE, ARITHMETIC_LESS_EQUAL, true, false },
    { "==", LEVEL_COMPARE, ARITHMETIC_EQUAL, false, false },
    { "!=", LEVEL_COMPARE, ARITHMETIC_EQUAL, false, true },
    { "+", LEVEL_SUM, ARITHMETIC_ADD, false, false },
    { "-", LEVEL_SUM, ARITHMETIC_SUBTRACT, false, false },
    { "*", LEVEL_PRODUCT, ARITHMETIC_MULTIPLY, false, false },
    { "/", LEVEL_PRODUCT, ARITHMETIC_DIVIDE, false, false },
};

struct formula *formula_new(struct parser *parser, enum formula_kind kind, int which, int count,
                            const struct formula *const *arguments)
{
    for (int i = 0; i < count; i++)
        if (!arguments[i])
            return NULL;
    struct formula *formula = program_allocate(
        parser->program, sizeof *formula + (size_t)count * sizeof(void *), parser->error);
    if (!formula)
        return NULL;
    *formula = (struct formula){ kind, parser_place(parser), .which = which, .count = count };
    for (int i = 0; i < count; i++)
        formula->arguments[i] = arguments[i];
    return formula;
}

const struct formula *formula_of_number(struct parser *parser, double number)
{
    struct formula *formula = formula_new(parser, FORMULA_NUMBER, 0, 0, NULL);
    if (formula)
        formula->number = number;
    return formula;
}

const struct formula *formula_of_pair(struct parser *parser, enum arithmetic operation,
                                      const struct formula *left, const struct formula *right)
{
    return formula_new(parser, FORMULA_ARITHMETIC, (int)operation, 2,
                       (const struct formula *[]){ left, right });
}

static const struct formula *parse_primary(struct parser *parser)
{
    struct lexer *lexer = &parser->lexer;
    if (lexer_takes(lexer, "(")) {
        const struct formula *inner = parse_formula(parser);
        return inner && parser_expect(parser, ")") ? inner : NULL;
    }
    if (lexer->token.kind != TOKEN_NUMBER && lexer->token.kind != TOKEN_NAME) {
        parser_complain_of_next(parser, "a number, a name or \"(\"");
        return NULL;
    }
    lexer_advance(lexer);
    return lexer->taken.kind == TOKEN_NUMBER ? formula_of_number(parser, lexer->taken.number)
                                             : parse_named(parser);
}

static const struct formula *parse_unary(struct parser *parser)
{
    if (!parser_nest(parser))
        return NULL;
    const struct formula *formula = NULL;
    if (lexer_takes(&parser->lexer, "-")) {
        formula = formula_of_pair(parser, ARITHMETIC_MULTIPLY, formula_of_number(parser, -1),
                                  parse_unary(parser));
    } else {
        formula = parse_primary(parser);
        if (formula && lexer_takes(&parser->lexer, "^"))
            formula = formula_new(parser, FORMULA_POWER, 0, 2,
                                  (const struct formula *[]){ formula, parse_unary(parser) });
    }
    parser->nesting--;
    return formula;
}

/* The word after `CHOICE ==`, which has a meaning only there. */
static const struct formula *parse_choice(struct parser *parser, const struct parameter *parameter)
{
    lexer_advance(&parser->lexer);
    const int place = choice_place(parameter, parser->lexer.taken.text);
    if (place >= 0)
        return formula_of_number(parser, place);
    return parser_fail_null(parser, "%s is one of %s, not %s.", parameter->name, parameter->choices,
                            parser->lexer.taken.text);
}

static const struct infix *take_infix(struct parser *parser, int level)
{
    for (size_t i = 0; i < COUNT_OF(INFIXES); i++)
        if (INFIXES[i].level == level && lexer_takes(&parser->lexer, INFIXES[i].symbol))
            return &INFIXES[i];
    return NULL;
}

static const struct formula *parse_level(struct parser *parser, int level)
{
    if (level == LEVEL_UNARY)
        return parse_unary(parser);
    const struct formula *left = parse_level(parser, level + 1);
    for (const struct infix *infix; left && (infix = take_infix(parser, level));) {
        const bool choice = level == LEVEL_COMPARE && left->kind == FORMULA_PARAMETER &&
                            left->definition->parameter.kind == PARAMETER_CHOICE &&
                            parser->lexer.token.kind == TOKEN_NAME;
        const struct formula *right = choice ? parse_choice(parser, &left->definition->parameter)
                                             : parse_level(parser, level + 1);
        left = formula_of_pair(parser, infix->operation, infix->swapped ? right : left,
                               infix->swapped ? left : right);
        if (infix->negated)
            left = formula_of_pair(parser, ARITHMETIC_SUBTRACT, formula_of_number(parser, 1), left);
    }
    return left;
}

const struct formula *parse_formula(struct parser *parser)
{
    return parse_level(parser, LEVEL_COMPARE);
}
