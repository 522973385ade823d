/* A call's arguments: by order, by name, or from a record. Names are matched here, so the syntax
 * tree holds only arguments in order. */
#include <glib.h>
#include <string.h>

#include "base/suggest.h"
#include "language/parser.h"

enum { ARGUMENTS_MOST = CHOICES_MOST + 1 };

/* As written. Those that go by order come first, and have no name. */
struct argument_list {
    int count, ordered_count;
    struct argument {
        const char *name;
        const struct formula *value;
        bool from_record;
    } at[ARGUMENTS_MOST];
};

/* A value written by name wins over a record's, and a later record over an earlier one. */
static bool add_argument(struct parser *parser, struct argument_list *list,
                         struct argument argument)
{
    if (!argument.value)
        return false;
    int place = list->ordered_count;
    while (place < list->count && strcmp(list->at[place].name, argument.name) != 0)
        place++;
    if (place < list->count && !list->at[place].from_record)
        return argument.from_record ||
               parser_fail(parser, "%s is given twice. Remove one.", argument.name);
    if (place == ARGUMENTS_MOST)
        return parser_fail(parser, "brackets may hold %d values at most.", ARGUMENTS_MOST);
    list->at[place] = argument;
    list->count += place == list->count;
    list->ordered_count += !argument.name;
    return true;
}

static bool add_record(struct parser *parser, struct argument_list *list,
                       const struct definition *record)
{
    lexer_advance(&parser->lexer);
    const struct formula *call =
        parser_nest(parser) ? parse_call(parser, signature_of(record), FORMULA_LET, 0) : NULL;
    parser->nesting--;
    for (const struct definition *field = record->fields; call && field; field = field->earlier) {
        struct formula *value = formula_new(parser, FORMULA_LET, 0, call->count, call->arguments);
        if (value)
            value->definition = field;
        if (!add_argument(parser, list, (struct argument){ field->name, value, true }))
            return false;
    }
    return call != NULL;
}

static const struct definition *next_record(const struct parser *parser)
{
    const char *name = parser->lexer.token.text;
    if (parser->lexer.token.kind != TOKEN_NAME || parser_find_local(parser, name) >= 0 ||
        (parser->in_table && strcmp(name, "x") == 0))
        return NULL;
    const struct definition *definition = parser_find(parser, DEFINES_LET, name);
    return definition && definition->fields ? definition : NULL;
}

/* Once an argument has had a name, all do: a bare NAME is then short for NAME = NAME. */
static bool parse_argument(struct parser *parser, struct argument_list *list, const char *closing)
{
    struct lexer *lexer = &parser->lexer;
    const bool is_name = lexer->token.kind == TOKEN_NAME;
    const bool named = is_name && lexer_sees_second(lexer, "=");
    const struct definition *record = named ? NULL : next_record(parser);
    if (record)
        return add_record(parser, list, record);
    if (!named && list->count == list->ordered_count && *closing != '}')
        return add_argument(parser, list, (struct argument){ .value = parse_formula(parser) });
    if (!named &&
        !(is_name && (lexer_sees_second(lexer, ",") || lexer_sees_second(lexer, closing))))
        return parser_wants(parser, "NAME = VALUE");
    lexer_advance(lexer);
    const char *name = parser_keep_taken(parser);
    return name && add_argument(parser, list,
                                (struct argument){ name, .value = lexer_takes(lexer, "=")
                                                                      ? parse_formula(parser)
                                                                      : parse_named(parser) });
}

static bool parse_arguments(struct parser *parser, struct argument_list *list, const char *closing)
{
    do {
        if (!parse_argument(parser, list, closing))
            return false;
    } while (lexer_takes(&parser->lexer, ","));
    return parser_expect(parser, closing);
}

/* Ends the error's message with the names that the function takes. */
static bool list_names(struct parser *parser, struct signature signature)
{
    char *message = parser->error->message;
    for (int i = 0; signature.names && i < signature.count; i++) {
        g_strlcat(message, i ? ", " : " It takes ", sizeof parser->error->message);
        g_strlcat(message, signature.names[i], sizeof parser->error->message);
        g_strlcat(message, i + 1 < signature.count ? "" : ".", sizeof parser->error->message);
    }
    return false;
}

/* A record's field is dropped where the function has no use for it. */
static bool place_by_name(struct parser *parser, struct signature signature,
                          struct argument argument, const struct formula **values)
{
    if (!signature.names)
        return parser_fail(parser, "%s takes its values in order, not by name or from a record.",
                           signature.name);
    struct suggestion suggestion = suggestion_for(argument.name);
    int place = 0;
    while (place < signature.count && strcmp(signature.names[place], argument.name) != 0)
        suggestion_offer(&suggestion, "", signature.names[place++]);
    if (place < signature.count && !values[place])
        values[place] = argument.value;
    else if (argument.from_record)
        return true;
    else if (place < signature.count)
        return parser_fail(parser, "%s is given twice, by order and by name. Remove one.",
                           argument.name);
    else
        return parser_fail(parser, "%s has no argument named %s.%s", signature.name, argument.name,
                           suggestion.text) ||
               list_names(parser, signature);
    return true;
}

static bool put_in_order(struct parser *parser, struct signature signature,
                         const struct argument_list *list, const struct formula **values)
{
    for (int i = 0; i < list->count; i++)
        if (i < list->ordered_count)
            values[i] = list->at[i].value;
        else if (!place_by_name(parser, signature, list->at[i], values))
            return false;
    const int given = list->ordered_count, wanted = signature.count;
    if (wanted == ANY_COUNT)
        return given >= 2 || parser_fail(parser, "%s takes 2 or more values in brackets, not %d.",
                                         signature.name, given);
    if (given > wanted || (given < wanted && !signature.names))
        return parser_fail(parser, "%s takes %d value%s in brackets, not %d.", signature.name,
                           wanted, wanted == 1 ? "" : "s", given);
    for (int i = given; i < wanted; i++)
        if (!values[i] && !(signature.defaults && (values[i] = signature.defaults[i])))
            return parser_fail(parser, "%s needs a value for %s.", signature.name,
                               signature.names[i]) ||
                   list_names(parser, signature);
    return true;
}

struct formula *parse_call(struct parser *parser, struct signature signature,
                           enum formula_kind kind, int which)
{
    struct argument_list list = { 0 };
    const struct formula *values[ARGUMENTS_MOST] = { 0 };
    const char *closing = lexer_takes(&parser->lexer, "[")   ? "]"
                          : lexer_takes(&parser->lexer, "(") ? ")"
                                                             : NULL;
    if ((closing && !parse_arguments(parser, &list, closing)) ||
        !put_in_order(parser, signature, &list, values))
        return NULL;
    return formula_new(parser, kind, which,
                       signature.count == ANY_COUNT ? list.count : signature.count, values);
}

struct signature signature_of(const struct definition *definition)
{
    return (struct signature){ definition->name, definition->argument_count,
                               definition->kind == DEFINES_LET ? definition->argument_names : NULL,
                               definition->defaults };
}

bool parse_record(struct parser *parser, struct definition *record)
{
    struct argument_list list = { 0 };
    if (!parse_arguments(parser, &list, "}"))
        return false;
    for (int i = 0; i < list.count; i++) {
        struct definition *field = program_allocate(parser->program, sizeof *field, parser->error);
        if (!field)
            return false;
        *field = (struct definition){ DEFINES_LET, record->place, list.at[i].name,
                                      .formula = list.at[i].value, .earlier = record->fields };
        record->fields = field;
    }
    return true;
}
