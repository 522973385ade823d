#include "cli/help.h"

#include <string.h>

enum { HELP_COLUMN = 28, LAST_COLUMN = 80 };

void help_print_overview(FILE *stream)
{
    fputs("terralut shows real terrain under any sun and any haze.\n\n"
          "Usage: terralut COMMAND [options]\n\nCommands:\n",
          stream);
    const struct command *command = NULL;
    for (int place = 0; (command = command_at(place)); place++)
        fprintf(stream, "  %-12s%s\n", command->name, command->summary);
    fputs("\nExamples:\n"
          "  terralut view\n"
          "  terralut render dem.tif --time 2026-12-21T15:00+01:00 -o winter.png\n"
          "  terralut prepare dem.tif --image photo.tif -o valley.tif\n\n"
          "terralut COMMAND --help describes a command. --version prints the version.\n",
          stream);
}

static void print_wrapped(const char *text, int column)
{
    while (*text) {
        const int length = (int)strcspn(text, " ");
        if (column > HELP_COLUMN && column + length > LAST_COLUMN) {
            putchar('\n');
            column = 0;
        }
        const int gap = column < HELP_COLUMN ? HELP_COLUMN - column : 1;
        column += printf("%*s%.*s", gap, "", length, text);
        text += length + (text[length] == ' ');
    }
    putchar('\n');
}

static void print_option(const struct option *option)
{
    const bool bare = option->kind == OPTION_FLAG;
    int column = printf("  %s--%s%s%s", strcmp(option->name, "output") == 0 ? "-o, " : "",
                        option->name, bare ? "" : " ", bare ? "" : option->value);
    if (column > HELP_COLUMN - 2) {
        putchar('\n');
        column = 0;
    }
    print_wrapped(option->help, column);
}

/* Where two groups have one flag, the first takes it. */
static bool is_hidden(const struct command *command, int group, const char *name)
{
    for (int i = 0; i < group; i++)
        for (const struct option *option = command->groups[i].table; option->name; option++)
            if (strcmp(option->name, name) == 0)
                return true;
    return false;
}

void help_print_command(const struct command *command)
{
    printf("Usage: terralut %s %s\n\n%s\n\nExamples:\n", command->name, command->usage,
           command->details);
    for (const char *line = command->examples; *line;) {
        const int length = (int)strcspn(line, "\n");
        printf("  %.*s\n", length, line);
        line += length + (line[length] == '\n');
    }
    for (int i = 0; i < COMMAND_GROUPS_MOST && command->groups[i].table; i++) {
        printf("\n%s:\n", command->groups[i].title);
        for (const struct option *option = command->groups[i].table; option->name; option++)
            if (!is_hidden(command, i, option->name))
                print_option(option);
    }
}
