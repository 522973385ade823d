/* The parser's state, and the functions that its files share. */
#pragma once

#include "language/lexer.h"
#include "language/syntax.h"

struct parser {
    struct program *program;
    const struct builtins *builtins;
    struct lexer lexer;
    const char *file;
    struct error *error;
    const char *locals[LOCALS_MOST];
    int local_count;
    bool in_table;   /* x has a meaning */
    bool is_private; /* the statement starts with `private` */
    int nesting, name_count;
    struct used_part *used;
};

/* Reads the prelude, then `text`, into `program`. */
bool parse_program(struct program *program, const char *text, const struct builtins *builtins,
                   struct error *error);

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

/* What a function takes. `names` is NULL where values go only by order, and so may `defaults` be.
 */
struct signature {
    const char *name;
    int count; /* or ANY_COUNT, for two or more */
    const char *const *names;
    const struct formula *const *defaults;
};

enum { ANY_COUNT = -1 };

/* The brackets after a name, as a formula whose arguments are in the signature's order. */
struct formula *parse_call(struct parser *parser, struct signature signature,
                           enum formula_kind kind, int which);
struct signature signature_of(const struct definition *definition);

/* What follows the "{" of a record. */
bool parse_record(struct parser *parser, struct definition *record);

/* Counts one more level of brackets, unless there are too many. The caller counts it off again. */
bool parser_nest(struct parser *parser);

/* The latest definition of a name that the current file sees, or NULL. */
const struct definition *parser_find(const struct parser *parser, enum definition_kind kind,
                                     const char *name);

/* The place of a name among the statement's indices or arguments, or -1. */
int parser_find_local(const struct parser *parser, const char *name);

/* Takes a new name and adds its definition, which formulas see after parser_publish(). */
struct definition *parser_define(struct parser *parser, enum definition_kind kind);
void parser_publish(struct parser *parser, struct definition *definition);

/* The place of the token last taken. */
struct source_line parser_place(const struct parser *parser);
bool parser_expect(struct parser *parser, const char *text);
bool parser_expect_name(struct parser *parser, const char *wanted);
const char *parser_keep_taken(struct parser *parser);

/* These set the error: at the token last taken, or because the next is not what is wanted. */
void parser_complain(struct parser *parser, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
void parser_complain_of_next(struct parser *parser, const char *wanted);

#define parser_fail(parser, ...) (parser_complain((parser), __VA_ARGS__), failure())
#define parser_fail_null(parser, ...) (parser_complain((parser), __VA_ARGS__), NULL)
#define parser_wants(parser, wanted) (parser_complain_of_next((parser), (wanted)), failure())
