/* What the three parts of the parser share: statements, parameters and formulas. */
#pragma once

#include "language/lexer.h"
#include "language/syntax.h"

struct parser {
    struct program *program;
    struct lexer lexer;
    const char *file;
    struct error *error;
    char locals[LOCALS_MOST][TOKEN_BYTES];
    int local_count;
    bool in_table; /* x has a meaning */
    int nesting;
    struct used_part *used;
};

/* Reads the prelude, then `text`, into `program`. */
bool parse_program(struct program *program, const char *text, struct error *error);

bool parse_parameter(struct parser *parser);

/* NULL on failure. */
const struct formula *parse_formula(struct parser *parser);
struct formula *formula_new(struct parser *parser, enum formula_kind kind, int which, int count,
                            const struct formula *const *arguments);
const struct formula *formula_of_number(struct parser *parser, double number);
const struct formula *formula_of_pair(struct parser *parser, enum arithmetic operation,
                                      const struct formula *left, const struct formula *right);

/* A name that has just been taken, with its arguments. */
const struct formula *parse_named(struct parser *parser);

/* Takes a new name and adds its definition, which formulas see after parser_publish(). */
struct definition *parser_define(struct parser *parser, enum definition_kind kind);
void parser_publish(struct parser *parser, struct definition *definition);

/* The place of the token last taken. */
struct source_line parser_place(const struct parser *parser);
bool parser_expect(struct parser *parser, const char *text);
bool parser_expect_name(struct parser *parser, const char *wanted);
const char *parser_keep_taken(struct parser *parser);

/* A failure at the token last taken, or because the next is not what is wanted. */
void parser_complain(struct parser *parser, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
void parser_complain_of_next(struct parser *parser, const char *wanted);

#define parser_fail(parser, ...) (parser_complain((parser), __VA_ARGS__), failure())
#define parser_wants(parser, wanted) (parser_complain_of_next((parser), (wanted)), failure())
