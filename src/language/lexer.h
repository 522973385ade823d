/* A program's text as tokens. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

enum { TOKEN_BYTES = 64 };

enum token_kind { TOKEN_END, TOKEN_NAME, TOKEN_NUMBER, TOKEN_STRING, TOKEN_SYMBOL, TOKEN_BAD };

struct token {
    enum token_kind kind;
    char text[TOKEN_BYTES]; /* a name in lower case; a string without its quotes */
    double number;
    const char *fault; /* why it is bad */
    int line;
    const char *start, *end;
};

struct lexer {
    struct token token; /* the next to be taken */
    struct token taken;
};

void lexer_start(struct lexer *lexer, const char *text, int line);
void lexer_advance(struct lexer *lexer);

/* Whether the next token is this name or symbol. */
bool lexer_sees(const struct lexer *lexer, const char *text);
bool lexer_sees_second(const struct lexer *lexer, const char *text); /* the one after it */

/* As lexer_sees(), and moves past the token if so. */
bool lexer_takes(struct lexer *lexer, const char *text);

/* The words of a comment that follows `at` on its line. Empty when there is none. */
const char *comment_after(const char *at, size_t *length);
