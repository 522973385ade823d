#include "language/parser.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

struct source_line parser_place(const struct parser *parser)
{
    return (struct source_line){ parser->file, parser->lexer.taken.line };
}

static const char *file_name(const struct parser *parser)
{
    return parser->file ? parser->file : "prelude";
}

void parser_complain(struct parser *parser, const char *format, ...)
{
    char cause[sizeof parser->error->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    error_set(parser->error, false, "%s:%d: %s", file_name(parser), parser->lexer.taken.line,
              cause);
}

void parser_complain_of_next(struct parser *parser, const char *wanted)
{
    const struct token *next = &parser->lexer.token, *taken = &parser->lexer.taken;
    const bool decimal_comma = lexer_sees(&parser->lexer, ",") && taken->kind == TOKEN_NUMBER &&
                               strspn(next->end, "0123456789") > 0;
    if (next->kind == TOKEN_END)
        parser_complain(parser, "the file ends where %s should follow.", wanted);
    else if (next->kind == TOKEN_BAD)
        error_set(parser->error, false, "%s:%d: \"%s\" %s", file_name(parser), next->line,
                  next->text, next->fault);
    else if (next->line > taken->line)
        parser_complain(parser, "expected %s after \"%s\", but line %d starts with \"%s\".", wanted,
                        taken->text, next->line, next->text);
    else
        parser_complain(parser, "expected %s, not \"%s\".%s", wanted, next->text,
                        decimal_comma ? " Write decimals with a point." : "");
}

bool parser_expect(struct parser *parser, const char *text)
{
    char quoted[TOKEN_BYTES];
    snprintf(quoted, sizeof quoted, "\"%s\"", text);
    return lexer_takes(&parser->lexer, text) || parser_wants(parser, quoted);
}

bool parser_expect_name(struct parser *parser, const char *wanted)
{
    if (parser->lexer.token.kind != TOKEN_NAME)
        return parser_wants(parser, wanted);
    lexer_advance(&parser->lexer);
    return true;
}

const char *parser_keep_taken(struct parser *parser)
{
    const char *text = parser->lexer.taken.text;
    return program_keep(parser->program, text, strlen(text), parser->error);
}

bool parser_nest(struct parser *parser)
{
    return ++parser->nesting <= FORMULA_NESTING_MOST ||
           parser_fail(parser, "the formula nests deeper than %d. Name its parts with let.",
                       FORMULA_NESTING_MOST);
}

const struct definition *parser_find(const struct parser *parser, enum definition_kind kind,
                                     const char *name)
{
    return program_find_from(parser->program, kind, name, parser->file);
}

int parser_find_local(const struct parser *parser, const char *name)
{
    for (int i = 0; i < parser->local_count; i++)
        if (strcmp(parser->locals[i], name) == 0)
            return i;
    return -1;
}

/* A name may hide a built-in or one from a part, so that new ones never break old programs. */
struct definition *parser_define(struct parser *parser, enum definition_kind kind)
{
    if (!parser_expect_name(parser, "a name"))
        return NULL;
    const char *name = parser->lexer.taken.text;
    const struct definition *old = parser_find(parser, kind, name);
    if (old && old->place.file == parser->file)
        return parser_fail_null(parser, "%s is already defined on line %d. Rename one of them.",
                                name, old->place.line);
    if (++parser->name_count > PROGRAM_NAMES_MOST)
        return parser_fail_null(parser, "a program may define %d names at most.",
                                PROGRAM_NAMES_MOST);
    struct definition *definition =
        program_allocate(parser->program, sizeof *definition, parser->error);
    if (!definition)
        return NULL;
    *definition = (struct definition){ kind, parser_place(parser), parser_keep_taken(parser),
                                       .is_private = parser->is_private };
    return definition->name ? definition : NULL;
}

void parser_publish(struct parser *parser, struct definition *definition)
{
    definition->earlier = parser->program->latest;
    parser->program->latest = definition;
}
