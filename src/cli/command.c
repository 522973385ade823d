#include "cli/command.h"

static const struct command *const COMMANDS[] = {
#define COMMAND(name) &name##_command,
#include "commands.inc"
#undef COMMAND
    NULL
};

const struct command *command_at(int place)
{
    for (int i = 0; COMMANDS[i]; i++) {
        int before = 0;
        for (int j = 0; COMMANDS[j]; j++)
            before += COMMANDS[j]->rank < COMMANDS[i]->rank ||
                      (COMMANDS[j]->rank == COMMANDS[i]->rank && j < i);
        if (before == place)
            return COMMANDS[i];
    }
    return NULL;
}
