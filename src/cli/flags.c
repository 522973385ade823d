#include "cli/flags.h"

#include <stdio.h>
#include <string.h>

#include "base/number.h"
#include "base/suggest.h"

struct flag_reader {
    struct option_group groups[COMMAND_GROUPS_MOST + 1];
    int count, place;
    char *const *words;
    bool flags_ended;
};

/* An operand has no option, and a bare flag has no value. */
struct command_word {
    const struct option *option;
    void *target;
    const char *value;
};

static struct flag_reader reader_of(const struct command *command, int count, char *const *words,
                                    void *options)
{
    struct flag_reader reader = { .count = count, .words = words };
    for (int i = 0; i < COMMAND_GROUPS_MOST; i++)
        reader.groups[i] =
            (struct option_group){ command->groups[i].title, command->groups[i].table,
                                   (char *)options + command->groups[i].offset };
    return reader;
}

static bool has_more(struct flag_reader *reader)
{
    if (!reader->flags_ended && reader->place < reader->count &&
        strcmp(reader->words[reader->place], "--") == 0) {
        reader->flags_ended = true;
        reader->place++;
    }
    return reader->place < reader->count;
}

/* Takes "--name value", "--name=value", "-o value" or an operand. */
static bool take(struct flag_reader *reader, struct command_word *argument, struct error *error)
{
    const char *word = reader->words[reader->place++];
    *argument = (struct command_word){ .value = word };
    if (reader->flags_ended || word[0] != '-' || !word[1])
        return true;
    const char *start = strcmp(word, "-o") == 0 ? "output" : word + strspn(word, "-");
    const size_t length = strcspn(start, "=");
    char name[96];
    snprintf(name, sizeof name, "%.*s", (int)length, start);
    argument->option = option_find(reader->groups, "--", name, &argument->target, error);
    if (!argument->option)
        return false;
    argument->value = start[length] ? start + length + 1 : NULL;
    if (!argument->value && argument->option->kind != OPTION_FLAG &&
        reader->place < reader->count && strncmp(reader->words[reader->place], "--", 2) != 0)
        argument->value = reader->words[reader->place++];
    return true;
}

static bool set_flag(const struct command_word *flag, struct error *error)
{
    if (option_set(flag->option, flag->target, flag->value, NULL, error))
        return true;
    error_prefix(error, "--");
    return false;
}

bool flags_parse(const struct command *command, int count, char *const *words, void *options,
                 struct texts *operands, struct error *error)
{
    struct flag_reader reader = reader_of(command, count, words, options);
    for (struct command_word argument; has_more(&reader);) {
        if (!take(&reader, &argument, error) || (argument.option && !set_flag(&argument, error)))
            return fail_usage(error, "%s See terralut %s --help.", error->message, command->name);
        if (!argument.option && !texts_add(operands, argument.value, error))
            return false;
    }
    return true;
}

static bool mean_the_same(const struct option *option, const char *one, const char *other)
{
    double ones[NUMBERS_MOST], others[NUMBERS_MOST];
    const int count = number_parse_list(one, ones, NUMBERS_MOST);
    if (count > 0 && count == number_parse_list(other, others, NUMBERS_MOST))
        return memcmp(ones, others, (size_t)count * sizeof *ones) == 0;
    return option->kind == OPTION_CHOICE ? names_match(one, other) : strcmp(one, other) == 0;
}

/* Lists grow with each flag, except that --set holds one value for each name. */
static bool overrules(const struct command_word *later, const struct command_word *earlier)
{
    const struct option *option = earlier->option;
    if (later->option != option)
        return false;
    const char *one = earlier->value ? earlier->value : "yes",
               *other = later->value ? later->value : "yes";
    if (option->kind != OPTION_TEXTS && option->kind != OPTION_PATHS)
        return !mean_the_same(option, one, other);
    const size_t name = strcspn(one, "=") + 1;
    return strcmp(option->name, "set") == 0 && one[name - 1] && strncmp(one, other, name) == 0 &&
           !mean_the_same(option, one + name, other + name);
}

void flags_warn_of_repeats(const struct command *command, int count, char *const *words,
                           void *options, const struct reporter *reporter)
{
    struct flag_reader reader = reader_of(command, count, words, options);
    struct error unused;
    for (struct command_word earlier, later; has_more(&reader) && take(&reader, &earlier, &unused);)
        for (struct flag_reader rest = reader;
             earlier.option && has_more(&rest) && take(&rest, &later, &unused);)
            if (overrules(&later, &earlier)) {
                report_remark(reporter, REMARK_WARNING,
                              "--%s is given twice, so %.80s gives way to the later %.80s.",
                              earlier.option->name, earlier.value ? earlier.value : "yes",
                              later.value ? later.value : "yes");
                break;
            }
}

void flags_free(const struct command *command, void *options)
{
    for (int i = 0; i < COMMAND_GROUPS_MOST && command->groups[i].table; i++)
        options_free(command->groups[i].table, (char *)options + command->groups[i].offset);
}
