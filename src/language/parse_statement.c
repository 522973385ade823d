/* Statements, and the file as a whole. */
#include <stdio.h>
#include <string.h>

#include "base/maths.h"
#include "base/suggest.h"
#include "language/parser.h"

struct used_part {
    const char *text;
    struct used_part *next;
};

static bool parse_statements(struct parser *parser);

/* The names in brackets after a let or a pass. A default cannot see the other arguments. */
static bool parse_locals(struct parser *parser, struct definition *definition, int most)
{
    const bool square = lexer_takes(&parser->lexer, "[");
    if (!square && !lexer_takes(&parser->lexer, "("))
        return true;
    do {
        const int place = definition->argument_count++;
        if (place == most)
            return parser_fail(parser, "%s can take %d names in brackets at most.",
                               definition->name, most);
        if (!parser_expect_name(parser, "a name, such as k") ||
            !(definition->argument_names[place] = parser_keep_taken(parser)))
            return false;
        parser->locals[place] = definition->argument_names[place];
        if (definition->kind == DEFINES_LET && lexer_takes(&parser->lexer, "=") &&
            !(definition->defaults[place] = parse_formula(parser)))
            return false;
    } while (lexer_takes(&parser->lexer, ","));
    parser->local_count = definition->argument_count;
    return parser_expect(parser, square ? "]" : ")");
}

static bool parse_let(struct parser *parser)
{
    struct definition *let = parser_define(parser, DEFINES_LET);
    if (!let || !parse_locals(parser, let, LOCALS_MOST) || !parser_expect(parser, "=") ||
        !(lexer_takes(&parser->lexer, "{") ? parse_record(parser, let)
                                           : (let->formula = parse_formula(parser)) != NULL))
        return false;
    parser_publish(parser, let);
    return true;
}

static bool parse_bank(struct parser *parser)
{
    struct definition *bank = parser_define(parser, DEFINES_BANK);
    if (!bank || !parser_expect(parser, "=") || !(bank->formula = parse_formula(parser)))
        return false;
    parser_publish(parser, bank);
    return true;
}

/* The formula after `mark`, or plain x without the mark. */
static const struct formula *parse_table(struct parser *parser, const char *mark)
{
    if (!lexer_takes(&parser->lexer, mark))
        return formula_new(parser, FORMULA_INPUT, 0, 0, NULL);
    parser->in_table = true;
    const struct formula *formula = parse_formula(parser);
    parser->in_table = false;
    return formula;
}

static bool parse_input(struct parser *parser, struct input *input)
{
    if (!parser_expect_name(parser, "the name of a bank or a pass"))
        return false;
    *input = (struct input){ parser_place(parser), .name = parser_keep_taken(parser) };
    if (!input->name)
        return false;
    input->pass = parser_find(parser, DEFINES_PASS, input->name);
    int count = 0;
    if (lexer_takes(&parser->lexer, "[")) {
        do {
            if (!(input->indices[count++] = parse_formula(parser)))
                return false;
        } while (count < PASS_INDICES_MOST && lexer_takes(&parser->lexer, ","));
        if (!parser_expect(parser, "]"))
            return false;
    }
    if (input->pass ? count != input->pass->argument_count : count > 1)
        return parser_fail(parser, "%s takes %d index in brackets, not %d.", input->name,
                           input->pass ? input->pass->argument_count : 1, count);
    return (input->table = parse_table(parser, ":")) != NULL;
}

static bool parse_port(struct parser *parser, const char *port, struct input *input)
{
    return parser_expect(parser, port) && parser_expect(parser, "(") &&
           parse_input(parser, input) && parser_expect(parser, ")");
}

static bool parse_second_port(struct parser *parser, struct definition *pass)
{
    static const char *const SYMBOLS[] = { NULL, "+", "-", "*", "and", "or", "xor" };
    const bool divides = lexer_takes(&parser->lexer, "/");
    pass->operation = divides ? OPERATION_MULTIPLY : OPERATION_NONE;
    for (size_t i = OPERATION_ADD; i < COUNT_OF(SYMBOLS) && !pass->operation; i++)
        if (lexer_takes(&parser->lexer, SYMBOLS[i]))
            pass->operation = (enum operation)i;
    if (!pass->operation)
        return true;
    if (!parse_port(parser, "b", &pass->b))
        return false;
    if (divides)
        pass->b.table =
            formula_of_pair(parser, ARITHMETIC_DIVIDE, formula_of_number(parser, 1), pass->b.table);
    return pass->b.table != NULL;
}

/* The tables and the ALU. One side of a choice may be a constant instead. */
static bool parse_tables(struct parser *parser, struct definition *side, bool in_choice)
{
    if (in_choice && !lexer_sees(&parser->lexer, "a"))
        return (side->a.table = side->formula = parse_formula(parser)) != NULL;
    return parse_port(parser, "a", &side->a) && parse_second_port(parser, side) &&
           (side->formula = parse_table(parser, "->")) != NULL;
}

static bool parse_pass(struct parser *parser)
{
    struct definition *pass = parser_define(parser, DEFINES_PASS);
    if (!pass || !parse_locals(parser, pass, PASS_INDICES_MOST) || !parser_expect(parser, "="))
        return false;
    parser_publish(parser, pass); /* first, because it may read itself */
    const struct definition heading = *pass;
    for (struct definition *side = pass;;) {
        if (lexer_takes(&parser->lexer, "if") &&
            !((side->condition = parse_formula(parser)) && parser_expect(parser, "then")))
            return false;
        if (!parse_tables(parser, side, pass->condition != NULL))
            return false;
        pass->reads_itself |= side->a.pass == pass || side->b.pass == pass;
        if (!side->condition)
            return true;
        struct definition *next = program_allocate(parser->program, sizeof *next, parser->error);
        if (!next || !parser_expect(parser, "else"))
            return false;
        *next = heading;
        side->otherwise = next;
        side = next;
    }
}

