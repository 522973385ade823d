#include "cli/flags.h"

#include <stdio.h>
#include <string.h>

/* Takes "--name value", "--name=value" or "-o value" at `*place`, and moves past it. */
static bool take_flag(const struct option_group *groups, int count, char *const *words, int *place,
                      struct error *error)
{
    const char *word = words[(*place)++];
    const char *start = strcmp(word, "-o") == 0 ? "output" : word + strspn(word, "-");
    const size_t length = strcspn(start, "=");
    char name[96];
    snprintf(name, sizeof name, "%.*s", (int)length, start);

    void *target = NULL;
    const struct option *option = option_find(groups, "--", name, &target, error);
    if (!option)
        return false;
    const char *value = start[length] ? start + length + 1 : NULL;
    if (!value && option->kind != OPTION_FLAG && *place < count &&
        strncmp(words[*place], "--", 2) != 0)
        value = words[(*place)++];
    if (option_set(option, target, value, NULL, error))
        return true;
    error_prefix(error, "--");
    return false;
}

bool flags_parse(const struct command *command, int count, char *const *words, void *options,
                 struct texts *operands, struct error *error)
{
    struct option_group groups[COMMAND_GROUPS_MOST + 1] = { { 0 } };
    for (int i = 0; i < COMMAND_GROUPS_MOST; i++)
        groups[i] = (struct option_group){ command->groups[i].title, command->groups[i].table,
                                           (char *)options + command->groups[i].offset };
    bool flags_ended = false;
    for (int place = 0; place < count;) {
        const char *word = words[place];
        if (!flags_ended && strcmp(word, "--") == 0) {
            flags_ended = true;
            place++;
        } else if (!flags_ended && word[0] == '-' && word[1]) {
            if (!take_flag(groups, count, words, &place, error))
                return fail_usage(error, "%s See terralut %s --help.", error->message,
                                  command->name);
        } else if (!texts_add(operands, words[place++], error)) {
            return false;
        }
    }
    return true;
}

void flags_free(const struct command *command, void *options)
{
    for (int i = 0; i < COMMAND_GROUPS_MOST && command->groups[i].table; i++)
        options_free(command->groups[i].table, (char *)options + command->groups[i].offset);
}
