#include "language/lexer.h"

#include <stdio.h>
#include <string.h>

#include "base/maths.h"
#include "base/number.h"

#define DIGITS "0123456789"
#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_"

static const char NO_BREAK_SPACE[] = "\xc2\xa0";

static const char *skip_blanks(const char *at, int *line)
{
    for (;;) {
        if (*at == '#')
            at += strcspn(at, "\n");
        else if (strncmp(at, NO_BREAK_SPACE, 2) == 0)
            at += 2;
        else if (*at && strchr(" \t\r\n\f", *at))
            *line += *at++ == '\n';
        else
            return at;
    }
}

/* Stops before "..", so that 0..1 is a range. */
static size_t number_length(const char *at)
{
    size_t length = strspn(at, DIGITS);
    if (at[length] == '.' && at[length + 1] != '.')
        length += 1 + strspn(at + length + 1, DIGITS);
    if (at[length] == 'e' || at[length] == 'E') {
        const size_t sign = at[length + 1] == '+' || at[length + 1] == '-';
        const size_t digits = strspn(at + length + 1 + sign, DIGITS);
        length += digits ? 1 + sign + digits : 0;
    }
    return length;
}

static size_t symbol_length(const char *at)
{
    static const char *const PAIRS[] = { "->", "..", "<=", ">=", "==", "!=" };
    for (size_t i = 0; i < COUNT_OF(PAIRS); i++)
        if (strncmp(at, PAIRS[i], 2) == 0)
            return 2;
    return strchr("()[]{},:=+-*/^<>", *at) ? 1 : 0;
}

static void keep_text(struct token *token, enum token_kind kind, const char *text, size_t length)
{
    token->kind = length < TOKEN_BYTES ? kind : TOKEN_BAD;
    token->fault = "is longer than 63 characters. Shorten it.";
    snprintf(token->text, sizeof token->text, "%.*s",
             (int)(length < TOKEN_BYTES ? length : TOKEN_BYTES - 1), text);
    token->end = text + length;
}

static void mark_bad(struct token *token, const char *fault)
{
    token->kind = TOKEN_BAD;
    token->fault = fault;
}

static void scan_name(struct token *token, const char *at)
{
    keep_text(token, TOKEN_NAME, at, strspn(at, LETTERS DIGITS));
    for (char *letter = token->text; *letter; letter++)
        if (*letter >= 'A' && *letter <= 'Z')
            *letter = (char)(*letter - 'A' + 'a');
}

static void scan_string(struct token *token, const char *at)
{
    keep_text(token, TOKEN_STRING, at + 1, strcspn(at + 1, "\"\n"));
    if (*token->end == '"')
        token->end++;
    else
        mark_bad(token, "has no closing quote. Add one on this line.");
}

static void scan_unknown_character(struct token *token, const char *at)
{
    size_t length = 1;
    while ((at[length] & 0xc0) == 0x80 && length < 4)
        length++;
    keep_text(token, TOKEN_BAD, at, length);
    mark_bad(token, *at == ';'
                        ? "has no meaning here. Separate values with commas, and write "
                          "decimals with a point."
                        : "has no meaning here. Use plain ASCII, or start a comment with #.");
}

static struct token scan(const char *from, int line)
{
    const char *at = skip_blanks(from, &line);
    struct token token = { .line = line, .start = at, .end = at };
    if (*at == '\0')
        return token;
    if (strchr(LETTERS, *at)) {
        scan_name(&token, at);
    } else if (strspn(at + (*at == '.'), DIGITS) > 0) {
        keep_text(&token, TOKEN_NUMBER, at, number_length(at));
        if (!number_parse(token.text, &token.number))
            mark_bad(&token, "is too large a number.");
    } else if (*at == '"') {
        scan_string(&token, at);
    } else if (symbol_length(at)) {
        keep_text(&token, TOKEN_SYMBOL, at, symbol_length(at));
    } else {
        scan_unknown_character(&token, at);
    }
    return token;
}

void lexer_start(struct lexer *lexer, const char *text, int line)
{
    *lexer = (struct lexer){ .token = scan(text, line), .taken = { .line = line, .end = text } };
}

void lexer_advance(struct lexer *lexer)
{
    lexer->taken = lexer->token;
    lexer->token = scan(lexer->taken.end, lexer->taken.line);
}

bool lexer_sees(const struct lexer *lexer, const char *text)
{
    return (lexer->token.kind == TOKEN_NAME || lexer->token.kind == TOKEN_SYMBOL) &&
           strcmp(lexer->token.text, text) == 0;
}

bool lexer_sees_second(const struct lexer *lexer, const char *text)
{
    const struct lexer ahead = { .token = scan(lexer->token.end, lexer->token.line) };
    return lexer_sees(&ahead, text);
}

bool lexer_takes(struct lexer *lexer, const char *text)
{
    if (!lexer_sees(lexer, text))
        return false;
    lexer_advance(lexer);
    return true;
}

const char *comment_after(const char *at, size_t *length)
{
    at += strspn(at, " \t");
    *length = 0;
    if (*at != '#')
        return at;
    at += strspn(at, "# \t");
    *length = strcspn(at, "\n");
    while (*length && strchr(" \t\r", at[*length - 1]))
        --*length;
    return at;
}