static bool parse_channels(struct parser *parser)
{
    return (parser->program->channels = parse_formula(parser)) != NULL;
}

static bool parse_show(struct parser *parser)
{
    parser->locals[0] = "k";
    parser->local_count = 1;
    return parse_input(parser, &parser->program->show);
}

static bool parse_paints(struct parser *parser)
{
    parser->program->paints_sky = true;
    return parser_expect(parser, "sky");
}

static bool parse_part(struct parser *parser, const char *text, const char *file)
{
    for (const struct used_part *part = parser->used; part; part = part->next)
        if (part->text == text)
            return true;
    struct used_part *part = program_allocate(parser->program, sizeof *part, parser->error);
    if (!part)
        return false;
    *part = (struct used_part){ text, parser->used };
    struct parser inner = { parser->program, parser->builtins, .file = file, .error = parser->error,
                            .used = part };
    lexer_start(&inner.lexer, text, 1);
    const bool parsed = parse_statements(&inner);
    parser->used = inner.used;
    return parsed;
}

static bool parse_use(struct parser *parser)
{
    if (!parser_expect_name(parser, "a part's name"))
        return false;
    char name[2 * TOKEN_BYTES];
    snprintf(name, sizeof name, "parts/%s", parser->lexer.taken.text);
    const char *text = builtin_program_text(name);
    if (!text)
        return parser_fail(parser, "there is no built-in part %s. The parts are in luts/parts/.",
                           parser->lexer.taken.text);
    const char *file = program_keep(parser->program, name, strlen(name), parser->error);
    return file && parse_part(parser, text, file);
}

static const struct statement {
    const char *keyword;
    bool (*parse)(struct parser *parser);
} STATEMENTS[] = {
    { "param", parse_parameter }, { "let", parse_let },   { "bank", parse_bank },
    { "pass", parse_pass },       { "show", parse_show }, { "channels", parse_channels },
    { "paints", parse_paints },   { "use", parse_use },
};

static const struct statement *next_statement(const struct lexer *lexer)
{
    for (size_t i = 0; i < COUNT_OF(STATEMENTS); i++)
        if (lexer_sees(lexer, STATEMENTS[i].keyword))
            return &STATEMENTS[i];
    return NULL;
}

static bool refuse_statement(struct parser *parser)
{
    struct lexer *lexer = &parser->lexer;
    if (lexer->token.kind == TOKEN_BAD || lexer->token.start == lexer->taken.end ||
        (lexer->token.line == lexer->taken.line && lexer->taken.kind != TOKEN_END))
        return parser_wants(parser, "the statement to end");
    lexer_advance(lexer);
    struct suggestion suggestion = suggestion_for(lexer->taken.text);
    suggestion_offer(&suggestion, "", "private");
    for (size_t i = 0; i < COUNT_OF(STATEMENTS); i++)
        suggestion_offer(&suggestion, "", STATEMENTS[i].keyword);
    return parser_fail(parser, "\"%s\" starts no statement.%s", lexer->taken.text,
                       *suggestion.text ? suggestion.text
                                        : " Use param, let or pass, or # for a comment.");
}

static bool parse_statements(struct parser *parser)
{
    while (parser->lexer.token.kind != TOKEN_END) {
        parser->is_private = lexer_takes(&parser->lexer, "private");
        if (parser->is_private && !lexer_sees(&parser->lexer, "let") &&
            !lexer_sees(&parser->lexer, "pass") && !lexer_sees(&parser->lexer, "param"))
            return parser_wants(parser, "param, let or pass");
        const struct statement *statement = next_statement(&parser->lexer);
        if (!statement)
            return refuse_statement(parser);
        lexer_advance(&parser->lexer);
        parser->local_count = 0;
        if (!statement->parse(parser))
            return false;
    }
    return true;
}

/* The first comment is the summary. So is a first line of plain words, which is a title. */
static bool parse_heading(struct parser *parser, const char *text)
{
    const char *first = text + strspn(text, " \t\n");
    size_t length = 0;
    const char *summary = comment_after(first, &length);
    lexer_start(&parser->lexer, text, 1);
    if (*first != '#' && !next_statement(&parser->lexer) &&
        strcspn(first, "=\n") == strcspn(first, "\n")) {
        length = strcspn(first, "\n");
        lexer_start(&parser->lexer, first + length, parser->lexer.token.line);
    }
    parser->program->summary = program_keep(parser->program, summary, length, parser->error);
    return parser->program->summary != NULL;
}

static bool find_display(struct parser *parser)
{
    struct program *program = parser->program;
    const struct definition *display = program_find(program, DEFINES_PASS, "display");
    if (!display || display->argument_count > 1)
        return parser_fail(
            parser, "there is no result. End with pass display = ..., or pass display[k] = ...");
    program->display = display;
    return true;
}

bool parse_program(struct program *program, const char *text, const struct builtins *builtins,
                   struct error *error)
{
    struct parser parser = { program, builtins, .file = program->name, .error = error };
    return parse_part(&parser, builtin_program_text("parts/prelude"), NULL) &&
           parse_heading(&parser, text) && parse_statements(&parser) && find_display(&parser);
}
