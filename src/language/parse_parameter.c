/* The `param` statement, in its three forms. */
#include <float.h>
#include <stdio.h>
#include <string.h>

#include "language/parser.h"

static bool parse_signed(struct parser *parser, double *number)
{
    const double sign = lexer_takes(&parser->lexer, "-") ? -1 : 1;
    if (parser->lexer.token.kind != TOKEN_NUMBER)
        return parser_wants(parser, "a number");
    lexer_advance(&parser->lexer);
    *number = sign * parser->lexer.taken.number;
    return true;
}

static bool parse_count(struct parser *parser, struct definition *definition)
{
    double count = 0;
    if (!parse_signed(parser, &count))
        return false;
    if (count < 1 || count > PARAMETER_VALUES_MOST || count != floor(count))
        return parser_fail(parser, "a parameter has 1 to %d values.", PARAMETER_VALUES_MOST);
    definition->parameter.count = (int)count;
    definition->argument_count = 1;
    parser->locals[0] = "k";
    parser->local_count = 1;
    return parser_expect(parser, "]");
}

static bool parse_defaults(struct parser *parser, struct definition *definition)
{
    struct parameter *parameter = &definition->parameter;
    const char *start = parser->lexer.token.start;
    int count = 0;
    do {
        if (count == parameter->count)
            return parser_fail(
                parser, "%s has %d value%s, but more are given. Write decimals with a point.",
                parameter->name, count, count == 1 ? "" : "s");
        if (!(definition->defaults[count++] = parse_formula(parser)))
            return false;
    } while (lexer_takes(&parser->lexer, ","));
    if (count != 1 && count != parameter->count)
        return parser_fail(parser,
                           "%s takes 1 or %d defaults, not %d. Write decimals with a point.",
                           parameter->name, parameter->count, count);
    for (; count < parameter->count; count++)
        definition->defaults[count] = definition->defaults[0];
    parameter->default_text = program_keep(
        parser->program, start, (size_t)(parser->lexer.taken.end - start), parser->error);
    return parameter->default_text != NULL;
}

static bool parse_range_and_unit(struct parser *parser, struct parameter *parameter)
{
    if (lexer_takes(&parser->lexer, "in") &&
        !(parse_signed(parser, &parameter->low) && parser_expect(parser, "..") &&
          parse_signed(parser, &parameter->high)))
        return false;
    if (parameter->low > parameter->high)
        return parser_fail(parser, "the range of %s runs backwards. Write LOW..HIGH.",
                           parameter->name);
    if (parser->lexer.token.kind != TOKEN_STRING)
        return true;
    lexer_advance(&parser->lexer);
    return (parameter->unit = parser_keep_taken(parser)) != NULL;
}

static bool parse_choices(struct parser *parser, struct definition *definition)
{
    struct parameter *parameter = &definition->parameter;
    char words[CHOICES_MOST * TOKEN_BYTES];
    size_t length = 0;
    int count = 0;
    do {
        if (count++ == CHOICES_MOST)
            return parser_fail(parser, "a parameter has %d choices at most.", CHOICES_MOST);
        if (!parser_expect_name(parser, "a choice's name"))
            return false;
        length += (size_t)snprintf(words + length, sizeof words - length, "%s%s", length ? "|" : "",
                                   parser->lexer.taken.text);
    } while (lexer_takes(&parser->lexer, ","));
    parameter->kind = PARAMETER_CHOICE;
    parameter->low = 0;
    parameter->high = count - 1;
    parameter->choices = program_keep(parser->program, words, length, parser->error);
    parameter->default_text =
        program_keep(parser->program, words, strcspn(words, "|"), parser->error);
    definition->defaults[0] = formula_of_number(parser, 0);
    return parameter->choices && parameter->default_text && definition->defaults[0];
}

static bool parse_data(struct parser *parser, struct definition *definition)
{
    if (!parser_expect_name(parser, "a kind of data"))
        return false;
    const struct data_kind *kind = parser->builtins->data_kinds;
    while (kind->name && strcmp(kind->name, parser->lexer.taken.text) != 0)
        kind++;
    if (!kind->name)
        return parser_fail(parser,
                           "%s is not a kind of data. For a number, write param NAME = VALUE.",
                           parser->lexer.taken.text);
    if (!parser_expect(parser, "="))
        return false;
    const enum token_kind next = parser->lexer.token.kind;
    if (next != TOKEN_NAME && next != TOKEN_STRING && next != TOKEN_NUMBER)
        return parser_wants(parser, "a built-in's name");
    lexer_advance(&parser->lexer);
    definition->data_kind = kind;
    definition->parameter.kind = PARAMETER_DATA;
    definition->parameter.choices = kind->name;
    return (definition->parameter.default_text = parser_keep_taken(parser)) != NULL;
}

static bool parse_form(struct parser *parser, struct definition *definition)
{
    if (lexer_takes(&parser->lexer, ":"))
        return parse_data(parser, definition);
    const bool several = lexer_takes(&parser->lexer, "[");
    if ((several && !parse_count(parser, definition)) || !parser_expect(parser, "="))
        return false;
    if (!several && lexer_takes(&parser->lexer, "one"))
        return parser_expect(parser, "of") && parse_choices(parser, definition);
    return parse_defaults(parser, definition) &&
           parse_range_and_unit(parser, &definition->parameter);
}

bool parse_parameter(struct parser *parser)
{
    struct program *program = parser->program;
    if (program->parameter_count == PROGRAM_PARAMETERS_MOST)
        return parser_fail(parser, "a program has %d parameters at most.", PROGRAM_PARAMETERS_MOST);
    struct definition *definition = parser_define(parser, DEFINES_PARAMETER);
    if (!definition)
        return false;
    definition->parameter = (struct parameter){ .name = definition->name,
                                                .unit = "",
                                                .choices = "",
                                                .count = 1,
                                                .low = -DBL_MAX,
                                                .high = DBL_MAX };
    if (!parse_form(parser, definition))
        return false;
    size_t length = 0;
    const char *help = comment_after(parser->lexer.taken.end, &length);
    definition->parameter.help = program_keep(program, help, length, parser->error);
    definition->parameter_place = program->parameter_count;
    program->parameters[program->parameter_count++] = definition;
    parser_publish(parser, definition);
    return definition->parameter.help != NULL;
}
